/* The walk through the R-tree, which tests the boxes of a node a vector at a time. */
#ifndef ENGINE_GEOMETRY_INDEX_KERNEL_H
#define ENGINE_GEOMETRY_INDEX_KERNEL_H

#include "engine/geometry/index.h"
#include "engine/simd/simd.h"

KERNEL Mask node_overlaps(const IndexNode *node, int i, const IndexBox *query) {
    return floats_at_most(floats_load(node->x0 + i), floats_of(query->x1)) &
           floats_at_most(floats_load(node->y0 + i), floats_of(query->y1)) &
           floats_at_most(floats_of(query->x0), floats_load(node->x1 + i)) &
           floats_at_most(floats_of(query->y0), floats_load(node->y1 + i));
}

KERNEL size_t walk_index(IndexWalk *walk, uint32_t *ids, uint32_t *labels, size_t room) {
    const Index *index = walk->index;
    const IndexBox query = walk->query;
    size_t count = 0;
    int level = walk->level;
    while (level <= index->level_count && count + INDEX_FANOUT <= room) {
        uint32_t pending = walk->pending[level];
        if (!pending) {
            level++;
            continue;
        }
        walk->pending[level] = pending & (pending - 1);
        uint32_t child = walk->node[level] * INDEX_FANOUT + (uint32_t)__builtin_ctz(pending);
        const IndexNode *node = &index->levels[level - 1][child];
        if (level == 1) {
            const int32_t *its_ids = (const int32_t *)index->ids + (size_t)child * INDEX_FANOUT;
            const int32_t *its_labels =
                (const int32_t *)index->labels + (size_t)child * INDEX_FANOUT;
            for (int i = 0; i < INDEX_FANOUT; i += LANES) {
                Mask hits = node_overlaps(node, i, &query);
                ints_store((int32_t *)ids + count, ints_compress(hits, ints_load(its_ids + i)));
                ints_store((int32_t *)labels + count,
                           ints_compress(hits, ints_load(its_labels + i)));
                count += (size_t)__builtin_popcount(mask_bits(hits));
            }
            continue;
        }
        level--;
        walk->node[level] = child;
        walk->pending[level] = 0;
        for (int i = 0; i < INDEX_FANOUT; i += LANES)
            walk->pending[level] |= mask_bits(node_overlaps(node, i, &query)) << i;
    }
    walk->level = level;
    return count;
}

#endif
