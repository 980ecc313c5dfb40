/* A packed R-tree over boxes, 16 to a node. Immutable once built. */
#ifndef ENGINE_GEOMETRY_INDEX_H
#define ENGINE_GEOMETRY_INDEX_H

#include "engine/base/job.h"

enum { INDEX_FANOUT = 16, INDEX_MAX_LEVELS = 9 };

typedef struct {
    float x0, y0, x1, y1;
} IndexBox;

/* A box's id is its number in the list. Its label is the caller's, and comes back with it. */
typedef struct {
    IndexBox box;
    uint32_t label;
} IndexItem;

/* Unused places hold NaN, which overlaps nothing. */
typedef struct {
    float x0[INDEX_FANOUT], y0[INDEX_FANOUT], x1[INDEX_FANOUT], y1[INDEX_FANOUT];
} IndexNode;

/* Place i of node n on level l covers node 16 n + i of level l - 1. On level 0 it covers the box
 * numbered ids[16 n + i]. The top level has one node. */
typedef struct {
    int level_count;
    IndexNode *levels[INDEX_MAX_LEVELS];
    uint32_t *ids, *labels;
    size_t bytes;
} Index;

/* On failure too, the caller clears `index`. */
bool index_build(Index *index, const IndexItem *items, uint32_t count, Job *job, Error *error);
void index_clear(Index *index);

/* The smallest box around all. */
IndexBox index_bounds(const Index *index);

/* A walk over the boxes that overlap `query`, in no useful order. query_next takes its steps. */
typedef struct {
    const Index *index;
    IndexBox query;
    int level;
    uint32_t node[INDEX_MAX_LEVELS], pending[INDEX_MAX_LEVELS];
} IndexWalk;

void index_start(IndexWalk *walk, const Index *index, IndexBox query);

#endif
