/* A tube holds the runs of one leaf of the index. It is a box around their first points, one around
 * their second, and so on, so each segment lies between one box and the next. Where lines are many,
 * the runs of a leaf are alike, and the tube is far tighter than a box around them all. */
#ifndef ENGINE_GEOMETRY_TUBE_H
#define ENGINE_GEOMETRY_TUBE_H

#include "engine/geometry/runs.h"

enum { TUBE_STEPS = 0xffff };

/* In the index's terms. The last box is repeated, as in RunPoints. An edge is a number of steps
 * across `bounds`, with the lower one in the lower half of the word. */
typedef struct Tube {
    IndexBox bounds;
    int32_t x[RUN_POINTS], y[RUN_POINTS];
} Tube;

Tube tube_of_boxes(const IndexBox *boxes);

/* They hold those that it was made from, but may be NaN where those were infinite. */
void tube_boxes(const Tube *tube, Box *boxes);

/* A tube in projected coordinates, while it is being made. */
typedef struct {
    _Alignas(64) double x0[RUN_POINTS];
    double y0[RUN_POINTS], x1[RUN_POINTS], y1[RUN_POINTS];
} TubeBounds;

#endif
