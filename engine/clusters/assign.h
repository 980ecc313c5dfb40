/* Gives each line to one of the tree's branches. Labels are by line, and CLUSTERS_MAX is none. */
#ifndef ENGINE_CLUSTERS_ASSIGN_H
#define ENGINE_CLUSTERS_ASSIGN_H

#include "engine/clusters/tree.h"

/* How many lines of each cluster pass one cell. */
typedef uint32_t Traffic[CLUSTERS_MAX];

/* Cuts the tree into up to `count` branches that each win some line, and labels the lines of the
 * set, which is on fine cells. `labels` start as none. */
bool assign_by_tree(const TrainingSet *set, const Tree *tree, int count, uint8_t *labels,
                    Error *error);

/* Moves each line, those left out of `set` too, to the cluster under which its path is most
 * likely. The set is on coarse cells. No cluster loses all its lines. */
bool assign_by_likelihood(TrainingSet *set, uint8_t *labels, Error *error);

/* Fills `traffic`, by cell. */
void assign_count_traffic(const TrainingSet *set, const uint8_t *labels, Traffic *traffic);

#endif
