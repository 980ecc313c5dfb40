/* The density field F(x, y) and the dominant direction d(x, y) over one block. */
#ifndef ENGINE_DENSITY_DENSITY_BLOCK_H
#define ENGINE_DENSITY_DENSITY_BLOCK_H

#include "engine/drawing/layer.h"

enum { DENSITY_STRIDE = BLOCK + MAX_LANES };

typedef struct {
    /* With a border of one pixel, for gradients: pixel (x, y) is at [y + 1][x + 1]. */
    float density[BLOCK + 2][DENSITY_STRIDE];
    /* Bytes from the lowest: the direction's x and y (y down, length 127), the densest cluster. */
    int32_t direction[BLOCK][BLOCK];
} DensityBlock;

#endif
