/* The low-frequency normal n_low of Eq. 7, by central differences. It is taken from the level t and
 * not from F itself, or the relief would grow with the number of lines. */
#ifndef ENGINE_NORMALS_LOW_FREQUENCY_KERNEL_H
#define ENGINE_NORMALS_LOW_FREQUENCY_KERNEL_H

#include "engine/density/density_block.h"
#include "engine/simd/simd.h"

/* Eq. 7's numerator times eta, which is (nx, ny, 1). `level` has the rows of a DensityBlock. */
KERNEL INLINE void low_frequency_normal(const float *level, float eta, Floats *nx, Floats *ny) {
    *nx = (floats_load(level - 1) - floats_load(level + 1)) * (eta / 2);
    *ny = (floats_load(level - DENSITY_STRIDE) - floats_load(level + DENSITY_STRIDE)) * (eta / 2);
}

#endif
