/* Kernels in plain C whose loops have fixed lengths, so that the compiler turns them into vector
 * code for whichever instruction set they are inlined into. */
#ifndef ENGINE_OUTLIERNESS_KERNELS_PLAIN_H
#define ENGINE_OUTLIERNESS_KERNELS_PLAIN_H

#include "engine/base/minmax.h"
#include "engine/outlierness/patches.h"
#include "engine/simd/dispatch.h"

#include <math.h>
#include <string.h>

#define KERNEL static inline __attribute__((always_inline))

/* How many items the loops take at once. */
enum { LOOP_LANES = MAX_LANES };

KERNEL uint32_t orientation_of(float tx, float ty) {
    /* cos((k + 1/2) pi / 16): where one orientation of the first quadrant gives way to the next */
    float along = fabsf(tx);
    uint32_t steps = (uint32_t)(along < 0.99518473F) + (along < 0.95694034F) +
                     (along < 0.88192126F) + (along < 0.77301045F) + (along < 0.63439328F) +
                     (along < 0.47139674F) + (along < 0.29028468F) + (along < 0.09801714F);
    uint32_t mirror = -(uint32_t)(tx * ty < 0), none = -(uint32_t)(along + fabsf(ty) == 0);
    uint32_t orientation = ((steps ^ mirror) - mirror) % ORIENTATIONS;
    return (orientation & ~none) | (ORIENTATION_NONE & none);
}

KERNEL void plain_orient(const float *restrict tx, const float *restrict ty, size_t count,
                         uint32_t *restrict labels) {
    for (size_t first = 0; first < count; first += LOOP_LANES)
        for (size_t i = 0; i < LOOP_LANES; i++)
            labels[first + i] = orientation_of(tx[first + i], ty[first + i]) << 24;
}

/* The least and greatest coordinates seen in each lane, and its pixels without a direction. */
typedef struct {
    int32_t x0[LOOP_LANES], y0[LOOP_LANES], x1[LOOP_LANES], y1[LOOP_LANES];
    uint32_t still[LOOP_LANES];
} LaneBounds;

KERNEL void bound_lanes(const PackedPixel *restrict pixels, size_t lanes,
                        LaneBounds *restrict bounds) {
    for (size_t i = 0; i < lanes; i++) {
        int32_t x = (int32_t)pixel_x(pixels[i]), y = (int32_t)pixel_y(pixels[i]);
        bounds->x0[i] = min(x, bounds->x0[i]);
        bounds->y0[i] = min(y, bounds->y0[i]);
        bounds->x1[i] = max(x, bounds->x1[i]);
        bounds->y1[i] = max(y, bounds->y1[i]);
        bounds->still[i] += pixel_orientation(pixels[i]) == ORIENTATION_NONE;
    }
}

KERNEL PixelSummary plain_summarise(const PackedPixel *pixels, size_t count) {
    LaneBounds bounds = {0};
    for (int i = 0; i < LOOP_LANES; i++)
        bounds.x0[i] = bounds.y0[i] = UINT16_MAX;
    size_t next = 0;
    for (; next + LOOP_LANES <= count; next += LOOP_LANES)
        bound_lanes(pixels + next, LOOP_LANES, &bounds);
    bound_lanes(pixels + next, count - next, &bounds);
    int32_t x0 = UINT16_MAX, y0 = UINT16_MAX, x1 = 0, y1 = 0;
    uint32_t still = 0;
    for (int i = 0; i < LOOP_LANES; i++) {
        x0 = min(bounds.x0[i], x0);
        y0 = min(bounds.y0[i], y0);
        x1 = max(bounds.x1[i], x1);
        y1 = max(bounds.y1[i], y1);
        still += bounds.still[i];
    }
    return (PixelSummary){
        (uint32_t)count, still, {(uint16_t)x0, (uint16_t)y0, (uint16_t)x1, (uint16_t)y1}};
}

KERNEL uint32_t word_of(PackedPixel pixel, uint32_t right, uint32_t down, uint32_t stride) {
    uint32_t x = pixel_x(pixel) + right, y = pixel_y(pixel) + down;
    return (y / PATCH_HEIGHT * stride + x / PATCH_WIDTH) * PATCH_WORDS +
           pixel_orientation(pixel) * PATCH_PIXELS + y % PATCH_HEIGHT * PATCH_WIDTH +
           x % PATCH_WIDTH;
}

KERNEL void plain_locate(const PackedPixel *restrict pixels, size_t count, uint32_t right,
                         uint32_t down, uint32_t stride, uint32_t *restrict words) {
    size_t first = 0;
    for (; first + LOOP_LANES <= count; first += LOOP_LANES)
        for (size_t i = 0; i < LOOP_LANES; i++)
            words[first + i] = word_of(pixels[first + i], right, down, stride);
    for (; first < count; first++)
        words[first] = word_of(pixels[first], right, down, stride);
}

/* Adds the weights of orientation `from` to the agreement with every orientation. */
KERNEL void spread(float sums[ORIENTATIONS][PATCH_PIXELS], const uint32_t *weights, float unit,
                   int from, const float *cosines) {
    uint32_t any = 0;
    for (int i = 0; i < PATCH_PIXELS; i++)
        any |= weights[i];
    if (!any)
        return;
    float scaled[PATCH_PIXELS];
    for (int i = 0; i < PATCH_PIXELS; i++)
        scaled[i] = (float)weights[i] * unit;
    for (int to = 0; to < ORIENTATIONS; to++) {
        float cosine = cosines[(to + ORIENTATIONS - from) % ORIENTATIONS];
        for (int i = 0; i < PATCH_PIXELS; i++)
            sums[to][i] += cosine * scaled[i];
    }
}

KERNEL int plain_settle(PatchSums *patch, const PatchSums *carries, const float *cosines) {
    uint32_t any = 0;
    for (int k = 0; k < ORIENTATIONS; k++)
        for (int i = 0; i < PATCH_PIXELS; i++)
            any |= patch->weight[k][i];
    if (!any && !carries)
        return 0;
    float sums[ORIENTATIONS][PATCH_PIXELS] = {0}, most[PATCH_PIXELS] = {0}, largest = 0;
    for (int from = 0; from < ORIENTATIONS; from++) {
        spread(sums, patch->weight[from], 1, from, cosines);
        if (carries)
            spread(sums, carries->weight[from], 0x1p32F, from, cosines);
    }
    for (int to = 0; to < ORIENTATIONS; to++)
        for (int i = 0; i < PATCH_PIXELS; i++)
            most[i] = max(sums[to][i], most[i]);
    for (int i = 0; i < PATCH_PIXELS; i++)
        largest = max(most[i], largest);
    int shift = 64 - __builtin_clzll((uint64_t)largest | INT16_MAX) - 15;
    float scale = 1 / (float)(UINT64_C(1) << shift);
    for (int to = 0; to < ORIENTATIONS; to++)
        for (int i = 0; i < PATCH_PIXELS; i++)
            patch->agreement[to].at[i] = (uint16_t)(int32_t)(sums[to][i] * scale);
    patch->agreement[ORIENTATION_NONE] = (Patch){0};
    return shift;
}

KERNEL void raise_patch(Patch *restrict patch, const Patch *restrict keys, uint16_t orientation) {
    for (int i = 0; i < PATCH_PIXELS; i++) {
        uint16_t key = keys->at[i] | orientation;
        patch->at[i] = max(key, patch->at[i]);
    }
}

KERNEL void plain_stamp(Patch *band, size_t stride, const Disc *disc, const PackedPixel *pixels,
                        size_t count) {
    size_t columns = (size_t)disc->columns, rows = (size_t)disc->rows;
    for (size_t i = 0; i < count; i++) {
        Patch *corner = band + patch_of(pixels[i], stride);
        const Patch *keys = disc->patches + place_in_patch(pixels[i]) * rows * columns;
        for (size_t row = 0; row < rows; row++)
            for (size_t column = 0; column < columns; column++)
                raise_patch(corner + row * stride + column, keys++,
                            (uint16_t)pixel_orientation(pixels[i]));
    }
}

/* Goes on from pixel `next`, with `runs` found so far. */
KERNEL size_t plain_split(const PackedPixel *pixels, size_t next, size_t count, PackedPixel mask,
                          uint32_t *starts, size_t runs) {
    starts[0] = 0;
    for (size_t i = next; i < count; i++) {
        starts[runs] = (uint32_t)i;
        runs += ((pixels[i] ^ pixels[i - 1]) & mask) != 0;
    }
    starts[runs] = (uint32_t)count;
    return runs;
}

#endif
