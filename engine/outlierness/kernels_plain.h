/* Kernels in plain C whose loops have fixed lengths, so that the compiler turns them into vector
 * code for whichever instruction set they are inlined into. */
#ifndef ENGINE_OUTLIERNESS_KERNELS_PLAIN_H
#define ENGINE_OUTLIERNESS_KERNELS_PLAIN_H

#include "engine/base/minmax.h"
#include "engine/geometry/pixels.h"
#include "engine/outlierness/patches.h"

#include <math.h>
#include <string.h>

#define KERNEL static inline __attribute__((always_inline))

enum { PACK_LANES = 32 };

KERNEL PackedPixel pack_pixel(uint32_t x, uint32_t y, float tx, float ty) {
    /* cos((k + 1/2) pi / 16): where one orientation of the first quadrant gives way to the next */
    float along = fabsf(tx);
    uint32_t steps = (uint32_t)(along < 0.99518473F) + (along < 0.95694034F) +
                     (along < 0.88192126F) + (along < 0.77301045F) + (along < 0.63439328F) +
                     (along < 0.47139674F) + (along < 0.29028468F) + (along < 0.09801714F);
    uint32_t mirror = -(uint32_t)(tx * ty < 0), none = -(uint32_t)(along + fabsf(ty) == 0);
    uint32_t orientation = ((steps ^ mirror) - mirror) % ORIENTATIONS;
    return x | y << 12 | ((orientation & ~none) | (ORIENTATION_NONE & none)) << 24;
}

/* The least and greatest coordinates seen in each lane, and the union of its pixels' bits. */
typedef struct {
    uint16_t x0[PACK_LANES], y0[PACK_LANES], x1[PACK_LANES], y1[PACK_LANES];
    PackedPixel any[PACK_LANES];
} LaneBounds;

KERNEL void pack_lanes(const uint16_t *restrict x, const uint16_t *restrict y,
                       const float *restrict tx, const float *restrict ty, size_t lanes,
                       PackedPixel *restrict pixels, LaneBounds *restrict bounds) {
    for (size_t i = 0; i < lanes; i++) {
        pixels[i] = pack_pixel(x[i], y[i], tx[i], ty[i]);
        bounds->any[i] |= pixels[i];
        bounds->x0[i] = min(x[i], bounds->x0[i]);
        bounds->y0[i] = min(y[i], bounds->y0[i]);
        bounds->x1[i] = max(x[i], bounds->x1[i]);
        bounds->y1[i] = max(y[i], bounds->y1[i]);
    }
}

KERNEL PixelSummary plain_pack(const Pixels *in, PackedPixel *pixels) {
    LaneBounds bounds = {0};
    memset(bounds.x0, 0xff, sizeof bounds.x0);
    memset(bounds.y0, 0xff, sizeof bounds.y0);
    if (in->count < PACK_LANES)
        pack_lanes(in->x, in->y, in->tx, in->ty, in->count, pixels, &bounds);
    for (size_t next = 0; in->count >= PACK_LANES && next < in->count; next += PACK_LANES) {
        size_t i = next + PACK_LANES <= in->count ? next : in->count - PACK_LANES;
        pack_lanes(in->x + i, in->y + i, in->tx + i, in->ty + i, PACK_LANES, pixels + i, &bounds);
    }
    uint16_t x0 = UINT16_MAX, y0 = UINT16_MAX, x1 = 0, y1 = 0;
    PackedPixel any = 0;
    for (int i = 0; i < PACK_LANES; i++) {
        any |= bounds.any[i];
        x0 = min(bounds.x0[i], x0);
        y0 = min(bounds.y0[i], y0);
        x1 = max(bounds.x1[i], x1);
        y1 = max(bounds.y1[i], y1);
    }
    uint32_t still = 0;
    for (size_t i = 0; pixel_orientation(any) >= ORIENTATION_NONE && i < in->count; i++)
        still += pixel_orientation(pixels[i]) == ORIENTATION_NONE;
    return (PixelSummary){(uint32_t)in->count, still, {x0, y0, x1, y1}};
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

KERNEL Patch *corner_of(Patch *band, size_t stride, PackedPixel pixel) {
    return band + pixel_y(pixel) / PATCH_HEIGHT * stride + pixel_x(pixel) / PATCH_WIDTH;
}

KERNEL const Patch *disc_at(const Patch *discs, size_t patches_each, PackedPixel pixel) {
    return discs + (pixel_y(pixel) % PATCH_HEIGHT * PATCH_WIDTH + pixel_x(pixel) % PATCH_WIDTH) *
                       patches_each;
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
        Patch *corner = corner_of(band, stride, pixels[i]);
        const Patch *keys = disc_at(disc->patches, rows * columns, pixels[i]);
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
