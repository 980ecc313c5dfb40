/* The count in Eq. 5: an estimate of |N(l)|, the number of other lines within l's influence field.
 */
#ifndef ENGINE_OUTLIERNESS_NEIGHBORS_H
#define ENGINE_OUTLIERNESS_NEIGHBORS_H

#include "engine/outlierness/grid.h"
#include "engine/outlierness/pixel_cache.h"

typedef struct Neighbors Neighbors;

/* `lines` are all those with pixels, at least one, in pixel_cache_sort's order. `counts` is by
 * line, starts zeroed, and holds the result after neighbors_finish. */
Neighbors *neighbors_begin(PixelCache *cache, const RankingGrid *grid, const uint32_t *lines,
                           size_t count, uint32_t *counts, Job *job, Error *error);
void neighbors_destroy(Neighbors *self);

/* The first round, which for most lines of dense data is the only one. The caller shows it each
 * line once, during a pass of its own, which saves tracing them all again. */
Visitor neighbors_meet;

bool neighbors_finish(Neighbors *self, Error *error);

#endif
