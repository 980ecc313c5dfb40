#include "engine/colour/kernels.h"

#include "engine/simd/simd.h"

#include <assert.h>

KERNEL void colour_codes(const ColourLookup *shared, int32_t *codes, size_t count) {
    assert(count % LANES == 0);
    const ColourLookup lookup = *shared;
    for (size_t i = 0; i < count; i += LANES) {
        Ints code = ints_load(codes + i), colour = ints_of(lookup.background);
        Mask inked = ints_less(ints_of(CODE_EMPTY), code);
        if (mask_bits(inked)) {
            Floats shade = to_floats((code >> CODE_SHADE_SHIFT) + SHADE_LOWEST);
            Ints row = ints_clamp(round_to_ints(shade * lookup.rows_per_shade), lookup.first_row,
                                  lookup.last_row) -
                       lookup.first_row;
            Ints index = row * lookup.row_size + (code & ((1 << CODE_SHADE_SHIFT) - 1));
            colour = ints_select(
                inked, ints_gather(lookup.colours, ints_select(inked, index, ints_of(0))), colour);
        }
        ints_store(codes + i, colour);
    }
}

const ColourKernels KERNELS(colour_kernels) = {.colour = colour_codes};
