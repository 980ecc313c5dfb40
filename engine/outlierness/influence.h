/* The sum in Eq. 5: for each line l, that of sim(l, m) over all other lines m, without visiting
 * pairs. */
#ifndef ENGINE_OUTLIERNESS_INFLUENCE_H
#define ENGINE_OUTLIERNESS_INFLUENCE_H

#include "engine/outlierness/grid.h"
#include "engine/outlierness/pixel_cache.h"

typedef struct Influence Influence;

/* Makes the first pass over all lines, so their summaries are known afterwards. Borrows `cache` and
 * `job`. */
Influence *influence_create(const Scene *scene, PixelCache *cache, const RankingGrid *grid,
                            Job *job, Error *error);
void influence_destroy(Influence *self);

/* Fills `sums`, by line. `lines` are all those with pixels. A line with no other within the radius
 * gets exactly 0. On the way, `also` visits each of the lines once. Call it once. */
bool influence_sum(Influence *self, const uint32_t *lines, size_t count, double *sums,
                   Visitor *also, void *argument, Error *error);

/* About the most memory that it takes. */
size_t influence_bytes(const RankingGrid *grid, uint32_t line_count, int slots);

#endif
