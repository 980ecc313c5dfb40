/* The boxes of a leaf's runs, and their tube. */
#ifndef ENGINE_GEOMETRY_BOUNDS_KERNEL_H
#define ENGINE_GEOMETRY_BOUNDS_KERNEL_H

#include "engine/geometry/points_kernel.h"
#include "engine/geometry/run_keys.h"
#include "engine/geometry/tube.h"

KERNEL INLINE void widen_axis(const double *restrict values, double *restrict lows,
                              double *restrict highs) {
    for (int i = 0; i < RUN_POINTS; i++) {
        lows[i] = min(values[i], lows[i]);
        highs[i] = max(values[i], highs[i]);
    }
}

KERNEL INLINE void find_range(const double *values, double *low, double *high) {
    double lows[4], highs[4];
    for (int i = 0; i < 4; i++) {
        lows[i] = min(min(values[i], values[i + 4]), min(values[i + 8], values[i + 12]));
        highs[i] = max(max(values[i], values[i + 4]), max(values[i + 8], values[i + 12]));
    }
    *low = min(min(lows[0], lows[1]), min(lows[2], lows[3]));
    *high = max(max(highs[0], highs[1]), max(highs[2], highs[3]));
}

KERNEL Box box_of_run(const Scene *scene, uint32_t run) {
    RunPoints points;
    Box box;
    load_points(scene, run, &points);
    find_range(points.x, &box.x0, &box.x1);
    find_range(points.y, &box.y0, &box.y1);
    return box;
}

/* Of `count` runs, which `following` more come after. */
KERNEL void bound_runs(const Scene *scene, const Likeness *runs, int count, size_t following,
                       Box *boxes, TubeBounds *tube) {
    enum { AHEAD = 6 };
    for (int i = 0; i < RUN_POINTS; i++) {
        tube->x0[i] = tube->y0[i] = INFINITY;
        tube->x1[i] = tube->y1[i] = -INFINITY;
    }
    for (int i = 0; i < count; i++) {
        if (following + (size_t)(count - i) > 2 * AHEAD) {
            __builtin_prefetch(&scene->runs[runs[i + 2 * AHEAD].run]);
            runs_prefetch_points(scene, runs[i + AHEAD].run);
        }
        RunPoints points;
        load_points(scene, runs[i].run, &points);
        widen_axis(points.x, tube->x0, tube->x1);
        widen_axis(points.y, tube->y0, tube->y1);
        find_range(points.x, &boxes[i].x0, &boxes[i].x1);
        find_range(points.y, &boxes[i].y0, &boxes[i].y1);
    }
}

#endif
