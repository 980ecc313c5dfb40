/* A track walked in equal strides. A stride ends where the track first gets one unit from where the
 * last ended, so the rate of sampling drops out, and so does the jitter of a vessel that lies
 * still. */
#ifndef ENGINE_ANOMALY_TRACKS_PATH_H
#define ENGINE_ANOMALY_TRACKS_PATH_H

#include "engine/anomaly/tracks/ground.h"

enum {
    /* A track that goes less far has no course to judge. */
    PATH_FEWEST_STRIDES = 6,
    PATH_HEADINGS = 16,
};

/* Arrays by stride. It starts zeroed, and can be used for one track after another. */
typedef struct {
    int count, capacity;
    double *x, *y;   /* where it ends */
    uint32_t *point; /* the first of the track's points that lies at or past its end */
    float *dx, *dy;
    float *heading;          /* in radians, from -pi to pi */
    float *turn;             /* from the stride before, to the left; NaN for the first of a part */
    float *speed;            /* its logarithm, or NaN where the times do not tell */
    float *evidence, *usual; /* room for a cue to work in */
    float length;
    float usual_speed; /* the mean of `speed` */
} Path;

/* False when out of memory. */
bool path_trace(Path *path, const Ground *ground, const Lines *lines, uint32_t line);
void path_clear(Path *path);

/* Whether a stride takes over eight times as long as the track's usual one. */
static inline bool path_stops(const Path *path, int stride) {
    return path->usual_speed - path->speed[stride] > 3 * (float)M_LN2;
}

/* Points spread evenly along the path, as two channels. */
void path_features(const Path *path, const References *references, Features *features);

/* Makes the points of these strides the finding's stretch. */
void path_mark(const Path *path, int first, int last, Finding *finding);

#endif
