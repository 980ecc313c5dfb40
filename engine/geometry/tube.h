/* A tube holds the runs of one leaf of the index. It is a box around their first points, one around
 * their second, and so on, so each segment lies between one box and the next. Where lines are many,
 * the runs of a leaf are alike, and the tube is far tighter than a box around them all. */
#ifndef ENGINE_GEOMETRY_TUBE_H
#define ENGINE_GEOMETRY_TUBE_H

#include "engine/geometry/runs.h"

/* In the index's terms. The last box is repeated, as in RunPoints. */
typedef struct Tube {
    float x0[RUN_POINTS], y0[RUN_POINTS], x1[RUN_POINTS], y1[RUN_POINTS];
} Tube;

/* The same in projected coordinates, while it is being made. */
typedef struct {
    _Alignas(64) double x0[RUN_POINTS];
    double y0[RUN_POINTS], x1[RUN_POINTS], y1[RUN_POINTS];
} TubeBounds;

#endif
