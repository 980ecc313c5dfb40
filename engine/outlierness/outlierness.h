/* Line outlierness, Eq. 5:
 *
 *     outlierness(l) = 1 - (the sum of sim(l, m) over its neighbours m) / |N(l)|
 *
 * Few lines are compared pair by pair (similarity.h). For more, the sum (influence.h) and the count
 * (neighbors.h) are each found in near-linear time. */
#ifndef ENGINE_OUTLIERNESS_OUTLIERNESS_H
#define ENGINE_OUTLIERNESS_OUTLIERNESS_H

#include "engine/drawing/ranking.h"
#include "engine/geometry/scene.h"
#include "engine/outlierness/grid.h"

/* Raise it whenever the same lines would get other scores: stored rankings are keyed by it. */
enum { RANKING_METHOD_VERSION = 1 };

/* The result does not depend on the number of threads or on the processor. */
Ranking *outlierness_rank(const Scene *scene, const RankingGrid *grid, Job *job, Error *error);

/* About the most memory that it takes, on a job with this many slots. */
size_t outlierness_bytes(uint32_t line_count, const RankingGrid *grid, int slots);

/* Leaves out the lines with no pixel on the grid that it was computed for. They have no neighbours,
 * so they score 1, and in a small window they would crowd out the outliers that are there. */
bool outlierness_leave_out_absent(Ranking *ranking, const Scene *scene, const RankingGrid *grid,
                                  Error *error);

#endif
