/* Storing and splitting the tree. */
#include "engine/clusters/tree.h"

#include <stdlib.h>
#include <string.h>

enum { HEADER_WORDS = 3, SPLINTER_PERCENT = 2 };

static size_t stored_size(uint32_t leaves) {
    return 4 * (HEADER_WORDS + (leaves ? leaves + 3 * ((size_t)leaves - 1) : 0));
}

static void put(uint8_t **out, uint32_t word) {
    for (int bits = 0; bits < 32; bits += 8)
        *(*out)++ = (uint8_t)(word >> bits);
}

static uint32_t take(const uint8_t **in) {
    uint32_t word = 0;
    for (int bits = 0; bits < 32; bits += 8)
        word |= (uint32_t) * (*in)++ << bits;
    return word;
}

bool tree_encode(const Tree *tree, Cells cells, ClusterTree *stored, Error *error) {
    uint8_t *out = malloc(stored_size(tree->leaf_count));
    if (!out)
        return error_memory(error);
    *stored = (ClusterTree){out, stored_size(tree->leaf_count)};
    put(&out, CLUSTERS_METHOD_VERSION);
    put(&out, cells.count);
    put(&out, tree->leaf_count);
    for (uint32_t leaf = 0; leaf < tree->leaf_count; leaf++)
        put(&out, tree->cell[leaf]);
    for (uint32_t node = tree->leaf_count; node + 1 < 2 * tree->leaf_count; node++) {
        put(&out, tree->node[node].child[0]);
        put(&out, tree->node[node].child[1]);
        put(&out, tree->node[node].height);
    }
    return true;
}

static bool decode(const ClusterTree *stored, Cells cells, Tree *tree) {
    const uint8_t *in = stored->bytes;
    if (stored->size < stored_size(0) || take(&in) != CLUSTERS_METHOD_VERSION ||
        take(&in) != cells.count)
        return false;
    tree->leaf_count = take(&in);
    if (tree->leaf_count > TREE_MOST_LEAVES || stored->size != stored_size(tree->leaf_count))
        return false;
    for (uint32_t leaf = 0; leaf < tree->leaf_count; leaf++) {
        tree->cell[leaf] = take(&in);
        tree->node[leaf].size = 1;
        if (tree->cell[leaf] >= cells.count)
            return false;
    }
    bool has_parent[TREE_MOST_NODES] = {false};
    for (uint32_t node = tree->leaf_count; node + 1 < 2 * tree->leaf_count; node++) {
        for (int side = 0; side < 2; side++) {
            uint32_t child = tree->node[node].child[side] = take(&in);
            if (child >= node || has_parent[child])
                return false;
            has_parent[child] = true;
            tree->node[node].size += tree->node[child].size;
        }
        tree->node[node].height = take(&in);
        if (tree->node[node].height > TREE_FULL_HEIGHT)
            return false;
    }
    return true;
}

bool tree_decode(const ClusterTree *stored, Cells cells, Tree *tree, Error *error) {
    memset(tree, 0, sizeof *tree);
    return decode(stored, cells, tree) ||
           error_set(error, ERROR_DAMAGED, "The stored tree of clusters is damaged.");
}

/* The first node, from `node` down, of which neither side is a splinter; else a leaf. */
static uint32_t first_fork(const Tree *tree, uint32_t node) {
    while (node >= tree->leaf_count) {
        const uint32_t *child = tree->node[node].child;
        int larger = tree->node[child[1]].size > tree->node[child[0]].size;
        if (100 * tree->node[child[!larger]].size >= SPLINTER_PERCENT * tree->leaf_count)
            break;
        node = child[larger];
    }
    return node;
}

bool tree_split(const Tree *tree, Branches *branches) {
    int best = -1;
    uint32_t best_fork = 0; /* a leaf, whose height is 0 */
    for (int i = 0; i < branches->count; i++) {
        uint32_t fork = first_fork(tree, branches->node[i]);
        if (tree->node[fork].height > tree->node[best_fork].height) {
            best = i;
            best_fork = fork;
        }
    }
    if (best < 0)
        return false;
    branches->node[best] = tree->node[best_fork].child[0];
    branches->node[branches->count++] = tree->node[best_fork].child[1];
    return true;
}

void tree_label(const Tree *tree, const Branches *branches, uint8_t branch_of[TREE_MOST_NODES]) {
    memset(branch_of, CLUSTERS_MAX, TREE_MOST_NODES);
    for (int i = 0; i < branches->count; i++)
        branch_of[branches->node[i]] = (uint8_t)i;
    for (int node = 2 * (int)tree->leaf_count - 2; node >= (int)tree->leaf_count; node--)
        for (int side = 0; side < 2 && branch_of[node] != CLUSTERS_MAX; side++)
            branch_of[tree->node[node].child[side]] = branch_of[node];
}
