/* The passes over the pixels of an Estimate. sampling.h says what it is. */
#ifndef ENGINE_DENSITY_SAMPLING_KERNEL_H
#define ENGINE_DENSITY_SAMPLING_KERNEL_H

#include "engine/density/estimate.h"
#include "engine/simd/simd.h"

/* However little its error would show, a pixel is never settled by fewer lines. */
enum { LEAST_LINES = 8 };

/* Adds the round's sums of one cluster to the pixels that are open. `weights` is NULL for counts,
 * and has a stride of one more.
 */
KERNEL void add_to_open(const float *weights, int cluster, Estimate *estimate) {
    int32_t(*sums)[PLANE_ROOM] = estimate->sums;
    float *density = estimate->density[cluster];
    for (int y = 0, stride = estimate->stride; y < estimate->height; y++)
        for (int at = y * stride; at < (y + 1) * stride; at += LANES) {
            Mask open = ints_equal(ints_load(estimate->factor + at), ints_of(0));
            Floats added = weights ? floats_load(weights + at + y)
                                   : to_floats(ints_load(estimate->of_round[SUM_COUNT] + at));
            if (!mask_bits(open) ||
                (!weights && !mask_bits(open & floats_less(floats_of(0), added))))
                continue;
            floats_store(density + at,
                         floats_load(density + at) + floats_select(open, added, floats_of(0)));
#pragma GCC unroll 5
            for (int kind = 0; kind < SUM_KINDS; kind++)
                ints_store(
                    sums[kind] + at,
                    ints_load(sums[kind] + at) +
                        ints_select(open, ints_load(estimate->of_round[kind] + at), ints_of(0)));
        }
}

/* A density at a share r of the peak has the level r^e, and a relative error in it moves the level
 * by e r^e times as much. This is about the square of the most that can be, for the exponents from
 * 0.3 to 1 among which a scale chooses. */
KERNEL Floats squared_sensitivity(Floats share) {
    share = floats_min(share, floats_of(1));
    return floats_max(share * share, floats_sqrt(share) * 0.068F);
}

/* Whether the densest cluster, which gives the hue, leads the next by four standard errors. */
KERNEL Mask hue_is_clear(const Estimate *estimate, int at, Floats lines) {
    Floats first = floats_of(0), second = first, all = first;
    for (uint32_t left = estimate->clusters; left; left &= left - 1) {
        Floats density = floats_load(estimate->density[__builtin_ctz(left)] + at);
        second = floats_max(second, floats_min(first, density));
        first = floats_max(first, density);
        all += density;
    }
    return floats_less(16 * (first + second) * all, (first - second) * (first - second) * lines);
}

/* Settles the pixels that have lines enough, and notes those that stay open. False if none does. */
KERNEL bool settle_pixels(const Settling *shared, Estimate *estimate) {
    const Settling settling = *shared;
    const float least = settling.factor > 1 ? LEAST_LINES : 0;
    const int32_t *counts = estimate->sums[SUM_COUNT];
    unsigned any_open = 0;
    for (int y = 0, stride = estimate->stride; y < estimate->height; y++)
        for (int x = 0; x < stride; x += OPEN_STEP) {
            unsigned open = 0;
            for (int i = 0, at = y * stride + x; i < OPEN_STEP; i += LANES, at += LANES) {
                Ints factor = ints_load(estimate->factor + at);
                Floats lines = to_floats(ints_load(counts + at));
                Mask was_open = ints_equal(factor, ints_of(0));
                Mask enough = was_open & floats_at_most(floats_of(least), lines);
                if (mask_bits(enough)) {
                    enough &= floats_at_most(squared_sensitivity(lines * settling.share_per_line) *
                                                 settling.lines_at_peak,
                                             lines);
                    if (settling.by_cluster)
                        enough &= hue_is_clear(estimate, at, lines);
                    ints_store(estimate->factor + at,
                               ints_select(enough, ints_of(settling.factor), factor));
                }
                open |=
                    mask_bits(was_open & mask_not(enough) & first_lanes(estimate->width - x - i))
                    << i;
            }
            estimate->open.columns[x / OPEN_STEP][y] = (int32_t)open;
            any_open |= open;
        }
    return any_open;
}

/* Divides each pixel's sums by its p. */
KERNEL void scale_up(Estimate *estimate) {
    int32_t(*sums)[PLANE_ROOM] = estimate->sums;
    for (int at = 0, end = estimate->stride * estimate->height; at < end; at += LANES) {
        Ints factor = ints_load(estimate->factor + at);
        for (int kind = SUM_COS; kind < SUM_KINDS; kind++)
            ints_store(sums[kind] + at, ints_load(sums[kind] + at) * factor);
        for (uint32_t left = estimate->clusters; left; left &= left - 1) {
            float *density = estimate->density[__builtin_ctz(left)] + at;
            floats_store(density, floats_load(density) * to_floats(factor));
        }
    }
}

#endif
