/* The local light direction l(x, y) of section 3.4: at right angles to the lines' direction. */
#ifndef ENGINE_LIGHTING_LIGHT_DIRECTION_KERNEL_H
#define ENGINE_LIGHTING_LIGHT_DIRECTION_KERNEL_H

#include "engine/lighting/lights.h"
#include "engine/simd/simd.h"

KERNEL INLINE Floats term_of(const Lighting *lighting, LightTerm term, bool by_cluster,
                             Ints cluster) {
    const float *table = lighting->terms[term];
    return by_cluster ? from_bits(ints_lookup((const int32_t *)table, cluster))
                      : floats_of(table[0]);
}

/* Turns the perpendicular (x, y) into the light's direction on the picture. */
KERNEL INLINE void aim_light(const Lighting *lighting, bool by_cluster, Ints cluster, Floats *x,
                             Floats *y) {
    const Floats zero = floats_of(0);
    Floats aim_x = term_of(lighting, LIGHT_AIM_X, by_cluster, cluster);
    Floats aim_y = term_of(lighting, LIGHT_AIM_Y, by_cluster, cluster);
    Floats along = *x * aim_x + *y * aim_y, aside = *y * aim_x - *x * aim_y;
    Mask flip = floats_less(along, zero) | (floats_at_most(along, zero) & floats_less(aside, zero));
    Floats cosine = term_of(lighting, LIGHT_COS_SPREAD, by_cluster, cluster);
    Floats sine = term_of(lighting, LIGHT_SIN_SPREAD, by_cluster, cluster);
    Mask outside = floats_less(floats_abs(along) * sine, floats_abs(aside) * cosine);
    sine = floats_select(floats_less(floats_select(flip, -aside, aside), zero), -sine, sine);
    *x = floats_select(outside, aim_x * cosine - aim_y * sine, floats_select(flip, -*x, *x));
    *y = floats_select(outside, aim_y * cosine + aim_x * sine, floats_select(flip, -*y, *y));
}

/* The light's horizontal part, of length 1. Its elevation is the same for all of a cluster. */
KERNEL INLINE void light_direction(const Lighting *lighting, bool by_cluster, Ints cluster,
                                   Ints direction, Floats *x, Floats *y) {
    /* To the left of the direction, as seen with y down. */
    *x = unpack_byte(direction, 1) * (1.0F / 127);
    *y = unpack_byte(direction, 0) * (-1.0F / 127);
    if (by_cluster || lighting->terms[LIGHT_AIM_X][0] != 0 || lighting->terms[LIGHT_AIM_Y][0] != 0)
        aim_light(lighting, by_cluster, cluster, x, y);
}

#endif
