/* Clusters of lines, for single-hue colouring. Here they are numbered from 0, largest first;
 * users see them numbered from 1. */
#ifndef ENGINE_CLUSTERS_CLUSTERS_H
#define ENGINE_CLUSTERS_CLUSTERS_H

#include "engine/scene.h"

/* Raise it whenever the same lines would get another tree or other clusters. */
enum { CLUSTERS_METHOD_VERSION = 1 };

enum { CLUSTERS_MAX = 16 };

/* Immutable once filled. */
typedef struct {
    uint64_t serial; /* from job_serial */
    int count;
    uint32_t line_count;
    uint8_t *of_line;
    uint32_t size[CLUSTERS_MAX];
    double hue[CLUSTERS_MAX]; /* CIELAB hue angles, in degrees */
    /* From groups only: each cluster's group, or -1 for the one that pools the smallest groups
     * when there are more than CLUSTERS_MAX. */
    int64_t group[CLUSTERS_MAX];
} Clusters;

/* The average-linkage tree, from which any number of clusters is cut. It is flat bytes in
 * little-endian order, to be stored as they are. The caller frees `bytes`. */
typedef struct {
    uint8_t *bytes;
    size_t size;
} ClusterTree;

bool clusters_grow_tree(const Scene *scene, const View *grid, ClusterTree *tree, Job *job,
                        Error *error);

/* Cuts the tree into `count` clusters, or fewer where the data has no more. A tree that is
 * malformed gives ERROR_DAMAGED. */
Clusters *clusters_cut(const Scene *scene, const View *grid, const ClusterTree *tree, int count,
                       Job *job, Error *error);

/* Clusters from a category for each line, numbered below `group_count`. */
Clusters *clusters_of_groups(const Scene *scene, const View *grid, const uint32_t *group_of_line,
                             uint32_t group_count, Job *job, Error *error);

/* Zeroed, for the caller to fill. NULL when out of memory. */
Clusters *clusters_create(uint32_t line_count);
void clusters_destroy(Clusters *clusters);

#endif
