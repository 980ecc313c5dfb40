/* Lines as vectors of features, and the fixed number of them, drawn at random, that every line is
 * compared with. That keeps the cost for each line the same however many there are. */
#ifndef ENGINE_ANOMALY_COMMON_REFERENCES_H
#define ENGINE_ANOMALY_COMMON_REFERENCES_H

#include "engine/simd/dispatch.h"

#include <stdbool.h>
#include <stdint.h>

enum {
    REFERENCE_BITS = 9,
    REFERENCES = 1 << REFERENCE_BITS,
    FEATURES = 64,
    MOST_CHANNELS = 2,
    NEAREST = 32,
    NEAREST_SHIFTED = 16, /* no cue looks further by shape */
    BATCH = MAX_LANES,    /* lines that are searched for together, one in each lane */
};

/* The mean absolute difference over the features that two lines both have, and the same after
 * shifting one line onto the other, which compares their shapes. */
typedef enum { DISTANCE_PLAIN, DISTANCE_SHIFTED, DISTANCES } DistanceKind;

typedef struct {
    uint32_t line;
    float feature[FEATURES]; /* NaN where the line has no data */
    bool is_idle; /* a reference that is can only be the neighbour of a line that is too */
                  /* From features_finish. */
    int present;
    uint64_t places; /* a bit for each that is present */
    float total[MOST_CHANNELS];
} Features;

/* The features are `channels` runs of `length` each, such as x and then y, and each run is shifted
 * on its own. */
typedef struct {
    int count, channels, length;
    int usual_present; /* features, in the median reference */
    bool complete;     /* none lacks a feature */
    Features items[REFERENCES];
} References;

#endif
