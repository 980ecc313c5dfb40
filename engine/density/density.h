/* The density field F, and the dominant direction of the lines at each pixel. */
#ifndef ENGINE_DENSITY_DENSITY_H
#define ENGINE_DENSITY_DENSITY_H

#include "engine/layer.h"

enum { DENSITY_STRIDE = BLOCK + MAX_LANES };

typedef struct {
    /* With a border of one pixel, for gradients: pixel (x, y) is at [y + 1][x + 1]. */
    float density[BLOCK + 2][DENSITY_STRIDE];
    /* Bytes from the lowest: the direction's x and y (y down, length 127), the densest cluster. */
    int32_t direction[BLOCK][BLOCK];
} DensityBlock;

/* A layer of DensityBlock. Of the style it uses `kernel`, `smooth`, `weight` and `only`. */
Layer *density_compute(const Drawing *drawing, Blocks blocks, Job *job, Error *error);

#endif
