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

/* One line, made ready for others to be compared with it. */
typedef struct Probe Probe;

/* Borrows `scene` and `grid`, and has scratch for each of the job's slots. */
Probe *similarity_open(const Scene *scene, const RankingGrid *grid, uint32_t line, Job *job,
                       Error *error);
void similarity_close(Probe *probe);

/* Threads may call the next two at once with their own slots. False when out of memory. */

/* The mean of sim(line, other) and sim(other, line). */
bool similarity_exact(const Probe *probe, uint32_t other, int slot, double *similarity);

/* Far sooner, a number from that up to 1, which is 0 only if that is. */
bool similarity_bound(const Probe *probe, uint32_t other, int slot, double *bound);

/* About the most memory that the pairs or a probe take, but for the lines' pixels. */
size_t similarity_bytes(const RankingGrid *grid, int slots);

#endif
