/* The high-frequency normal n_high, from the gradient of the contributor's influence field
 * f_c = L_h(d_c) of Eq. 8. Across a line, that field is the Gaussian ridge exp(-d^2 / 2h^2). */
#ifndef ENGINE_NORMALS_HIGH_FREQUENCY_KERNEL_H
#define ENGINE_NORMALS_HIGH_FREQUENCY_KERNEL_H

#include "engine/normals/claims.h"
#include "engine/simd/simd.h"

KERNEL void settle_square(const Square *square, const Ridge *ridge, int32_t *words) {
    for (int i = 0; i < SQUARE_PIXELS; i += LANES) {
        Mask owned = ints_less(ints_load(square->key + i), ints_of(KEY_NONE));
        Ints word = ints_of(0);
        if (mask_bits(owned)) {
            Floats height =
                exp2_of(floats_load(square->distance2 + i) * (ridge->falloff * (float)-M_LOG2E)) *
                ridge->gain;
            word = pack_bytes(floats_load(square->x + i) * height,
                              floats_load(square->y + i) * height);
            word = ints_select(owned, word | ints_load(square->tangent + i), ints_of(0));
        }
        ints_store(words + i, word);
    }
}

/* Writes out the claims, once every line has had its turn. */
KERNEL void settle_claims(const Window *window, const Ridge *shared, const Claims *claims,
                          ContributorBlock *block) {
    const Ridge ridge = *shared;
    int columns = window->width / SQUARE, rows = (window->height + SQUARE - 1) / SQUARE;
    for (int row = 0; row < rows; row++)
        for (int column = 0; column < columns; column++) {
            const Square *square = &claims->squares[row][column];
            int32_t words[SQUARE_PIXELS];
            settle_square(square, &ridge, words);
#pragma GCC unroll 4
            for (int y = 0; y < SQUARE; y++) {
                size_t size = SQUARE * sizeof(int32_t);
                memcpy(&block->key[row * SQUARE + y][column * SQUARE], square->key + y * SQUARE,
                       size);
                memcpy(&block->ridge[row * SQUARE + y][column * SQUARE], words + y * SQUARE, size);
            }
        }
}

#endif
