/* The dominant direction d(x, y) of low-frequency pixels (section 3.4): the principal axis of the
 * tangents under the blur, turned to agree with their mean. */
#ifndef ENGINE_DENSITY_DIRECTION_KERNEL_H
#define ENGINE_DENSITY_DIRECTION_KERNEL_H

#include "engine/density/sums.h"
#include "engine/simd/simd.h"

/* The weighted PCA in closed form. With C and S the sums of cos 2a and sin 2a, and r their
 * length, the principal axis is along (r + C, S), and equally along (S, r - C). */
KERNEL void orient(const Strip *strip, int top, int rows, int width, bool keep_clusters,
                   DensityBlock *block) {
    const float(*sums)[STRIP_ROWS][DENSITY_STRIDE] = strip->sums;
    for (int y = 0; y < rows; y++)
        for (int x = 0; x < width; x += LANES) {
            Floats c = floats_load(&sums[SUM_COS][y][x]), s = floats_load(&sums[SUM_SIN][y][x]);
            Floats larger =
                floats_max(floats_sqrt(c * c + s * s) + floats_abs(c), floats_of(1e-9F));
            Mask upright = floats_less(c, floats_of(0));
            Floats dx = floats_select(upright, floats_abs(s), larger);
            Floats dy = floats_select(
                upright, floats_select(floats_less(s, floats_of(0)), -larger, larger), s);
            Mask against = floats_less(dx * floats_load(&sums[SUM_TX][y][x]) +
                                           dy * floats_load(&sums[SUM_TY][y][x]),
                                       floats_of(0));
            normalise(&dx, &dy, 127);
            Ints word =
                pack_bytes(floats_select(against, -dx, dx), floats_select(against, -dy, dy));
            int32_t *to = &block->direction[top + y][x];
            ints_store(to, keep_clusters ? word | ints_load(to) : word);
        }
}

#endif
