/* The Gaussian N_h of Eq. 1 and 2, applied to all lines at once as a separable blur of their sums.
 */
#ifndef ENGINE_DENSITY_BLUR_KERNEL_H
#define ENGINE_DENSITY_BLUR_KERNEL_H

#include "engine/density/sums.h"
#include "engine/simd/simd.h"

KERNEL Floats load_sample(const float *from, bool integers) {
    return integers ? to_floats(ints_load((const int32_t *)from)) : floats_load(from);
}

KERNEL INLINE void blur_line(const float *from, bool integers, int step, const float *weights,
                             int radius, float *to, int width) {
    for (int x = 0; x < width; x += LANES) {
        Floats sum = load_sample(from + x, integers) * weights[0];
        for (int i = 1; i <= radius; i++)
            sum += (load_sample(from + x - i * step, integers) +
                    load_sample(from + x + i * step, integers)) *
                   weights[i];
        floats_store(to + x, sum);
    }
}

/* The second pass trails the first by a row, as an unaligned load stalls on recent stores. */
KERNEL INLINE void blur_plane(const Blur *shared, bool integers, int radius) {
    const Blur blur = *shared;
    const Taps taps = *blur.taps;
    _Alignas(64) float rows[2][PLANE_ROOM / MAX_SIDE / MAX_LANES * MAX_LANES + 2 * MAX_LANES];
    /* The last vector of the second pass reads past the end of the first. */
    int written = (blur.width + 2 * radius + LANES - 1) / LANES * LANES;
    floats_store(rows[0] + written, floats_of(0));
    floats_store(rows[1] + written, floats_of(0));
    for (int y = 0; y <= blur.height; y++) {
        if (y < blur.height)
            blur_line((const float *)blur.from + y * blur.from_stride - radius, integers,
                      blur.from_stride, taps.weights, radius, rows[y & 1], blur.width + 2 * radius);
        if (y > 0)
            blur_line(rows[~y & 1] + radius, false, 1, taps.weights, radius,
                      blur.to + (y - 1) * DENSITY_STRIDE, blur.width);
    }
}

KERNEL void blur_any(const Blur *blur) {
    if (blur->integers && blur->taps->radius == 1)
        blur_plane(blur, true, 1); /* the default, with its loops unrolled */
    else
        blur_plane(blur, blur->integers, blur->taps->radius);
}

#endif
