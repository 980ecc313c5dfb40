/* An estimate of |N(l)|, the number of other lines within the radius of each line. */
#ifndef ENGINE_OUTLIERNESS_NEIGHBORS_H
#define ENGINE_OUTLIERNESS_NEIGHBORS_H

#include "engine/outlierness/paths.h"
#include "engine/outlierness/ranking.h"

/* Fills `neighbors`, by line and zeroed, for `lines`: all those with pixels, in paths_sort's order.
 */
bool neighbors_count(Paths *paths, const RankingGrid *grid, const uint32_t *lines, size_t count,
                     uint32_t *neighbors, Job *job, Error *error);

#endif
