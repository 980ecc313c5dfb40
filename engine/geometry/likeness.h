/* Orders runs so that those which take the same course lie together: the order of a k-d tree over
 * three points of each. It decides only how quick the index is, never a result. */
#ifndef ENGINE_GEOMETRY_LIKENESS_H
#define ENGINE_GEOMETRY_LIKENESS_H

#include "engine/geometry/runs.h"

enum { LIKENESS_KEYS = 6 };

typedef struct {
    float keys[LIKENESS_KEYS];
    uint32_t run, line;
} Likeness;

/* One for each run, for aligned_destroy. Each leaf's worth, and each larger power of two, is a cell
 * of the tree. Making it takes twice its memory. */
Likeness *likeness_order(const Scene *scene, Job *job, Error *error);

#endif
