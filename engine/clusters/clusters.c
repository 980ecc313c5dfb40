/* After Xue et al., "Reducing Ambiguities in Line-based Density Plots by Image-space Colorization"
 * (IEEE TVCG 2024), changed so that lines, not pixels, carry the clusters. */
#include "engine/clusters/clusters.h"

#include "engine/clusters/hues.h"
#include "engine/clusters/linkage.h"

#include <stdlib.h>
#include <string.h>

bool clusters_grow_tree(const Scene *scene, const View *grid, ClusterTree *tree, Job *job,
                        Error *error) {
    *tree = (ClusterTree){0};
    Tree *grown = calloc(1, sizeof *grown);
    if (!grown)
        return error_memory(error);
    TrainingSet set;
    bool ok = training_set_gather(&set, scene, grid, job, error) &&
              linkage_grow(&set, grown, error) && tree_encode(grown, set.cells, tree, error);
    training_set_clear(&set);
    free(grown);
    return ok;
}

/* Numbers the labels that are in use, largest first. Lines with none join the largest. */
static void number_by_size(Clusters *clusters) {
    uint32_t sizes[CLUSTERS_MAX + 1] = {0};
    uint8_t number[CLUSTERS_MAX + 1] = {0};
    int64_t groups[CLUSTERS_MAX];
    memcpy(groups, clusters->group, sizeof groups);
    memset(clusters->group, 0, sizeof groups);
    for (uint32_t line = 0; line < clusters->line_count; line++)
        sizes[clusters->of_line[line]]++;
    for (; clusters->count < CLUSTERS_MAX; clusters->count++) {
        int largest = 0;
        for (int label = 1; label < CLUSTERS_MAX; label++)
            largest = sizes[label] > sizes[largest] ? label : largest;
        if (clusters->count && !sizes[largest])
            break;
        number[largest] = (uint8_t)clusters->count;
        clusters->size[clusters->count] = sizes[largest];
        clusters->group[clusters->count] = groups[largest];
        sizes[largest] = 0;
    }
    clusters->size[0] += sizes[CLUSTERS_MAX];
    for (uint32_t line = 0; line < clusters->line_count; line++)
        clusters->of_line[line] = number[clusters->of_line[line]];
}

/* Finishes clusters whose lines have labels. The set is on coarse cells. */
static bool number_and_colour(Clusters *clusters, const TrainingSet *set, Error *error) {
    Traffic *traffic = malloc(set->cells.count * sizeof(Traffic));
    if (!traffic)
        return error_memory(error);
    number_by_size(clusters);
    assign_count_traffic(set, clusters->of_line, traffic);
    hues_place(traffic, set->cells.count, clusters->count, clusters->hue);
    free(traffic);
    return true;
}

static bool cut(const Scene *scene, const View *grid, const ClusterTree *stored, int count,
                Clusters *clusters, Job *job, Error *error) {
    Tree *tree = malloc(sizeof *tree);
    if (!tree)
        return error_memory(error);
    memset(clusters->of_line, CLUSTERS_MAX, clusters->line_count);
    TrainingSet set;
    bool ok = training_set_gather(&set, scene, grid, job, error) &&
              tree_decode(stored, set.cells, tree, error) &&
              assign_by_tree(&set, tree, count, clusters->of_line, error) &&
              training_set_coarsen(&set, error) &&
              assign_by_likelihood(&set, clusters->of_line, error) &&
              number_and_colour(clusters, &set, error);
    training_set_clear(&set);
    free(tree);
    return ok;
}

Clusters *clusters_cut(const Scene *scene, const View *grid, const ClusterTree *tree, int count,
                       Job *job, Error *error) {
    if (count < 1 || count > CLUSTERS_MAX) {
        error_set(error, ERROR_PARAMETER, "There can be from 1 to %d clusters.", CLUSTERS_MAX);
        return NULL;
    }
    Clusters *clusters = clusters_create(scene_line_count(scene));
    if (clusters ? cut(scene, grid, tree, count, clusters, job, error) : error_memory(error))
        return clusters;
    clusters_destroy(clusters);
    return NULL;
}

/* Labels the largest groups, and pools the rest under the last label. */
static bool label_groups(Clusters *clusters, const uint32_t *group_of_line, uint32_t group_count,
                         Error *error) {
    uint32_t *sizes = calloc((size_t)group_count + 1, sizeof *sizes), left = 0;
    if (!sizes)
        return error_memory(error);
    for (uint32_t line = 0; line < clusters->line_count; line++)
        left += !sizes[group_of_line[line]]++;
    int own = left > CLUSTERS_MAX ? CLUSTERS_MAX - 1 : (int)left;
    clusters->group[CLUSTERS_MAX - 1] = -1;
    for (int label = 0; label < own; label++) {
        uint32_t largest = 0;
        for (uint32_t group = 1; group < group_count; group++)
            largest = sizes[group] > sizes[largest] ? group : largest;
        clusters->group[label] = largest;
        sizes[largest] = 0;
    }
    for (uint32_t line = 0; line < clusters->line_count; line++) {
        uint8_t label = 0;
        while (label < own && clusters->group[label] != group_of_line[line])
            label++;
        clusters->of_line[line] = label;
    }
    free(sizes);
    return true;
}

Clusters *clusters_of_groups(const Scene *scene, const View *grid, const uint32_t *group_of_line,
                             uint32_t group_count, Job *job, Error *error) {
    Clusters *clusters = clusters_create(scene_line_count(scene));
    if (!clusters) {
        error_memory(error);
        return NULL;
    }
    TrainingSet set;
    bool ok = training_set_gather(&set, scene, grid, job, error) &&
              training_set_coarsen(&set, error) &&
              label_groups(clusters, group_of_line, group_count, error) &&
              number_and_colour(clusters, &set, error);
    training_set_clear(&set);
    if (ok)
        return clusters;
    clusters_destroy(clusters);
    return NULL;
}

size_t clusters_bytes(uint32_t line_count, const View *grid, int slots) {
    /* Cutting keeps two numbers for each cell and cluster, which is less than growing takes. */
    return training_set_bytes(line_count, grid, slots) + linkage_bytes() + line_count;
}
