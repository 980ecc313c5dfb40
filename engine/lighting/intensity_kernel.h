/* The Lambertian intensity of Eq. 11: I = n_structure . l */
#ifndef ENGINE_LIGHTING_INTENSITY_KERNEL_H
#define ENGINE_LIGHTING_INTENSITY_KERNEL_H

#include "engine/lighting/light_direction_kernel.h"
#include "engine/normals/structural_map_kernel.h"

/* The darkness I_empty - I, where flat ground has I_empty = sin(elevation). */
KERNEL INLINE Floats darkness_of(const Lighting *lighting, bool by_cluster,
                                 const Surface *surface) {
    Floats nx = surface->nx, ny = surface->ny, light_x, light_y;
    Ints cluster = surface->cluster;
    light_direction(lighting, by_cluster, cluster, surface->direction, &light_x, &light_y);
    Floats slope2 = nx * nx + ny * ny, length = floats_sqrt(slope2 + 1);
    Floats facing = (nx * light_x + ny * light_y) * (length + 1);
    /* length - 1 = slope2 / (length + 1), which keeps its digits on gentle slopes. */
    return (slope2 * term_of(lighting, LIGHT_SIN_ELEVATION, by_cluster, cluster) -
            facing * term_of(lighting, LIGHT_COS_ELEVATION, by_cluster, cluster)) /
           (length * (length + 1));
}

#endif
