#include "engine/geometry/index.h"

#include "engine/base/aligned.h"
#include "engine/base/minmax.h"

#include <math.h>

static const IndexBox NOTHING = {INFINITY, INFINITY, -INFINITY, -INFINITY};

static size_t groups_of(size_t count, size_t size) {
    return (count + size - 1) / size;
}

static void put(IndexNode *nodes, size_t place, IndexBox box) {
    IndexNode *node = &nodes[place / INDEX_FANOUT];
    size_t i = place % INDEX_FANOUT;
    node->x0[i] = box.x0;
    node->y0[i] = box.y0;
    node->x1[i] = box.x1;
    node->y1[i] = box.y1;
}

static IndexBox cover(const IndexNode *node) {
    IndexBox all = NOTHING;
    for (int i = 0; i < INDEX_FANOUT; i++)
        all = index_join((IndexBox){node->x0[i], node->y0[i], node->x1[i], node->y1[i]}, all);
    return all;
}

bool index_allocate(Index *index, uint32_t count) {
    *index = (Index){.count = count, .leaf_count = (uint32_t)groups_of(count, INDEX_LEAF)};
    index->leaves = aligned_create(index->leaf_count, sizeof(IndexLeaf));
    size_t places = index->leaf_count;
    do {
        size_t nodes = max(groups_of(places, INDEX_FANOUT), 1);
        IndexNode *level = aligned_create(nodes, sizeof *level);
        if (!level)
            return false;
        index->levels[index->level_count++] = level;
        for (size_t place = places; place < nodes * INDEX_FANOUT; place++)
            put(level, place, (IndexBox){NAN, NAN, NAN, NAN});
        places = nodes;
    } while (places > 1);
    return index->leaves != NULL;
}

void index_set_leaf_box(Index *index, uint32_t leaf, IndexBox box) {
    put(index->levels[0], leaf, box);
}

void index_fill_leaf(Index *index, uint32_t leaf, const IndexItem *items) {
    int size = index_leaf_size(index, leaf);
    IndexBox all = NOTHING;
    for (int i = 0; i < size; i++)
        all = index_join(items[i].box, all);
    index_set_leaf_box(index, leaf, all);
    IndexLeaf filled = {0};
    for (int i = 0; i < size; i++) {
        filled.cells[i] = (int32_t)index_cells(index, leaf, items[i].box);
        filled.ids[i] = items[i].id;
        filled.labels[i] = items[i].label;
    }
    index->leaves[leaf] = filled;
}

void index_finish(Index *index) {
    size_t places = index->leaf_count;
    for (int level = 1; level < index->level_count; level++) {
        places = groups_of(places, INDEX_FANOUT);
        for (size_t place = 0; place < places; place++)
            put(index->levels[level], place, cover(&index->levels[level - 1][place]));
    }
}

void index_clear(Index *index) {
    for (int level = 0; level < index->level_count; level++)
        aligned_destroy(index->levels[level]);
    aligned_destroy(index->leaves);
    *index = (Index){0};
}

size_t index_bytes(size_t count) {
    size_t leaves = groups_of(count, INDEX_LEAF);
    return leaves * sizeof(IndexLeaf) +
           (leaves / (INDEX_FANOUT - 1) + INDEX_MAX_LEVELS) * sizeof(IndexNode);
}

IndexBox index_bounds(const Index *index) {
    return cover(index->levels[index->level_count - 1]);
}

void index_start(IndexWalk *walk, const Index *index, IndexBox query) {
    /* The walk starts above the root, in a node whose only child is the root. */
    *walk = (IndexWalk){.index = index, .query = query, .level = index->level_count};
    walk->pending[walk->level] = 1;
}
