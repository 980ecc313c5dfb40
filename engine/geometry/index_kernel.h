/* The walk through the R-tree, which tests the boxes of a node a vector at a time. */
#ifndef ENGINE_GEOMETRY_INDEX_KERNEL_H
#define ENGINE_GEOMETRY_INDEX_KERNEL_H

#include "engine/geometry/tube_kernel.h"

KERNEL Mask node_overlaps(const IndexNode *node, int i, const IndexBox *query) {
    return floats_at_most(floats_load(node->x0 + i), floats_of(query->x1)) &
           floats_at_most(floats_load(node->y0 + i), floats_of(query->y1)) &
           floats_at_most(floats_of(query->x0), floats_load(node->x1 + i)) &
           floats_at_most(floats_of(query->y0), floats_load(node->y1 + i));
}

/* False at the end. With an outlook, it passes over the nodes whose tubes miss the window. */
KERNEL INLINE bool walk_to_leaf(IndexWalk *walk, const Scene *scene, const Outlook *outlook,
                                uint32_t *leaf) {
    const Index *index = walk->index;
    for (int level = walk->level; level <= index->level_count;) {
        uint32_t pending = walk->pending[level];
        if (!pending) {
            walk->level = ++level;
            continue;
        }
        walk->pending[level] = pending & (pending - 1);
        uint32_t child = walk->node[level] * INDEX_FANOUT + (uint32_t)__builtin_ctz(pending);
        if (level == 0) {
            *leaf = child;
            return true;
        }
        if (level == 1 && outlook &&
            !tube_meets_open(&scene->tubes[index->leaf_count + child], outlook, NULL))
            continue;
        walk->level = --level;
        walk->node[level] = child;
        const IndexNode *node = &index->levels[level][child];
        unsigned hits = 0;
        for (int i = 0; i < INDEX_FANOUT; i += LANES)
            hits |= mask_bits(node_overlaps(node, i, &walk->query)) << i;
        walk->pending[level] = hits;
    }
    return false;
}

/* The boxes of a leaf from `i` on that share a cell with the query's, which is from index_cells. */
KERNEL INLINE Mask leaf_overlaps(const IndexLeaf *leaf, int i, uint32_t query) {
    Ints cells = ints_load(leaf->cells + i);
    return mask_not(ints_less(ints_of((int32_t)(query >> 16 & 0xff)), cells & 0xff) |
                    ints_less(ints_of((int32_t)(query >> 24)), cells >> 8 & 0xff) |
                    ints_less(cells >> 16 & 0xff, ints_of((int32_t)(query & 0xff))) |
                    ints_less(cells >> 24 & 0xff, ints_of((int32_t)(query >> 8 & 0xff))));
}

/* `window` is NULL, or that of a scene with tubes. */
KERNEL size_t walk_index(IndexWalk *walk, const Window *window, int copy, uint32_t *ids,
                         uint32_t *labels, size_t room) {
    const Index *index = walk->index;
    size_t count = 0;
    const Scene *scene = window ? window->scene : NULL;
    const Outlook outlook = window ? outlook_of(window, copy) : (Outlook){0};
    for (uint32_t number; count + INDEX_LEAF <= room &&
                          walk_to_leaf(walk, scene, window ? &outlook : NULL, &number);) {
        if (window && !tube_meets_open(&scene->tubes[number], &outlook, NULL))
            continue;
        const IndexLeaf *leaf = &index->leaves[number];
        uint32_t query = index_cells(index, number, walk->query);
        for (int i = 0, size = index_leaf_size(index, number); i < size; i += LANES) {
            Mask hits = first_lanes(size - i) & leaf_overlaps(leaf, i, query);
            ints_store((int32_t *)ids + count,
                       ints_compress(hits, ints_load((const int32_t *)leaf->ids + i)));
            ints_store((int32_t *)labels + count,
                       ints_compress(hits, ints_load((const int32_t *)leaf->labels + i)));
            count += (size_t)__builtin_popcount(mask_bits(hits));
        }
    }
    return count;
}

#endif
