#include "engine/clusters/assign.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { NONE = CLUSTERS_MAX, ROUNDS = 8, MOST_RECUTS = 8, LINES_PER_TASK = 256 };

/* One number for each cluster. They are always added in the same order. */
typedef struct {
    float of[CLUSTERS_MAX];
} Scores;

static void add_scores(Scores *restrict sum, const Scores *restrict more) {
    for (int k = 0; k < CLUSTERS_MAX; k++)
        sum->of[k] += more->of[k];
}

/* The first cluster with the highest score above `floor`, or NONE. */
static uint8_t winner(const Scores *scores, float floor) {
    uint8_t best = NONE;
    for (int k = 0; k < CLUSTERS_MAX; k++)
        if (scores->of[k] > floor) {
            best = (uint8_t)k;
            floor = scores->of[k];
        }
    return best;
}

typedef struct {
    const TrainingSet *set;
    const Tree *tree;
    uint32_t *density; /* by cell, like the next two */
    uint8_t *owner;
    Scores *scores;
} Territory;

/* Gives each cell to the branch whose centroid sums highest over the cell's lines. A centroid holds
 * the share of the branch's leaves that each line passes. */
static void claim_cells(Territory *land, const Branches *branches) {
    const TrainingSet *set = land->set;
    uint8_t branch_of[TREE_MOST_NODES];
    tree_label(land->tree, branches, branch_of);
    memset(land->owner, NONE, set->cells.count);
    memset(land->scores, 0, set->cells.count * sizeof(Scores));
    for (uint32_t leaf = 0; leaf < land->tree->leaf_count; leaf++)
        land->owner[land->tree->cell[leaf]] = branch_of[leaf];
    for (const LineCells *passed = set->lines; passed < set->lines + set->count; passed++) {
        uint32_t leaves[NONE + 1] = {0};
        for (uint32_t c = 0; c < passed->count; c++)
            leaves[land->owner[passed->cells[c]]]++;
        Scores centroids = {0};
        for (int k = 0; k < branches->count; k++)
            centroids.of[k] = (float)leaves[k] / (float)land->tree->node[branches->node[k]].size;
        for (uint32_t c = 0; c < passed->count; c++)
            add_scores(&land->scores[passed->cells[c]], &centroids);
    }
    for (uint32_t cell = 0; cell < set->cells.count; cell++)
        land->owner[cell] = winner(&land->scores[cell], 0);
}

/* Gives each line to the branch in whose cells it meets the most density, and drops the branches
 * that get no line. True when there were none. */
static bool claim_lines(const Territory *land, Branches *branches, uint8_t *labels) {
    const TrainingSet *set = land->set;
    bool won[NONE + 1] = {false};
    for (const LineCells *passed = set->lines; passed < set->lines + set->count; passed++) {
        Scores met = {0};
        for (const uint32_t *cell = passed->cells; cell < passed->cells + passed->count; cell++)
            if (land->owner[*cell] != NONE)
                met.of[land->owner[*cell]] += (float)land->density[*cell];
        labels[passed->line] = winner(&met, 0);
        won[labels[passed->line]] = true;
    }
    int before = branches->count;
    branches->count = 0;
    for (int k = 0; k < before; k++)
        if (won[k])
            branches->node[branches->count++] = branches->node[k];
    return branches->count == before;
}

bool assign_by_tree(const TrainingSet *set, const Tree *tree, int count, uint8_t *labels,
                    Error *error) {
    Territory land = {set, tree, training_set_density(set), malloc(set->cells.count),
                      malloc(set->cells.count * sizeof(Scores))};
    bool ok = land.density && land.owner && land.scores;
    Branches branches = {1, {2 * tree->leaf_count - 2}};
    /* A branch of nothing but crossings wins no line. The next fork then takes its place. */
    for (int cut = 0; ok && tree->leaf_count && cut <= MOST_RECUTS; cut++) {
        while (branches.count < count && tree_split(tree, &branches))
            continue;
        claim_cells(&land, &branches);
        if (claim_lines(&land, &branches, labels))
            break;
    }
    free(land.density);
    free(land.owner);
    free(land.scores);
    return ok || error_memory(error);
}

void assign_count_traffic(const TrainingSet *set, const uint8_t *labels, Traffic *traffic) {
    memset(traffic, 0, set->cells.count * sizeof(Traffic));
    for (const LineCells *passed = set->lines; passed < set->lines + set->count; passed++) {
        uint8_t label = labels[passed->line];
        for (uint32_t c = 0; label != NONE && c < passed->count; c++)
            traffic[passed->cells[c]][label]++;
    }
}

typedef struct {
    TrainingSet *set;
    uint8_t *labels;
    uint8_t *proposed; /* for each of the set's lines */
    Traffic *traffic;
    Scores *logs; /* by cell: the logarithm of its probability under each cluster */
} Model;

/* Each cluster's count in a cell, summed over the cells within `blur`, plus a half, scaled to sum
 * to 1 over the cells that any cluster reaches. */
static void fit(Model *model, uint32_t blur) {
    Cells cells = model->set->cells;
    double totals[CLUSTERS_MAX] = {0}, used = 0;
    assign_count_traffic(model->set, model->labels, model->traffic);
    for (uint32_t cell = 0; cell < cells.count; cell++) {
        uint32_t around[3 * 3], counts[CLUSTERS_MAX] = {0}, any = 0;
        for (int i = cells_around(cells, cell, blur, around); i-- > 0;)
            for (int k = 0; k < CLUSTERS_MAX; k++)
                counts[k] += model->traffic[around[i]][k];
        for (int k = 0; k < CLUSTERS_MAX; k++) {
            model->logs[cell].of[k] = (float)log(counts[k] + 0.5);
            totals[k] += counts[k];
            any |= counts[k];
        }
        used += any != 0;
    }
    Scores scale;
    for (int k = 0; k < CLUSTERS_MAX; k++)
        scale.of[k] = totals[k] > 0 ? (float)-log(totals[k] + 0.5 * used) : -INFINITY;
    for (uint32_t cell = 0; cell < cells.count; cell++)
        add_scores(&model->logs[cell], &scale);
}

static uint8_t likeliest(const Model *model, const LineCells *passed) {
    Scores sum = {0};
    for (uint32_t c = 0; c < passed->count; c++)
        add_scores(&sum, &model->logs[passed->cells[c]]);
    return winner(&sum, -INFINITY);
}

static bool propose(void *argument, size_t index, int slot) {
    (void)slot;
    const Model *model = argument;
    size_t first = index * LINES_PER_TASK;
    for (size_t i = first; i < first + LINES_PER_TASK && i < model->set->count; i++)
        model->proposed[i] = likeliest(model, &model->set->lines[i]);
    return true;
}

/* Moves the lines, except those of a cluster that all its lines would leave. True if any moved. */
static bool move(const Model *model) {
    const TrainingSet *set = model->set;
    bool keeps[NONE + 1] = {[NONE] = true}, moved = false;
    for (size_t i = 0; i < set->count; i++)
        if (model->proposed[i] == model->labels[set->lines[i].line])
            keeps[model->proposed[i]] = true;
    for (size_t i = 0; i < set->count; i++) {
        uint8_t *label = &model->labels[set->lines[i].line];
        if (keeps[*label] && *label != model->proposed[i]) {
            *label = model->proposed[i];
            moved = true;
        }
    }
    return moved;
}

static void label_other(void *argument, const LineCells *passed) {
    const Model *model = argument;
    model->labels[passed->line] = likeliest(model, passed);
}

static bool refine(Model *model, Error *error) {
    size_t tasks = (model->set->count + LINES_PER_TASK - 1) / LINES_PER_TASK;
    /* Where lines are few, a misplaced one vouches for itself in cells that no other passes. Rounds
     * on blurred counts come first, to shake it loose. */
    for (int blur = 1; blur >= 0; blur--)
        for (int round = 0; round < ROUNDS; round++) {
            fit(model, (uint32_t)blur);
            if (!job_run(model->set->job, "clusters", tasks, propose, model, error))
                return false;
            if (!move(model))
                break;
        }
    return training_set_visit_others(model->set, label_other, model, error);
}

bool assign_by_likelihood(TrainingSet *set, uint8_t *labels, Error *error) {
    Model model = {set, labels, malloc(set->count + 1), malloc(set->cells.count * sizeof(Traffic)),
                   malloc(set->cells.count * sizeof(Scores))};
    bool ok =
        model.proposed && model.traffic && model.logs ? refine(&model, error) : error_memory(error);
    free(model.proposed);
    free(model.traffic);
    free(model.logs);
    return ok;
}
