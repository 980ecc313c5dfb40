/* The index of many lines, as further arrays of theirs. It is made again wherever it is absent. */
#ifndef SERVER_STORE_SCENE_INDEX_H
#define SERVER_STORE_SCENE_INDEX_H

#include "engine/geometry/scene.h"
#include "server/store/database.h"
#include "server/store/layout.h"

Array scene_index_array(const Scene *scene, int number);

/* As store_load_index and store_keep_index. */
bool scene_index_load(Database *database, const char *version, int number, SceneArray array,
                      Job *job);
void scene_index_keep(Database *database, const char *version, const Scene *scene, Job *job);

#endif
