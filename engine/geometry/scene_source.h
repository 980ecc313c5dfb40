/* Most of the time that a large scene takes to make goes into its index, so a host may store that.
 * It is a few arrays, as they lie in memory. */
#ifndef ENGINE_GEOMETRY_SCENE_SOURCE_H
#define ENGINE_GEOMETRY_SCENE_SOURCE_H

#include <stdbool.h>
#include <stddef.h>

/* Raise the version whenever the arrays' layout changes, or the way that lines are cut into runs.
 */
enum { SCENE_ARRAYS = 2, SCENE_ARRAYS_VERSION = 1 };

typedef struct {
    void *data;
    size_t size;
} SceneArray;

typedef struct {
    /* Fills the array of this number. False if it cannot, for whatever reason. */
    bool (*read)(void *context, int number, SceneArray array);
    void *context;
} SceneSource;

#endif
