/* What runs are ordered by. likeness.h has the order. */
#ifndef ENGINE_GEOMETRY_RUN_KEYS_H
#define ENGINE_GEOMETRY_RUN_KEYS_H

#include "engine/geometry/runs.h"

enum { LIKENESS_KEYS = 6 };

/* The keys are x and y in turn. In a scene with tubes they are three points of the run. In any
 * other they are its box, which then need not be found again. */
typedef struct {
    union {
        float keys[LIKENESS_KEYS];
        IndexBox box;
    };
    uint32_t run, line;
} Likeness;

#endif
