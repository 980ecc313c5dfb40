/* What the anomaly score finds out about one line. */
#ifndef ENGINE_ANOMALY_COMMON_FINDING_H
#define ENGINE_ANOMALY_COMMON_FINDING_H

#include <stdint.h>

/* They are stored by number, under ANOMALY_METHOD_VERSION. Those with like figures stay together,
 * since sentences are chosen by range. */
typedef enum {
    REASON_UNJUDGED, /* too little data, in the line or to compare it with */
    REASON_NORMAL,
    /* Series. `value` is a y, and `usual` what similar lines lead one to expect of it. */
    REASON_SPIKE,
    REASON_DIP,
    REASON_HIGH,
    REASON_LOW,
    REASON_LEVEL,
    REASON_DRIFT,
    REASON_SHIFT, /* from `usual` to `value` */
    /* `value` is the mean size of a step in y, and `usual` that of similar lines. */
    REASON_FLAT,
    REASON_SMOOTH,
    REASON_NOISY,
    /* Series or tracks. `value` is its distance from its nearest lines, where 1 is usual. */
    REASON_SHAPE,
    /* Tracks. */
    REASON_ROUTE,   /* as REASON_SHAPE */
    REASON_PLACE,   /* `value` is the share of the other tracks that pass there */
    REASON_HEADING, /* `value` is the share of those that head the same way */
    /* `value` is the turning in degrees, and `usual` that of other tracks there. */
    REASON_TURN,
    REASON_U_TURN,
    REASON_LOOP,
    REASON_DETOUR,
    REASON_ZIGZAG,
    /* `value` is its speed as a multiple of that of other tracks there. */
    REASON_SLOW,
    REASON_FAST,
    REASON_STOP, /* `value` is the share of the other tracks there that stop */
    REASONS,
} Reason;

enum { FINDING_NEAREST = 8, NO_REFERENCE = UINT16_MAX };

/* It has no padding, and is stored as it lies in memory. */
typedef struct {
    double value, usual; /* the figures behind the reason */
    float score;
    uint32_t reason;
    uint32_t first, last; /* the points of the odd stretch, counted from the line's first */
    /* Its nearest reference lines, nearest first, and then NO_REFERENCE. */
    uint16_t nearest[FINDING_NEAREST];
} Finding;

#endif
