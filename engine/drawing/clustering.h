/* The cluster of each line, for single-hue colouring. Here clusters are numbered from 0, largest
 * first; users see them numbered from 1. */
#ifndef ENGINE_DRAWING_CLUSTERING_H
#define ENGINE_DRAWING_CLUSTERING_H

#include <stdint.h>

enum { CLUSTERS_MAX = 16 };

/* Immutable once filled. */
typedef struct {
    uint64_t serial; /* from serial_next */
    int count;
    uint32_t line_count;
    uint8_t *of_line;
    uint32_t size[CLUSTERS_MAX];
    double hue[CLUSTERS_MAX]; /* CIELAB hue angles, in degrees */
    /* From groups only: each cluster's group, or -1 for the one that pools the smallest groups
     * when there are more than CLUSTERS_MAX. */
    int64_t group[CLUSTERS_MAX];
} Clusters;

/* Zeroed, for the caller to fill. NULL when out of memory. */
Clusters *clusters_create(uint32_t line_count);
void clusters_destroy(Clusters *clusters);

#endif
