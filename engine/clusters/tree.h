/* The average-linkage tree over a sample of dense cells. */
#ifndef ENGINE_CLUSTERS_TREE_H
#define ENGINE_CLUSTERS_TREE_H

#include "engine/clusters/stored_tree.h"
#include "engine/clusters/training_set.h"
#include "engine/drawing/clustering.h"

enum {
    TREE_MOST_LEAVES = 2000,
    TREE_MOST_NODES = 2 * TREE_MOST_LEAVES,
    TREE_FULL_HEIGHT = 1 << 20
};

/* Nodes below `leaf_count` are leaves. A node comes after its children, so the last is the root. */
typedef struct {
    uint32_t leaf_count;
    uint32_t cell[TREE_MOST_LEAVES];
    struct {
        uint32_t child[2];
        uint32_t height; /* the distance between the children, up to TREE_FULL_HEIGHT */
        uint32_t size;   /* in leaves */
    } node[TREE_MOST_NODES];
} Tree;

/* The stored form is 32-bit words: the method's version, the number of cells, the number of leaves,
 * each leaf's cell, then the two children and the height of each further node. */
bool tree_encode(const Tree *tree, Cells cells, ClusterTree *stored, Error *error);
bool tree_decode(const ClusterTree *stored, Cells cells, Tree *tree, Error *error);

/* Disjoint subtrees. */
typedef struct {
    int count;
    uint32_t node[CLUSTERS_MAX];
} Branches;

/* Replaces the branch with the highest fork by that fork's two sides, passing over splinters. False
 * when no branch has a fork. There must be room for one more. */
bool tree_split(const Tree *tree, Branches *branches);

/* For each node, the index of the branch that holds it, or CLUSTERS_MAX. */
void tree_label(const Tree *tree, const Branches *branches, uint8_t branch_of[TREE_MOST_NODES]);

#endif
