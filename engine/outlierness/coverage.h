/* Which of a few thousand lines have their band over each cell of the grid, as a bit for each. */
#ifndef ENGINE_OUTLIERNESS_COVERAGE_H
#define ENGINE_OUTLIERNESS_COVERAGE_H

#include "engine/outlierness/grid.h"
#include "engine/outlierness/pixel_cache.h"

typedef struct Coverage Coverage;

/* Chooses the cells to suit `lines` lines with `pixels` pixels in all. NULL when out of memory. */
Coverage *coverage_create(const RankingGrid *grid, size_t lines, double pixels, int slots);
void coverage_destroy(Coverage *self);

/* The most memory that it takes, whatever the lines. */
size_t coverage_bytes(const RankingGrid *grid);

/* How many lines it holds at once. */
size_t coverage_capacity(const Coverage *self);

/* Replaces what it holds by `lines`, which lie within `box`. */
bool coverage_paint(Coverage *self, PixelCache *cache, const uint32_t *lines, size_t count,
                    PixelBox box, Job *job, Error *error);

/* Says that lines with this many pixels in all will meet those that were just painted. If they are
 * many, it notes which parts of each cell are empty, so that they need not read those. */
bool coverage_survey(Coverage *self, double pixels, Job *job, Error *error);

/* False where lines within `a` cannot cover any within `b`. */
bool coverage_may_touch(const Coverage *self, PixelBox a, PixelBox b);

/* Adds to `met` how many of the lines cover this one, itself included. Threads may call it at once
 * with their own slots. False when out of memory. */
bool coverage_meet(Coverage *self, const PackedPixels *packed, int slot, uint32_t *met);

#endif
