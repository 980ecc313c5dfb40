#include "engine/lighting/kernels.h"

#include "engine/density/scale_kernel.h"
#include "engine/lighting/intensity_kernel.h"
#include "engine/lighting/scaled_intensity_kernel.h"

#include <assert.h>

KERNEL INLINE void light_levels(const Lighting *restrict lighting, bool by_cluster,
                                const LitRows *restrict in, const float *levels) {
    for (int row = 0; row < in->rows; row++)
        for (int x = 0, y = in->top + row; x < whole_vectors(in->width); x += LANES) {
            int32_t *restrict codes = in->codes + row * in->stride + x;
            Mask inked =
                first_lanes(in->width - x) &
                floats_less(floats_of(0), floats_load(&in->density->density[y + 1][x + 1]));
            if (!mask_bits(inked)) {
                ints_store(codes, ints_of(CODE_EMPTY));
                continue;
            }
            const float *level = levels + (row + 1) * DENSITY_STRIDE + x + 1;
            Ints shade = ints_of(0);
            if (!lighting->flat) {
                Surface surface = structural_normal(&lighting->normals, in->density,
                                                    in->contributors, level, x, y);
                Floats darkness = darkness_of(lighting, by_cluster, &surface);
                if (in->darkest)
                    note_darkest(darkness, inked, surface.cluster, by_cluster ? CLUSTERS_MAX : 1,
                                 in->darkest);
                shade = shade_of(lighting, by_cluster, surface.cluster, darkness);
            }
            Ints code = round_to_ints(floats_load(level) * (float)(LEVELS - 1)) |
                        (ints_load(&in->density->direction[y][x]) >> 16) << CODE_CLUSTER_SHIFT |
                        (shade - SHADE_LOWEST) << CODE_SHADE_SHIFT;
            ints_store(codes, ints_select(inked, code, ints_of(CODE_EMPTY)));
        }
}

KERNEL void light_rows(const Lighting *lighting, const ScaleTerms *shared_scale,
                       const LitRows *rows) {
    assert(rows->rows <= RENDER_BAND_ROWS && rows->top + rows->rows <= BLOCK);
    const ScaleTerms scale = *shared_scale;
    const LitRows in = *rows;
    _Alignas(64) float levels[(RENDER_BAND_ROWS + 2) * DENSITY_STRIDE];
    for (int row = 0; row < in.rows + 2; row++)
        for (int x = 0; x < whole_vectors(in.width) + 2; x += LANES)
            floats_store(levels + row * DENSITY_STRIDE + x,
                         level_of(floats_load(&in.density->density[in.top + row][x]), &scale));
    if (lighting->by_cluster)
        light_levels(lighting, true, &in, levels);
    else
        light_levels(lighting, false, &in, levels);
}

const LightingKernels KERNELS(lighting_kernels) = {.light = light_rows};
