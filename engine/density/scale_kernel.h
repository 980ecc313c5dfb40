/* scale_level on a vector of densities, for the kernels of later stages. */
#ifndef ENGINE_DENSITY_SCALE_KERNEL_H
#define ENGINE_DENSITY_SCALE_KERNEL_H

#include "engine/density/histogram_kernel.h"
#include "engine/density/scale.h"

KERNEL Floats level_of(Floats density, const ScaleTerms *scale) {
    Mask inked = floats_less(floats_of(0), density);
    if (!mask_bits(inked))
        return floats_of(0);
    Floats level;
    if (scale->kind == SCALE_EQ_HIST) {
        level = from_bits(ints_gather((const int32_t *)scale->shares, bin_of(density)));
    } else if (scale->kind == SCALE_LOG) {
        /* 1 + F would round a tiny F away. */
        level =
            floats_select(floats_less(density, floats_of(1e-3F)),
                          density * (1 - density * 0.5F) * (float)M_LOG2E, log2_of(density + 1));
        level = floats_min(level * scale->gain, floats_of(1));
    } else {
        level = exp2_of(floats_clamp((log2_of(density) - scale->log2_vmax) * scale->gain, -60, 0));
    }
    return floats_select(inked, level, floats_of(0));
}

#endif
