/* The vector primitives on eight lanes. plain.h says what each means. */
#include <immintrin.h>

#define KERNEL CPU_TARGET_AVX2 static inline
#define KERNELS(name) name##_avx2

enum { LANES = 8 };
typedef float Floats __attribute__((vector_size(32)));
typedef int32_t Ints __attribute__((vector_size(32)));
typedef Ints Mask;

KERNEL Floats floats_of(float value) {
    return _mm256_set1_ps(value);
}
KERNEL Ints ints_of(int32_t value) {
    return (Ints)_mm256_set1_epi32(value);
}
KERNEL Ints lane_numbers(void) {
    return (Ints){0, 1, 2, 3, 4, 5, 6, 7};
}

KERNEL Floats to_floats(Ints a) {
    return _mm256_cvtepi32_ps((__m256i)a);
}
KERNEL Ints round_to_ints(Floats a) {
    return (Ints)_mm256_cvtps_epi32(a);
}
KERNEL Ints floor_to_ints(Floats a) {
    return round_to_ints(_mm256_floor_ps(a));
}

KERNEL Floats floats_min(Floats a, Floats b) {
    return _mm256_min_ps(a, b);
}
KERNEL Floats floats_max(Floats a, Floats b) {
    return _mm256_max_ps(a, b);
}
KERNEL Floats floats_sqrt(Floats a) {
    return _mm256_sqrt_ps(a);
}
KERNEL Ints ints_min(Ints a, Ints b) {
    return (Ints)_mm256_min_epi32((__m256i)a, (__m256i)b);
}
KERNEL Ints ints_max(Ints a, Ints b) {
    return (Ints)_mm256_max_epi32((__m256i)a, (__m256i)b);
}
KERNEL Ints shift_up(Ints a, Ints count) {
    return (Ints)_mm256_sllv_epi32((__m256i)a, (__m256i)count);
}
KERNEL Ints shift_down(Ints a, Ints count) {
    return (Ints)_mm256_srlv_epi32((__m256i)a, (__m256i)count);
}

#include "engine/simd/compare.h"

KERNEL Mask mask_not(Mask mask) {
    return ~mask;
}
KERNEL unsigned mask_bits(Mask mask) {
    return (unsigned)_mm256_movemask_ps((__m256)mask);
}
KERNEL Ints ints_select(Mask mask, Ints chosen, Ints otherwise) {
    return (Ints)_mm256_blendv_ps((__m256)otherwise, (__m256)chosen, (__m256)mask);
}

KERNEL Ints ints_compress(Mask mask, Ints a) {
    uint32_t nibbles = (uint32_t)_mm256_movemask_epi8((__m256i)mask);
    Ints lanes = shift_down(ints_of((int32_t)_pext_u32(0x76543210, nibbles)), lane_numbers() * 4);
    return (Ints)_mm256_permutevar8x32_epi32((__m256i)a, (__m256i)lanes);
}
KERNEL Ints ints_gather(const int32_t *table, Ints index) {
    return (Ints)_mm256_i32gather_epi32(table, (__m256i)index, 4);
}
KERNEL Ints lookup_eight(const int32_t *table, Ints index) {
    return (Ints)_mm256_permutevar8x32_epi32(_mm256_loadu_si256((const __m256i *)table),
                                             (__m256i)index);
}
KERNEL Ints ints_lookup(const int32_t *table, Ints index) {
    Mask odd = shift_up(index, ints_of(28)); /* a selection looks only at the top bit */
    return ints_select(
        index > 15,
        ints_select(odd, lookup_eight(table + 24, index), lookup_eight(table + 16, index)),
        ints_select(odd, lookup_eight(table + 8, index), lookup_eight(table, index)));
}

KERNEL Ints lanes_after(Ints a, Ints next) {
    __m256i middle = _mm256_permute2x128_si256((__m256i)a, (__m256i)next, 0x21);
    return (Ints)_mm256_alignr_epi8(middle, (__m256i)a, 4);
}

KERNEL Ints lanes_before(Ints earlier, Ints a) {
    __m256i middle = _mm256_permute2x128_si256((__m256i)earlier, (__m256i)a, 0x21);
    return (Ints)_mm256_alignr_epi8((__m256i)a, middle, 12);
}

KERNEL __m128i map_half(__m256d values, const Affine *map, int32_t limit) {
    __m256d mapped = (values - map->origin) * map->scale - map->offset;
    mapped = _mm256_max_pd(mapped, _mm256_set1_pd(-limit));
    return _mm256_cvtpd_epi32(_mm256_min_pd(mapped, _mm256_set1_pd(limit)));
}
KERNEL Ints map_halves(__m256d low, __m256d high, const Affine *map, int32_t limit) {
    return (Ints)_mm256_set_m128i(map_half(high, map, limit), map_half(low, map, limit));
}
KERNEL Ints map_doubles(const double *values, const Affine *map, int32_t limit) {
    return map_halves(_mm256_loadu_pd(values), _mm256_loadu_pd(values + 4), map, limit);
}
KERNEL Ints map_ints(const int32_t *values, const Affine *map, int32_t limit) {
    const __m128i *halves = (const __m128i *)values;
    return map_halves(_mm256_cvtepi32_pd(_mm_loadu_si128(halves)),
                      _mm256_cvtepi32_pd(_mm_loadu_si128(halves + 1)), map, limit);
}
KERNEL __m128 half_steps(const double *values, const Affine *map) {
    return _mm256_cvtpd_ps((_mm256_loadu_pd(values + 1) - _mm256_loadu_pd(values)) * map->scale);
}
KERNEL Floats map_steps(const double *values, const Affine *map) {
    return _mm256_set_m128(half_steps(values + 4, map), half_steps(values, map));
}

/* Transposes the 4 by 4 words in each half of four vectors. */
KERNEL void transpose(const Ints from[4], Ints to[4]) {
    for (int i = 0; i < 2; i++) {
        __m256i first = i ? _mm256_unpackhi_epi32((__m256i)from[0], (__m256i)from[1])
                          : _mm256_unpacklo_epi32((__m256i)from[0], (__m256i)from[1]);
        __m256i second = i ? _mm256_unpackhi_epi32((__m256i)from[2], (__m256i)from[3])
                           : _mm256_unpacklo_epi32((__m256i)from[2], (__m256i)from[3]);
        to[2 * i] = (Ints)_mm256_unpacklo_epi64(first, second);
        to[2 * i + 1] = (Ints)_mm256_unpackhi_epi64(first, second);
    }
}
KERNEL void store_interleaved(int32_t *to, const Ints words[4]) {
    Ints rows[4];
    transpose(words, rows);
#pragma GCC unroll 4
    for (int i = 0; i < 4; i++)
        _mm256_storeu2_m128i((__m128i *)to + 4 + i, (__m128i *)to + i, (__m256i)rows[i]);
}
KERNEL void load_interleaved(const int32_t *from, Ints words[4]) {
    Ints rows[4];
#pragma GCC unroll 4
    for (int i = 0; i < 4; i++)
        rows[i] =
            (Ints)_mm256_loadu2_m128i((const __m128i *)from + 4 + i, (const __m128i *)from + i);
    transpose(rows, words);
}

KERNEL void ints_store_where(Mask mask, void *to, Ints a) {
    _mm256_storeu_si256(to, (__m256i)ints_select(mask, a, (Ints)_mm256_loadu_si256(to)));
}

KERNEL Mask mask_of_bits(unsigned bits) {
    return shift_up(ints_of((int32_t)bits), 31 - lane_numbers()) >> 31;
}
