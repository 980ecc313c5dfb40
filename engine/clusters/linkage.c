/* Grows the tree: samples dense cells, measures how many lines each pair shares, and joins them by
 * average linkage. The sample is bounded, so none of this grows with the number of lines. */
#include "engine/clusters/linkage.h"

#include "engine/base/minmax.h"
#include "engine/base/random.h"

#include <stdlib.h>

enum {
    SURROUNDINGS = 4, /* cells on each side */
    /* Some 250 lines for each leaf. The cost of the distances is at most this times the leaves. */
    MOST_MEMBERSHIPS = 1 << 19,
};

static int compare_larger(const void *first, const void *second, void *values) {
    uint32_t a = *(const uint32_t *)first, b = *(const uint32_t *)second;
    const uint32_t *of = values;
    return of[a] != of[b] ? (of[a] < of[b] ? 1 : -1) : (a > b) - (a < b);
}

/* Density over the largest density nearby. By density alone, the fringes of a busy bundle would
 * crowd out the core of a quiet one. Adding the median keeps lone lines from standing out. */
static uint32_t prominence_of(Cells cells, const uint32_t *density, uint32_t median,
                              uint32_t cell) {
    uint32_t around[(2 * SURROUNDINGS + 1) * (2 * SURROUNDINGS + 1)], most = density[cell];
    for (int i = cells_around(cells, cell, SURROUNDINGS, around); i-- > 0;)
        most = max(density[around[i]], most);
    return 1024 * density[cell] / (most + median);
}

/* Moves the most prominent quarter of the cells to the front, and returns how many they are. */
static uint32_t choose_dense(Cells grid, uint32_t *density, uint32_t *prominence, uint32_t *cells,
                             uint32_t count) {
    qsort_r(cells, count, sizeof *cells, compare_larger, density);
    for (uint32_t i = 0; i < count; i++)
        prominence[cells[i]] = prominence_of(grid, density, density[cells[count / 2]], cells[i]);
    qsort_r(cells, count, sizeof *cells, compare_larger, prominence);
    /* Cells that tie with the last one count too, so that no part of the grid is favoured. */
    uint32_t dense = count / 4;
    while (dense < count && prominence[cells[dense]] == prominence[cells[count / 4]])
        dense++;
    return dense;
}

static bool sample_cells(const TrainingSet *set, Tree *tree, Error *error) {
    uint32_t *density = training_set_density(set), size = set->cells.count, count = 0;
    uint32_t *cells = calloc(size, 2 * sizeof *cells);
    bool ok = density && cells;
    for (uint32_t cell = 0; ok && cell < size; cell++)
        if (density[cell])
            cells[count++] = cell;
    if (count) {
        uint32_t dense = choose_dense(set->cells, density, cells + size, cells, count);
        uint64_t random = 1;
        tree->leaf_count = min(dense, TREE_MOST_LEAVES);
        random_shuffle(&random, cells, dense, tree->leaf_count);
        for (uint32_t leaf = 0; leaf < tree->leaf_count; leaf++)
            tree->cell[leaf] = cells[leaf];
    }
    free(density);
    free(cells);
    return ok || error_memory(error);
}

/* That a line passes a leaf's cell. Those of one line are next to each other. */
typedef struct {
    uint16_t leaf, line_size; /* how many memberships the line has */
    uint32_t line_start;
    uint32_t next; /* the leaf's next membership, or 0 */
} Membership;

typedef struct {
    uint32_t leaf_count;
    Membership *memberships; /* from index 1 */
    uint32_t first[TREE_MOST_LEAVES], size[TREE_MOST_LEAVES];
    float *distances; /* leaf_count by leaf_count */
} Sets;

/* `leaf_of` holds 1 + the leaf of each cell. */
static void fill_sets(const TrainingSet *set, const uint16_t *leaf_of, Sets *sets) {
    uint32_t end = 1;
    for (size_t i = 0; i < set->count && end < MOST_MEMBERSHIPS; i++) {
        uint32_t start = end;
        for (uint32_t c = 0; c < set->lines[i].count; c++) {
            int leaf = leaf_of[set->lines[i].cells[c]] - 1;
            if (leaf < 0)
                continue;
            sets->memberships[end] = (Membership){(uint16_t)leaf, 0, start, sets->first[leaf]};
            sets->first[leaf] = end++;
            sets->size[leaf]++;
        }
        for (uint32_t m = start; m < end; m++)
            sets->memberships[m].line_size = (uint16_t)(end - start);
    }
}

/* 1 - |A and B| / min(|A|, |B|) */
static bool measure_row(void *argument, size_t a, int slot) {
    (void)slot;
    const Sets *sets = argument;
    const Membership *all = sets->memberships;
    uint32_t shared[TREE_MOST_LEAVES] = {0};
    for (uint32_t m = sets->first[a]; m; m = all[m].next)
        for (uint32_t other = all[m].line_start, end = other + all[m].line_size; other < end;
             other++)
            shared[all[other].leaf]++;
    for (uint32_t b = 0; b < sets->leaf_count; b++) {
        uint32_t fewer = min(sets->size[a], sets->size[b]);
        sets->distances[a * sets->leaf_count + b] = fewer ? 1 - (float)shared[b] / (float)fewer : 1;
    }
    return true;
}

/* The rows of the distances that are still in use, each standing for a node. */
typedef struct {
    float *distances;
    uint32_t stride, count;
    uint32_t rows[TREE_MOST_LEAVES], node_of[TREE_MOST_LEAVES];
} Forest;

/* The row nearest to `row`. `preferred`, which may be `row` itself for none, wins a tie. */
static uint32_t nearest(const Forest *forest, uint32_t row, uint32_t preferred) {
    const float *distances = forest->distances + (size_t)row * forest->stride;
    uint32_t best = preferred;
    float least = preferred == row ? 2 : distances[preferred];
    for (const uint32_t *other = forest->rows; other < forest->rows + forest->count; other++)
        if (distances[*other] < least && *other != row) {
            best = *other;
            least = distances[best];
        }
    return best;
}

static void join(Forest *forest, uint32_t kept, uint32_t gone, Tree *tree) {
    uint32_t node = 2 * tree->leaf_count - forest->count, left = 0;
    uint32_t a = forest->node_of[kept], b = forest->node_of[gone];
    float *to_kept = forest->distances + (size_t)kept * forest->stride;
    const float *to_gone = forest->distances + (size_t)gone * forest->stride;
    tree->node[node].child[0] = a;
    tree->node[node].child[1] = b;
    tree->node[node].height = (uint32_t)(to_kept[gone] * TREE_FULL_HEIGHT);
    tree->node[node].size = tree->node[a].size + tree->node[b].size;
    for (uint32_t i = 0; i < forest->count; i++) {
        uint32_t row = forest->rows[i];
        /* In doubles, the rounded mean stays between the two distances, as the chain requires. */
        double sum =
            (double)to_kept[row] * tree->node[a].size + (double)to_gone[row] * tree->node[b].size;
        to_kept[row] = (float)(sum / tree->node[node].size);
        forest->distances[(size_t)row * forest->stride + kept] = to_kept[row];
        if (row != gone)
            forest->rows[left++] = row;
    }
    forest->count = left;
    forest->node_of[kept] = node;
}

/* The nearest-neighbour chain: follow nearest neighbours until two choose each other, and join
 * them. It gives the same tree as always joining the closest pair, in quadratic time. */
static void link_leaves(float *distances, Tree *tree) {
    Forest forest = {.distances = distances, .stride = tree->leaf_count, .count = tree->leaf_count};
    for (uint32_t leaf = 0; leaf < tree->leaf_count; leaf++) {
        forest.rows[leaf] = forest.node_of[leaf] = leaf;
        tree->node[leaf].size = 1;
    }
    uint32_t chain[TREE_MOST_LEAVES], length = 0;
    while (forest.count > 1) {
        if (!length)
            chain[length++] = forest.rows[0];
        uint32_t tip = chain[length - 1], before = length > 1 ? chain[length - 2] : tip;
        uint32_t next = nearest(&forest, tip, before);
        if (length > 1 && next == before) {
            join(&forest, before, tip, tree);
            length -= 2;
        } else {
            chain[length++] = next;
        }
    }
}

bool linkage_grow(const TrainingSet *set, Tree *tree, Error *error) {
    if (!sample_cells(set, tree, error))
        return false;
    size_t leaves = tree->leaf_count;
    Sets sets = {.leaf_count = tree->leaf_count,
                 .memberships = calloc(MOST_MEMBERSHIPS + TREE_MOST_LEAVES, sizeof(Membership)),
                 .distances = calloc(leaves * leaves + 1, sizeof(float))};
    uint16_t *leaf_of = calloc(set->cells.count, sizeof *leaf_of);
    bool ok = sets.memberships && sets.distances && leaf_of;
    if (ok) {
        for (uint32_t leaf = 0; leaf < leaves; leaf++)
            leaf_of[tree->cell[leaf]] = (uint16_t)(leaf + 1);
        fill_sets(set, leaf_of, &sets);
        ok = job_run(set->job, "clusters", leaves, measure_row, &sets, error);
    } else {
        error_memory(error);
    }
    if (ok)
        link_leaves(sets.distances, tree);
    free(sets.memberships);
    free(sets.distances);
    free(leaf_of);
    return ok;
}

size_t linkage_bytes(void) {
    return MOST_MEMBERSHIPS * sizeof(Membership) +
           (size_t)TREE_MOST_LEAVES * TREE_MOST_LEAVES * sizeof(float);
}
