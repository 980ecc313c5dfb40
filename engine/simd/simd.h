/* Vectors for kernels, the inner loops of the engine. A kernel is written once over the types
 * Floats, Ints and Mask, which have LANES lanes, and C's arithmetic and bitwise operators work on
 * them. The build compiles it as it is, and then with SIMD_AVX2 and SIMD_AVX512, or with SIMD_NEON.
 */
#ifndef ENGINE_SIMD_SIMD_H
#define ENGINE_SIMD_SIMD_H

#include "engine/simd/dispatch.h"

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#if defined(SIMD_AVX512)
#include "engine/simd/avx512.h"
#elif defined(SIMD_AVX2)
#include "engine/simd/avx2.h"
#elif defined(SIMD_NEON)
#include "engine/simd/neon.h"
#else
#include "engine/simd/plain.h"
#endif

_Static_assert((int)MAX_LANES % LANES == 0, "whole vectors of the widest kind suit every kind");

/* For a function whose constant arguments should shape each caller's copy. */
#define INLINE __attribute__((always_inline))

KERNEL Floats floats_load(const float *from) {
    Floats a;
    memcpy(&a, from, sizeof a);
    return a;
}

KERNEL Ints ints_load(const int32_t *from) {
    Ints a;
    memcpy(&a, from, sizeof a);
    return a;
}

KERNEL void floats_store(float *to, Floats a) {
    memcpy(to, &a, sizeof a);
}

KERNEL void ints_store(int32_t *to, Ints a) {
    memcpy(to, &a, sizeof a);
}

KERNEL Ints bits_of(Floats a) {
    Ints bits;
    memcpy(&bits, &a, sizeof bits);
    return bits;
}

KERNEL Floats from_bits(Ints bits) {
    Floats a;
    memcpy(&a, &bits, sizeof a);
    return a;
}

KERNEL Floats floats_select(Mask mask, Floats chosen, Floats otherwise) {
    return from_bits(ints_select(mask, bits_of(chosen), bits_of(otherwise)));
}

KERNEL Floats floats_abs(Floats a) {
    return from_bits(bits_of(a) & INT32_MAX);
}

KERNEL Ints ints_abs(Ints a) {
    return ints_max(a, -a);
}

KERNEL Floats floats_clamp(Floats a, float low, float high) {
    return floats_min(floats_max(a, floats_of(low)), floats_of(high));
}

KERNEL Ints ints_clamp(Ints a, int32_t low, int32_t high) {
    return ints_min(ints_max(a, ints_of(low)), ints_of(high));
}

/* The lanes below `count`. */
KERNEL Mask first_lanes(int count) {
    return ints_less(lane_numbers(), ints_of(count));
}

/* Scales (x, y) to the given length, or leaves it at zero. */
KERNEL void normalise(Floats *x, Floats *y, float length) {
    Floats scale = length / floats_sqrt(floats_max(*x * *x + *y * *y, floats_of(1e-30F)));
    *x *= scale;
    *y *= scale;
}

/* Two numbers from -127 to 127 as the lower two bytes of a word, and one such byte back. */
KERNEL Ints pack_bytes(Floats low, Floats high) {
    return (round_to_ints(low) & 0xff) | (round_to_ints(high) & 0xff) << 8;
}

KERNEL Floats unpack_byte(Ints word, int byte) {
    return to_floats(shift_up(word, ints_of(24 - 8 * byte)) >> 24);
}

KERNEL float largest_lane(Floats a) {
    float lanes[LANES];
    floats_store(lanes, a);
    for (int i = 1; i < LANES; i++)
        lanes[0] = lanes[i] > lanes[0] ? lanes[i] : lanes[0];
    return lanes[0];
}

/* For positive a, to within 1e-6. With a = m 2^e and m near 1, it is e + 2 atanh(z) / ln 2, where
 * z = (m - 1) / (m + 1) is at most 0.172. */
KERNEL Floats log2_of(Floats a) {
    const int32_t root_half = 0x3f3504f3; /* the bits of sqrt(1/2) */
    Ints shifted = bits_of(a) - root_half;
    Floats m = from_bits((shifted & 0x7fffff) + root_half), z = (m - 1) / (m + 1), z2 = z * z;
    Floats series = ((z2 * (1.0F / 7) + 1.0F / 5) * z2 + 1.0F / 3) * z2 + 1;
    return to_floats(shifted >> 23) + series * z * (float)(2 * M_LOG2E);
}

/* For a from -120 to 0, to within 3e-6 of its size: Taylor's series about the nearest power. */
KERNEL Floats exp2_of(Floats a) {
    Ints power = round_to_ints(a);
    Floats x = (a - to_floats(power)) * (float)M_LN2;
    Floats series = ((((x * (1.0F / 120) + 1.0F / 24) * x + 1.0F / 6) * x + 0.5F) * x + 1) * x + 1;
    return series * from_bits((power + 127) << 23);
}

#endif
