/* Finds the runs that reach into a window. */
#ifndef ENGINE_GEOMETRY_QUERY_H
#define ENGINE_GEOMETRY_QUERY_H

#include "engine/base/sort.h"
#include "engine/geometry/entry.h"
#include "engine/geometry/window.h"

/* Writes the next ids and their labels, up to `room` (at least INDEX_LEAF) of each. Returns how
 * many: 0 at the end. */
size_t query_next_boxes(IndexWalk *walk, uint32_t *ids, uint32_t *labels, size_t room);

/* A walk over the runs of one copy that may reach into a window. */
typedef struct {
    IndexWalk walk;
    const Window *window;
    int copy;
} Query;

void query_start(Query *query, const Window *window, int copy);

/* As query_next_boxes. It passes over the tubes that miss the window. */
size_t query_next(Query *query, uint32_t *runs, uint32_t *lines, size_t room);

/* Replaces `entries` with the runs that may reach into the window, in the order of the lines
 * and tagged with them. False when out of memory. */
bool query_gather(const Window *window, SortList *entries);

#endif
