/* The nearest neighbours of lines among the references, by both kinds of distance at once. */
#ifndef ENGINE_ANOMALY_COMMON_NEAREST_H
#define ENGINE_ANOMALY_COMMON_NEAREST_H

#include "engine/anomaly/common/references.h"

typedef struct {
    int count; /* of those that have enough features in common with the line */
    uint16_t reference[NEAREST];
    float distance[NEAREST];
} Nearest;

void features_finish(const References *references, Features *features);

/* How far a line lies above another: the mean over the first channel, where both have it. */
float features_shift(const References *references, const Features *line, const Features *other);

/* Call it once all the items are filled and finished. */
void references_finish(References *references);

/* How many features a reference must have in common with a line to be its neighbour. */
float nearest_least_common(const References *references, const Features *line);

/* For up to BATCH lines. No line is its own neighbour. */
void nearest_find(const References *references, const Features *const *lines, int count,
                  Nearest nearest[][DISTANCES]);

#endif
