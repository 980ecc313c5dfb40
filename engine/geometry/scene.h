/* Lines made ready for drawing: cut into runs of segments, and indexed in space. */
#ifndef ENGINE_GEOMETRY_SCENE_H
#define ENGINE_GEOMETRY_SCENE_H

#include "engine/base/job.h"
#include "engine/geometry/lines.h"
#include "engine/geometry/scene_source.h"
#include "engine/geometry/view.h"

/* Immutable, so any number of threads may use it at once. */
typedef struct Scene Scene;

/* It borrows the points, which must outlive it and stay as they are. */
Scene *scene_create(const Lines *lines, Projection projection, Job *job, Error *error);
/* The same, but it takes its index from `source` if that has one. */
Scene *scene_restore(const Lines *lines, Projection projection, const SceneSource *source, Job *job,
                     Error *error);

/* To be stored, and not changed. Its size is 0 where the scene is too small for that to pay. */
SceneArray scene_array(const Scene *scene, int number);

void scene_destroy(Scene *scene);

uint64_t scene_serial(const Scene *scene);
uint32_t scene_line_count(const Scene *scene);
size_t scene_bytes(const Scene *scene);

/* Upper bounds for lines with this many points and parts: on the boxes in the index, and on
 * scene_bytes, which is also about the most that scene_create takes. */
size_t scene_most_runs(uint64_t point_count, uint32_t part_count);
size_t scene_estimate(uint64_t point_count, uint32_t part_count);

#endif
