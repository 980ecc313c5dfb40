/* Grows the tree of clusters. */
#ifndef ENGINE_CLUSTERS_LINKAGE_H
#define ENGINE_CLUSTERS_LINKAGE_H

#include "engine/clusters/tree.h"

/* `tree` starts zeroed, and `set` is on fine cells. */
bool linkage_grow(const TrainingSet *set, Tree *tree, Error *error);

/* About the most memory that it takes. */
size_t linkage_bytes(void);

#endif
