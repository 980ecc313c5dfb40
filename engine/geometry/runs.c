#include "engine/geometry/runs.h"

#include <float.h>
#include <math.h>

/* Far enough outside `value` that rounding to a float cannot come back inside. */
static float beyond(double value, double direction) {
    double moved = value + direction * (fabs(value) * 0x1p-22 + FLT_MIN);
    return fabs(moved) <= FLT_MAX ? (float)moved : moved > 0 ? INFINITY : -INFINITY;
}

IndexBox runs_index_box(const Scene *scene, Box box) {
    Point origin = scene->origin;
    return (IndexBox){beyond(box.x0 - origin.x, -1), beyond(box.y0 - origin.y, -1),
                      beyond(box.x1 - origin.x, 1), beyond(box.y1 - origin.y, 1)};
}
