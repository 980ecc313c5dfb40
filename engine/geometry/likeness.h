/* Orders runs so that those which take the same course lie together: the order of a k-d tree over
 * their keys. It decides only how quick the index is, never a result. */
#ifndef ENGINE_GEOMETRY_LIKENESS_H
#define ENGINE_GEOMETRY_LIKENESS_H

#include "engine/geometry/run_keys.h"

/* One for each run, for aligned_destroy. Each leaf's worth, and each larger power of two, is a cell
 * of the tree. Making it takes twice its memory. */
Likeness *likeness_order(const Scene *scene, Job *job, Error *error);

#endif
