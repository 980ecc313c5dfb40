/* sim(l, m) pair by pair, exactly as it is defined. */
#ifndef ENGINE_OUTLIERNESS_SIMILARITY_H
#define ENGINE_OUTLIERNESS_SIMILARITY_H

#include "engine/outlierness/ranking.h"

/* For each of `lines`, all of which have pixels, fills the sum of sim(l, m) over the others and the
 * number of its neighbours, both by line and zeroed. It takes `count` times their pixels. */
bool similarity_sum_pairs(const Scene *scene, const RankingGrid *grid, const uint32_t *lines,
                          size_t count, double *sums, uint32_t *neighbors, Job *job, Error *error);

#endif
