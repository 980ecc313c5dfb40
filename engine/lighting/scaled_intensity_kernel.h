/* The scaled intensity I' of Eq. 12, but for its factor phi, which colour composition applies. */
#ifndef ENGINE_LIGHTING_SCALED_INTENSITY_KERNEL_H
#define ENGINE_LIGHTING_SCALED_INTENSITY_KERNEL_H

#include "engine/lighting/light_direction_kernel.h"

/* The shade of codes.h, from the darkness I_empty - I. */
KERNEL INLINE Ints shade_of(const Lighting *lighting, bool by_cluster, Ints cluster,
                            Floats darkness) {
    Floats shade = darkness * term_of(lighting, LIGHT_GAIN, by_cluster, cluster) +
                   term_of(lighting, LIGHT_OFFSET, by_cluster, cluster);
    return round_to_ints(floats_clamp(shade, (float)lighting->lowest, SHADE_FULL));
}

/* Looks for the picture's own I_min, as the largest darkness under each light. */
KERNEL void note_darkest(Floats darkness, Mask inked, Ints cluster, int lights, float *darkest) {
    for (int light = 0; light < lights; light++) {
        Mask lit = lights > 1 ? inked & ints_equal(cluster, ints_of(light)) : inked;
        if (mask_bits(lit & floats_less(floats_of(darkest[light]), darkness)))
            darkest[light] = largest_lane(floats_select(lit, darkness, floats_of(0)));
    }
}

#endif
