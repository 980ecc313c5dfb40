/* Counts a block's densities. */
#ifndef ENGINE_DENSITY_HISTOGRAM_KERNEL_H
#define ENGINE_DENSITY_HISTOGRAM_KERNEL_H

#include "engine/density/bins.h"
#include "engine/density/density_block.h"
#include "engine/simd/simd.h"

KERNEL Ints bin_of(Floats density) {
    return ints_clamp((bits_of(density) >> BIN_SHIFT) - FIRST_BIN, 0, BINS - 1);
}

KERNEL void count_densities(const DensityBlock *block, int width, int height, bool count,
                            BinCounts *total) {
    int32_t bins[2][BLOCK + MAX_LANES];
    int sizes[2] = {0};
    Floats largest = floats_of(total->largest);
    for (int y = 0; y <= height; y++) {
        int size = 0;
        for (int x = 0; x < width && y < height; x += LANES) {
            Floats density = floats_load(&block->density[y + 1][x + 1]);
            Mask inked = first_lanes(width - x) & floats_less(floats_of(0), density);
            largest = floats_select(inked, floats_max(density, largest), largest);
            ints_store(bins[y & 1] + size, ints_compress(inked, bin_of(density)));
            size += __builtin_popcount(mask_bits(inked));
        }
        sizes[y & 1] = count ? size : 0;
        /* The row before, whose stores have settled. */
        for (int i = 0, end = sizes[~y & 1]; i < end; i++)
            total->counts[bins[~y & 1][i]]++;
    }
    total->largest = largest_lane(largest);
}

#endif
