/* Finds the runs that reach into a window. */
#ifndef ENGINE_GEOMETRY_QUERY_H
#define ENGINE_GEOMETRY_QUERY_H

#include "engine/base/sort.h"
#include "engine/geometry/entry.h"
#include "engine/geometry/window.h"

/* Writes the next ids and their labels, up to `room` (at least INDEX_LEAF) of each. Returns how
 * many: 0 at the end. */
size_t query_next(IndexWalk *walk, uint32_t *ids, uint32_t *labels, size_t room);

/* Where the window lies over one copy of the world, in the index's terms. */
IndexBox query_box(const Window *window, int copy);

/* Starts a walk over the runs of one copy whose boxes overlap the window. */
void query_start(const Window *window, int copy, IndexWalk *walk);

/* Replaces `entries` with the runs whose boxes overlap the window, in the order of the lines
 * and tagged with them. False when out of memory. */
bool query_gather(const Window *window, SortList *entries);

#endif
