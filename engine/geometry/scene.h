/* Lines made ready for drawing: projected, cut into runs of segments, and indexed in space. */
#ifndef ENGINE_GEOMETRY_SCENE_H
#define ENGINE_GEOMETRY_SCENE_H

#include "engine/base/job.h"
#include "engine/geometry/lines.h"
#include "engine/geometry/view.h"

/* Immutable, so any number of threads may use it at once. */
typedef struct Scene Scene;

/* Copies what it needs: `lines` may be freed afterwards. */
Scene *scene_create(const Lines *lines, Projection projection, Job *job, Error *error);

/* The same, but where it would copy the points unchanged it borrows them. It may move x and y to
 * give them some room at the end. Afterwards `lines` must outlive it, and stay as they are. */
Scene *scene_create_over(Lines *lines, Projection projection, Job *job, Error *error);
void scene_destroy(Scene *scene);

uint32_t scene_line_count(const Scene *scene);
size_t scene_bytes(const Scene *scene);

/* Upper bounds for lines with this many points and parts: on the boxes in the index, and on
 * scene_bytes, which is also the most that scene_create takes. */
size_t scene_most_runs(uint64_t point_count, uint32_t part_count);
size_t scene_estimate(uint64_t point_count, uint32_t part_count);

#endif
