#include "engine/anomaly/tracks/kernels.h"

#include "engine/simd/simd.h"

/* atan2, to within 0.004. On the first octant, atan(t) is close to t pi / 4 + 0.273 t (1 - t). */
KERNEL Floats angle_of(Floats x, Floats y) {
    Floats across = floats_abs(x), up = floats_abs(y), zero = floats_of(0);
    Floats t = floats_min(across, up) / floats_max(floats_max(across, up), floats_of(1e-30F));
    Floats angle = t * ((float)M_PI_4 + 0.273F * (1 - t));
    angle = floats_select(floats_less(across, up), (float)M_PI_2 - angle, angle);
    angle = floats_select(floats_less(x, zero), (float)M_PI - angle, angle);
    return floats_select(floats_less(y, zero), -angle, angle);
}

KERNEL void finish_strides(const float *dx, const float *dy, int count, float *heading,
                           float *speed) {
    for (int i = 0; i < count; i += LANES) {
        floats_store(heading + i, angle_of(floats_load(dx + i), floats_load(dy + i)));
        Floats value = floats_load(speed + i);
        Mask known = floats_less(floats_of(0), value);
        Floats logarithm = log2_of(floats_select(known, value, floats_of(1))) * (float)M_LN2;
        floats_store(speed + i, floats_select(known, logarithm, floats_of(NAN)));
    }
}

KERNEL float distance_aside(const float *own, const float *other) {
    float distances[ROUTE_POINTS], sum = 0;
    for (int i = 0; i < ROUTE_POINTS; i += LANES) {
        Floats least = floats_of(INFINITY);
        for (int from = 0; from + 1 < ROUTE_POINTS; from++) {
            const float *x = other + from, *y = x + ROUTE_POINTS;
            float dx = x[1] - x[0], dy = y[1] - y[0], per = 1 / (dx * dx + dy * dy + 1e-6F);
            Floats off_x = floats_load(own + i) - *x,
                   off_y = floats_load(own + ROUTE_POINTS + i) - *y;
            Floats along = floats_clamp((off_x * dx + off_y * dy) * per, 0, 1);
            off_x -= along * dx;
            off_y -= along * dy;
            least = floats_min(off_x * off_x + off_y * off_y, least);
        }
        floats_store(distances + i, floats_sqrt(least));
    }
    for (int i = 0; i < ROUTE_POINTS; i++)
        sum += distances[i];
    return sum / ROUTE_POINTS;
}

const TrackKernels KERNELS(track_kernels) = {finish_strides, distance_aside};
