/* From a run's points in the user's units to projected and packed ones. Points are held only once,
 * so this happens whenever they are drawn. The loops have fixed lengths and no branches, and the
 * compiler turns them into vector code. They agree with view_project_y to 13 digits. */
#ifndef ENGINE_GEOMETRY_POINTS_KERNEL_H
#define ENGINE_GEOMETRY_POINTS_KERNEL_H

#include "engine/base/minmax.h"
#include "engine/geometry/entry.h"
#include "engine/geometry/longitude.h"
#include "engine/geometry/window.h"
#include "engine/simd/simd.h"

KERNEL INLINE uint64_t double_bits(double value) {
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

KERNEL INLINE double double_of(uint64_t bits) {
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

/* For each x, the sum of terms[k] * x^k. The even and odd terms are summed apart, which halves
 * the wait for each step. `count` is even. */
KERNEL INLINE void polynomial(const double *terms, int count, const double *restrict x,
                              double *restrict sums) {
    for (int i = 0; i < RUN_POINTS; i++) {
        double square = x[i] * x[i], even = terms[count - 2], odd = terms[count - 1];
#pragma GCC unroll 4
        for (int k = count - 4; k >= 0; k -= 2) {
            even = even * square + terms[k];
            odd = odd * square + terms[k + 1];
        }
        sums[i] = even + odd * x[i];
    }
}

/* The natural logarithms of positive, normal numbers, times `scale`, in the way of log2_of. */
KERNEL INLINE void scaled_logs(double *values, double scale) {
    static const double SERIES[] = {2,        2.0 / 3,  2.0 / 5,  2.0 / 7,  2.0 / 9,
                                    2.0 / 11, 2.0 / 13, 2.0 / 15, 2.0 / 17, 2.0 / 19};
    const uint64_t root_half = double_bits(M_SQRT1_2), fraction = (UINT64_C(1) << 52) - 1;
    double z[RUN_POINTS], squares[RUN_POINTS], series[RUN_POINTS];
    for (int i = 0; i < RUN_POINTS; i++) {
        uint64_t shifted = double_bits(values[i]) + (double_bits(1) - root_half);
        double m = double_of((shifted & fraction) + root_half);
        values[i] = double_of(shifted >> 52 | double_bits(0x1p52)) - (0x1p52 + 1023);
        z[i] = (m - 1) / (m + 1);
        squares[i] = z[i] * z[i];
    }
    polynomial(SERIES, 10, squares, series);
    for (int i = 0; i < RUN_POINTS; i++)
        values[i] = (values[i] * M_LN2 + z[i] * series[i]) * scale;
}

/* ln tan(45 degrees + h), where h is half the latitude. */
KERNEL INLINE void project_mercator(double *y) {
    static const double SINE[] = {1,
                                  -1.0 / 6,
                                  1.0 / 120,
                                  -1.0 / 5040,
                                  1.0 / 362880,
                                  -1.0 / 39916800,
                                  1.0 / 6227020800,
                                  -1.0 / 1307674368000};
    static const double COSINE[] = {
        1,           -1.0 / 2,       1.0 / 24,        -1.0 / 720,
        1.0 / 40320, -1.0 / 3628800, 1.0 / 479001600, -1.0 / 87178291200};
    double squares[RUN_POINTS], sines[RUN_POINTS], cosines[RUN_POINTS];
    for (int i = 0; i < RUN_POINTS; i++) {
        y[i] *= M_PI / 360;
        squares[i] = y[i] * y[i];
    }
    polynomial(SINE, 8, squares, sines);
    polynomial(COSINE, 8, squares, cosines);
    for (int i = 0; i < RUN_POINTS; i++)
        y[i] = (cosines[i] + y[i] * sines[i]) / (cosines[i] - y[i] * sines[i]);
    scaled_logs(y, 180 / M_PI);
}

/* Whether the formulas above hold for all of them. */
KERNEL INLINE bool all_within(const double *y, double low, double high) {
    int64_t outside = 0;
    for (int i = 0; i < RUN_POINTS; i++)
        outside |= (int64_t)(double_bits(y[i] - low) | double_bits(high - y[i]));
    return outside >= 0;
}

KERNEL INLINE void project(Projection projection, double *y) {
    const double low = projection == PROJECTION_MERCATOR ? -89 : 1e-300;
    const double high = projection == PROJECTION_MERCATOR ? 89 : 1e300;
    double given[RUN_POINTS];
    bool is_usual = all_within(y, low, high);
    for (int i = 0; !is_usual && i < RUN_POINTS; i++) {
        given[i] = y[i];
        y[i] = clamp(y[i], low, high);
    }
    if (projection == PROJECTION_MERCATOR)
        project_mercator(y);
    else
        scaled_logs(y, M_LOG10E);
    for (int i = 0; !is_usual && i < RUN_POINTS; i++)
        if (given[i] < low || given[i] > high)
            y[i] = view_project_y(projection, given[i]);
}

/* Copies the values up to `last`, and repeats that one. `from` has RUN_POINTS. */
KERNEL INLINE void copy_padded(const double *restrict from, int last, double *restrict to) {
    static const int64_t KEEP[2 * RUN_POINTS] = {-1, -1, -1, -1, -1, -1, -1, -1,
                                                 -1, -1, -1, -1, -1, -1, -1, -1};
    const int64_t *keep = KEEP + RUN_SEGMENTS - last;
    uint64_t padding = double_bits(from[last]);
    for (int i = 0; i < RUN_POINTS; i++)
        to[i] = double_of((double_bits(from[i]) & keep[i]) | (padding & ~keep[i]));
}

KERNEL INLINE void load_points(const Scene *scene, uint32_t number, RunPoints *points) {
    const Run run = scene->runs[number];
    const double *x = scene->x + run.first, *y = scene->y + run.first;
    if (scene->point_count - run.first >= RUN_POINTS) {
        copy_padded(x, run.count, points->x);
        copy_padded(y, run.count, points->y);
    } else {
        for (int i = 0; i < RUN_POINTS; i++) {
            points->x[i] = x[min(i, run.count)];
            points->y[i] = y[min(i, run.count)];
        }
    }
    for (int i = 0; run.wraps && i < RUN_POINTS; i++)
        points->x[i] = longitude_wrap(points->x[i]) + (i >= run.count ? 360.0 * run.turns : 0);
    if (scene->projection != PROJECTION_LINEAR)
        project(scene->projection, points->y);
    points->x[RUN_POINTS] = points->x[RUN_SEGMENTS];
    points->y[RUN_POINTS] = points->y[RUN_SEGMENTS];
}

KERNEL INLINE void pack_axis(const double *restrict values, double origin, double step,
                             int32_t *restrict packed) {
    const double per_step = 1 / step;
    /* The sum rounds to a whole number, which its lowest bits then hold. */
    for (int i = 0; i < RUN_POINTS; i++)
        packed[i] = (int32_t)(uint32_t)double_bits((values[i] - origin) * per_step + 0x1.8p52);
}

KERNEL void pack_run(const Scene *scene, uint32_t run, PackedRun *packed) {
    RunPoints points;
    load_points(scene, run, &points);
    pack_axis(points.x, scene->grid_origin.x, scene->grid_step.x, packed->x);
    pack_axis(points.y, scene->grid_origin.y, scene->grid_step.y, packed->y);
}

KERNEL void load_run(const Scene *scene, uint32_t run, RunPoints *points) {
    load_points(scene, run, points);
}

KERNEL void load_window_run(const Window *window, uint64_t entry, WindowRun *run) {
    if (window->packed) {
        PackedRun packed;
        pack_run(window->scene, entry_run(entry), &packed);
        for (int i = 0; i < RUN_POINTS; i++)
            run->points[i] = (Point){packed.x[i], packed.y[i]};
    } else {
        RunPoints exact;
        load_run(window->scene, entry_run(entry), &exact);
        for (int i = 0; i < RUN_POINTS; i++)
            run->points[i] = (Point){exact.x[i], exact.y[i]};
    }
    run->across = window->packed ? window_packed_axis(window, entry_copy(entry))
                                 : window_copy_axis(window, entry_copy(entry));
    run->down = window->packed ? window->packed_y : window->y;
}

#endif
