/* The similarity of Eq. 3, pair by pair, exactly in its discrete form of Eq. 4:
 *
 *     sim(l, m) = (the sum over the pixels p of m of |dir(l, m, p)| L_h(p)) / |P_m| */
#ifndef ENGINE_OUTLIERNESS_SIMILARITY_H
#define ENGINE_OUTLIERNESS_SIMILARITY_H

#include "engine/geometry/scene.h"
#include "engine/outlierness/grid.h"

/* For each of `lines`, all of which have pixels, fills the sum of sim(l, m) over the others and the
 * number of its neighbours, both by line and zeroed. It takes `count` times their pixels. */
bool similarity_sum_pairs(const Scene *scene, const RankingGrid *grid, const uint32_t *lines,
                          size_t count, double *sums, uint32_t *neighbors, Job *job, Error *error);

/* Fills `similarity`, by line, with the mean of sim(line, m) and sim(m, line). */
bool similarity_to_line(const Scene *scene, const RankingGrid *grid, uint32_t line,
                        double *similarity, Job *job, Error *error);

/* About the most memory that either takes, but for the lines' pixels. */
size_t similarity_bytes(const RankingGrid *grid, int slots);

#endif
