/* The contributing line c(x, y) and the high-frequency normal n_high over one block. */
#ifndef ENGINE_NORMALS_CONTRIBUTOR_BLOCK_H
#define ENGINE_NORMALS_CONTRIBUTOR_BLOCK_H

#include "engine/drawing/layer.h"

/* A key is a line's priority (selection.h) above four bits for its cluster, so the lowest key wins.
 */
enum { KEY_CLUSTER_BITS = 4, KEY_NONE = INT32_MAX };
_Static_assert(CLUSTERS_MAX == 1 << KEY_CLUSTER_BITS, "a key holds any cluster");

typedef struct {
    int32_t key[BLOCK][BLOCK]; /* KEY_NONE outside every footprint */
    /* The ridge that the contributor's influence field makes. Bytes from the lowest: the downhill
     * slope's x and y, with 127 for the steepest of a ridge; then the line's direction, x and y, of
     * length 127. y is down. */
    int32_t ridge[BLOCK][BLOCK];
} ContributorBlock;

#endif
