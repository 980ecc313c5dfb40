/* The tree of clusters, as it is kept between requests. */
#ifndef ENGINE_CLUSTERS_STORED_TREE_H
#define ENGINE_CLUSTERS_STORED_TREE_H

#include <stddef.h>
#include <stdint.h>

/* Raise it whenever the same lines would get another tree or other clusters. */
enum { CLUSTERS_METHOD_VERSION = 1 };

/* The average-linkage tree, from which any number of clusters is cut. It is flat bytes in
 * little-endian order, to be stored as they are. The caller frees `bytes`. */
typedef struct {
    uint8_t *bytes;
    size_t size;
} ClusterTree;

#endif
