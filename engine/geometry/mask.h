/* A masked scene shows a range of each line of another scene. It costs a few bytes a run to make,
 * keeps the lines' numbers, and can be drawn and searched like any scene. */
#ifndef ENGINE_GEOMETRY_MASK_H
#define ENGINE_GEOMETRY_MASK_H

#include "engine/geometry/scene.h"

/* `whole` was made from `lines`, is not masked itself, and must outlive the result. `ranges` is by
 * line, and an empty one hides its line. */
Scene *mask_scene(const Scene *whole, const Lines *lines, const PointRange *ranges, Job *job,
                  Error *error);

#endif
