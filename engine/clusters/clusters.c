/* After Xue et al., "Reducing Ambiguities in Line-based Density Plots by Image-space Colorization"
 * (IEEE TVCG 2024), changed so that lines, not pixels, carry the clusters. */
#include "engine/clusters/clusters.h"

#include "engine/clusters/hues.h"

#include <stdlib.h>
#include <string.h>

Clusters *clusters_create(uint32_t line_count) {
    Clusters *clusters = calloc(1, sizeof *clusters);
    uint8_t *of_line = calloc(line_count ? line_count : 1, 1);
    if (clusters && of_line) {
        *clusters =
            (Clusters){.serial = job_serial(), .line_count = line_count, .of_line = of_line};
        return clusters;
    }
    free(clusters);
    free(of_line);
    return NULL;
}

void clusters_destroy(Clusters *clusters) {
    if (clusters)
        free(clusters->of_line);
    free(clusters);
}

bool clusters_grow_tree(const Scene *scene, const View *grid, ClusterTree *tree, Job *job,
                        Error *error) {
    *tree = (ClusterTree){0};
    Tree *grown = calloc(1, sizeof *grown);
    if (!grown)
        return error_memory(error);
    Courses courses;
    bool ok = courses_gather(&courses, scene, grid, job, error) &&
              tree_grow(&courses, grown, error) && tree_encode(grown, courses.cells, tree, error);
    courses_clear(&courses);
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

/* Finishes clusters whose lines have labels. The courses are on coarse cells. */
static bool number_and_colour(Clusters *clusters, const Courses *courses, Error *error) {
    Traffic *traffic = malloc(courses->cells.count * sizeof(Traffic));
    if (!traffic)
        return error_memory(error);
    number_by_size(clusters);
    assign_count_traffic(courses, clusters->of_line, traffic);
    hues_place(traffic, courses->cells.count, clusters->count, clusters->hue);
    free(traffic);
    return true;
}

static bool cut(const Scene *scene, const View *grid, const ClusterTree *stored, int count,
                Clusters *clusters, Job *job, Error *error) {
    Tree *tree = malloc(sizeof *tree);
    if (!tree)
        return error_memory(error);
    memset(clusters->of_line, CLUSTERS_MAX, clusters->line_count);
    Courses courses;
    bool ok = courses_gather(&courses, scene, grid, job, error) &&
              tree_decode(stored, courses.cells, tree, error) &&
              assign_by_tree(&courses, tree, count, clusters->of_line, error) &&
              courses_coarsen(&courses, error) &&
              assign_by_likelihood(&courses, clusters->of_line, error) &&
              number_and_colour(clusters, &courses, error);
    courses_clear(&courses);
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
    Courses courses;
    bool ok = courses_gather(&courses, scene, grid, job, error) &&
              courses_coarsen(&courses, error) &&
              label_groups(clusters, group_of_line, group_count, error) &&
              number_and_colour(clusters, &courses, error);
    courses_clear(&courses);
    if (ok)
        return clusters;
    clusters_destroy(clusters);
    return NULL;
}
