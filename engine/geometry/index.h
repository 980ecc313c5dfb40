/* A packed R-tree over boxes, with 32 to a leaf and 16 to a node. Immutable once built. */
#ifndef ENGINE_GEOMETRY_INDEX_H
#define ENGINE_GEOMETRY_INDEX_H

#include "engine/base/job.h"
#include "engine/base/minmax.h"

enum { INDEX_LEAF = 32, INDEX_FANOUT = 16, INDEX_MAX_LEVELS = 7, INDEX_LEAF_CELLS = 256 };

typedef struct {
    float x0, y0, x1, y1;
} IndexBox;

/* The id and the label are the caller's, and come back with the box. */
typedef struct {
    IndexBox box;
    uint32_t id, label;
} IndexItem;

/* Unused places hold NaN, which overlaps nothing. */
typedef struct {
    float x0[INDEX_FANOUT], y0[INDEX_FANOUT], x1[INDEX_FANOUT], y1[INDEX_FANOUT];
} IndexNode;

/* To save memory, each edge of a box is a byte: its cell on a grid over the leaf's own box. So a
 * walk also finds the boxes that come within a cell of its query. */
typedef struct {
    int32_t cells[INDEX_LEAF]; /* from the lowest byte: x0, y0, x1, y1 */
    uint32_t ids[INDEX_LEAF], labels[INDEX_LEAF];
} IndexLeaf;

/* Place i of node n covers node 16 n + i of the level below, or on level 0 the leaf of that number.
 * The top level has one node. Only the last leaf may have room to spare. */
typedef struct {
    uint32_t count, leaf_count;
    IndexLeaf *leaves;
    int level_count;
    IndexNode *levels[INDEX_MAX_LEVELS];
} Index;

/* An index is made in three steps, and any number of threads may share the second. How quick it is
 * depends on how near each other the boxes of a leaf are, and those of leaves with near numbers.
 * False when out of memory. The caller clears `index`, always. */
bool index_allocate(Index *index, uint32_t count);
void index_fill_leaf(Index *index, uint32_t leaf, const IndexItem *items);
void index_finish(Index *index);
void index_clear(Index *index);

/* In place of index_fill_leaf, for a leaf that has been copied from another index. */
void index_set_leaf_box(Index *index, uint32_t leaf, IndexBox box);

/* The box around both, or `all` if `box` is NaN. */
static inline IndexBox index_join(IndexBox box, IndexBox all) {
    return (IndexBox){min(box.x0, all.x0), min(box.y0, all.y0), max(box.x1, all.x1),
                      max(box.y1, all.y1)};
}

size_t index_bytes(size_t count);

static inline int index_leaf_size(const Index *index, uint32_t leaf) {
    uint32_t left = index->count - leaf * INDEX_LEAF;
    return left < INDEX_LEAF ? (int)left : INDEX_LEAF;
}

/* It never falls as `value` rises, whatever the rounding, so boxes that overlap share a cell. */
static inline int32_t index_cell(float value, float low, float cells_per_unit) {
    float cell = (value - low) * cells_per_unit;
    cell = cell > 0 ? cell : 0;
    return (int32_t)(cell < INDEX_LEAF_CELLS - 1 ? cell : INDEX_LEAF_CELLS - 1);
}

/* A box as in IndexLeaf.cells. */
static inline uint32_t index_cells(const Index *index, uint32_t leaf, IndexBox box) {
    const IndexNode *node = &index->levels[0][leaf / INDEX_FANOUT];
    uint32_t i = leaf % INDEX_FANOUT;
    float across = INDEX_LEAF_CELLS / (node->x1[i] - node->x0[i]);
    float up = INDEX_LEAF_CELLS / (node->y1[i] - node->y0[i]);
    return (uint32_t)index_cell(box.x0, node->x0[i], across) |
           (uint32_t)index_cell(box.y0, node->y0[i], up) << 8 |
           (uint32_t)index_cell(box.x1, node->x0[i], across) << 16 |
           (uint32_t)index_cell(box.y1, node->y0[i], up) << 24;
}

/* The smallest box around all. */
IndexBox index_bounds(const Index *index);

/* A walk over the boxes that overlap `query`, in no useful order. query_next_boxes takes its steps.
 */
typedef struct {
    const Index *index;
    IndexBox query;
    int level;
    uint32_t node[INDEX_MAX_LEVELS + 1], pending[INDEX_MAX_LEVELS + 1];
} IndexWalk;

void index_start(IndexWalk *walk, const Index *index, IndexBox query);

#endif
