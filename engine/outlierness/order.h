/* The order in which the passes of the ranking visit lines. It changes no result. */
#ifndef ENGINE_OUTLIERNESS_ORDER_H
#define ENGINE_OUTLIERNESS_ORDER_H

#include "engine/geometry/scene.h"

/* Fills `lines` with every line of the scene, so that most follow one that takes nearly the same
 * course across `view`, and find the memory under them cached. */
bool order_by_course(const Scene *scene, const View *view, uint32_t *lines, Job *job, Error *error);

#endif
