/* For each line l, the sum of sim(l, m) over all other lines m, without visiting pairs. */
#ifndef ENGINE_OUTLIERNESS_INFLUENCE_H
#define ENGINE_OUTLIERNESS_INFLUENCE_H

#include "engine/outlierness/paths.h"
#include "engine/outlierness/ranking.h"

#include <math.h>

/* L = exp(-d^2 / 2h^2) with h = 0.4 R, for a squared distance of at most R^2. */
static inline double influence_at(int squared, int radius) {
    double bandwidth = 0.4 * radius;
    return exp(-squared / (2 * bandwidth * bandwidth));
}

typedef struct Influence Influence;

/* Makes the first pass over all lines, so their outlines are known afterwards. Borrows `paths` and
 * `job`. */
Influence *influence_create(Paths *paths, const RankingGrid *grid, uint32_t line_count, Job *job,
                            Error *error);
void influence_destroy(Influence *self);

/* Fills `sums`, by line. `lines` are all those with pixels. A line with no other within the radius
 * gets exactly 0. On the way, `also` visits each of the lines once. Call it once. */
bool influence_sum(Influence *self, const uint32_t *lines, size_t count, double *sums,
                   Visitor *also, void *argument, Error *error);

#endif
