/* Eq. 10: n_structure is n_high where a selected line covers the pixel, and n_low elsewhere. */
#ifndef ENGINE_NORMALS_STRUCTURAL_MAP_KERNEL_H
#define ENGINE_NORMALS_STRUCTURAL_MAP_KERNEL_H

#include "engine/normals/contributor_block.h"
#include "engine/normals/low_frequency_kernel.h"
#include "engine/normals/structural_map.h"

/* A vector of pixels, as the light meets them. */
typedef struct {
    Floats nx, ny;  /* the normal is (nx, ny, 1), before it is normalised */
    Ints direction; /* d(x, y) in the lower two bytes: the contributor's, or the dominant one */
    Ints cluster;   /* the contributor's, or the densest */
} Surface;

/* For the pixels from (x, y) of a block, whose levels are at `level`. `contributors` may be NULL.
 */
KERNEL INLINE Surface structural_normal(const StructuralMap *map, const DensityBlock *density,
                                        const ContributorBlock *contributors, const float *level,
                                        int x, int y) {
    Surface surface;
    low_frequency_normal(level, map->eta, &surface.nx, &surface.ny);
    surface.direction = ints_load(&density->direction[y][x]);
    surface.cluster = surface.direction >> 16;
    if (!contributors)
        return surface;
    Ints key = ints_load(&contributors->key[y][x]), ridge = ints_load(&contributors->ridge[y][x]);
    Mask high = ints_less(key, ints_of(map->key_end));
    surface.nx = floats_select(high, unpack_byte(ridge, 0) * map->ridge_slope, surface.nx);
    surface.ny = floats_select(high, unpack_byte(ridge, 1) * map->ridge_slope, surface.ny);
    surface.direction = ints_select(high, ridge >> 16, surface.direction);
    surface.cluster = ints_select(high, key & (CLUSTERS_MAX - 1), surface.cluster);
    return surface;
}

#endif
