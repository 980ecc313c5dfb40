/* The nearest neighbours of lines among a fixed number of reference lines, drawn at random. That
 * keeps the cost for each line the same however many there are.
 *
 * A line is a vector of features, NaN where it has no data. Two distances are found at once: the
 * mean absolute difference over the features that both lines have, and the same after shifting one
 * line onto the other, which compares their shapes. */
#ifndef ENGINE_ANOMALY_COMMON_NEAREST_H
#define ENGINE_ANOMALY_COMMON_NEAREST_H

#include "engine/simd/dispatch.h"

#include <stdbool.h>
#include <stdint.h>

enum {
    REFERENCE_BITS = 9,
    REFERENCES = 1 << REFERENCE_BITS,
    FEATURES = 64,
    MOST_CHANNELS = 2,
    NEAREST = 32,
    BATCH = MAX_LANES, /* lines that are searched for together, one in each lane */
};

typedef enum { DISTANCE_PLAIN, DISTANCE_SHIFTED, DISTANCES } DistanceKind;

typedef struct {
    uint32_t line;
    float feature[FEATURES];
    /* From features_finish. */
    int present;
    float total[MOST_CHANNELS];
} Features;

/* The features are `channels` runs of `length` each, such as x and then y, and each run is shifted
 * on its own. */
typedef struct {
    int count, channels, length;
    int usual_present; /* features, in the median reference */
    Features items[REFERENCES];
} References;

typedef struct {
    int count; /* of those that have enough features in common with the line */
    uint16_t reference[NEAREST];
    float distance[NEAREST];
} Nearest;

void features_finish(const References *references, Features *features);

/* How far a line lies above another: the mean over the features of the first channel that both
 * have.
 */
float features_shift(const References *references, const Features *line, const Features *other);

/* Call it once all the items are filled and finished. */
void references_finish(References *references);

/* For up to BATCH lines. No line is its own neighbour. */
void nearest_find(const References *references, const Features *const *lines, int count,
                  Nearest nearest[][DISTANCES]);

#endif
