/* Gives each line to one of the tree's branches. Labels are by line, and CLUSTERS_MAX is none. */
#ifndef ENGINE_CLUSTERS_ASSIGN_H
#define ENGINE_CLUSTERS_ASSIGN_H

#include "engine/clusters/tree.h"

/* How many lines of each cluster pass one cell. */
typedef uint32_t Traffic[CLUSTERS_MAX];

/* Cuts the tree into up to `count` branches that each win some line, and labels the courses, which
 * are on fine cells. `labels` start as none. */
bool assign_by_tree(const Courses *courses, const Tree *tree, int count, uint8_t *labels,
                    Error *error);

/* Moves each line, those left out of `courses` too, to the cluster under which its path is most
 * likely. The courses are on coarse cells. No cluster loses all its lines. */
bool assign_by_likelihood(Courses *courses, uint8_t *labels, Error *error);

/* Fills `traffic`, by cell. */
void assign_count_traffic(const Courses *courses, const uint8_t *labels, Traffic *traffic);

#endif
