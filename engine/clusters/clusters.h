/* Finds clusters of lines, for the single-hue colouring of section 3.5. */
#ifndef ENGINE_CLUSTERS_CLUSTERS_H
#define ENGINE_CLUSTERS_CLUSTERS_H

#include "engine/clusters/stored_tree.h"
#include "engine/drawing/clustering.h"
#include "engine/geometry/scene.h"

bool clusters_grow_tree(const Scene *scene, const View *grid, ClusterTree *tree, Job *job,
                        Error *error);

/* Cuts the tree into `count` clusters, or fewer where the data has no more. A tree that is
 * malformed gives ERROR_DAMAGED. */
Clusters *clusters_cut(const Scene *scene, const View *grid, const ClusterTree *tree, int count,
                       Job *job, Error *error);

/* Clusters from a category for each line, numbered below `group_count`. */
Clusters *clusters_of_groups(const Scene *scene, const View *grid, const uint32_t *group_of_line,
                             uint32_t group_count, Job *job, Error *error);

/* About the most memory that any of these takes, on a job with this many slots. */
size_t clusters_bytes(uint32_t line_count, const View *grid, int slots);

#endif
