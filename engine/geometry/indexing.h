/* Puts a scene's runs into its index, with tubes around them where its lines are many. */
#ifndef ENGINE_GEOMETRY_INDEXING_H
#define ENGINE_GEOMETRY_INDEXING_H

#include "engine/geometry/runs.h"
#include "engine/geometry/scene_source.h"

/* `source` may be NULL. */
bool indexing_make(Scene *scene, const SceneSource *source, Job *job, Error *error);

SceneArray indexing_array(const Scene *scene, int number);
size_t indexing_tube_count(size_t runs);

#endif
