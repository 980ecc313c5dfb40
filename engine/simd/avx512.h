/* The vector primitives on sixteen lanes. plain.h says what each means. */
#include <immintrin.h>

#define KERNEL CPU_TARGET_AVX512 static inline
#define KERNELS(name) name##_avx512

enum { LANES = 16 };
typedef float Floats __attribute__((vector_size(64)));
typedef int32_t Ints __attribute__((vector_size(64)));
typedef __mmask16 Mask;

KERNEL Floats floats_of(float value) {
    return _mm512_set1_ps(value);
}
KERNEL Ints ints_of(int32_t value) {
    return (Ints)_mm512_set1_epi32(value);
}
KERNEL Ints lane_numbers(void) {
    return (Ints){0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
}

KERNEL Floats to_floats(Ints a) {
    return _mm512_cvtepi32_ps((__m512i)a);
}
KERNEL Ints round_to_ints(Floats a) {
    return (Ints)_mm512_cvtps_epi32(a);
}
KERNEL Ints floor_to_ints(Floats a) {
    return (Ints)_mm512_cvt_roundps_epi32(a, _MM_FROUND_TO_NEG_INF | _MM_FROUND_NO_EXC);
}

KERNEL Floats floats_min(Floats a, Floats b) {
    return _mm512_min_ps(a, b);
}
KERNEL Floats floats_max(Floats a, Floats b) {
    return _mm512_max_ps(a, b);
}
KERNEL Floats floats_sqrt(Floats a) {
    return _mm512_sqrt_ps(a);
}
KERNEL Ints ints_min(Ints a, Ints b) {
    return (Ints)_mm512_min_epi32((__m512i)a, (__m512i)b);
}
KERNEL Ints ints_max(Ints a, Ints b) {
    return (Ints)_mm512_max_epi32((__m512i)a, (__m512i)b);
}
KERNEL Ints shift_up(Ints a, Ints count) {
    return (Ints)_mm512_sllv_epi32((__m512i)a, (__m512i)count);
}
KERNEL Ints shift_down(Ints a, Ints count) {
    return (Ints)_mm512_srlv_epi32((__m512i)a, (__m512i)count);
}

KERNEL Mask floats_less(Floats a, Floats b) {
    return _mm512_cmp_ps_mask(a, b, _CMP_LT_OQ);
}
KERNEL Mask floats_at_most(Floats a, Floats b) {
    return _mm512_cmp_ps_mask(a, b, _CMP_LE_OQ);
}
KERNEL Mask ints_less(Ints a, Ints b) {
    return _mm512_cmplt_epi32_mask((__m512i)a, (__m512i)b);
}
KERNEL Mask ints_equal(Ints a, Ints b) {
    return _mm512_cmpeq_epi32_mask((__m512i)a, (__m512i)b);
}
KERNEL Mask mask_not(Mask mask) {
    return _knot_mask16(mask);
}
KERNEL unsigned mask_bits(Mask mask) {
    return mask;
}
KERNEL Ints ints_select(Mask mask, Ints chosen, Ints otherwise) {
    return (Ints)_mm512_mask_blend_epi32(mask, (__m512i)otherwise, (__m512i)chosen);
}

KERNEL Ints ints_compress(Mask mask, Ints a) {
    return (Ints)_mm512_mask_compress_epi32((__m512i)a, mask, (__m512i)a);
}
KERNEL Ints ints_gather(const int32_t *table, Ints index) {
    return (Ints)_mm512_i32gather_epi32((__m512i)index, table, 4);
}
KERNEL Ints pick(Ints low, Ints high, Ints index) {
    return (Ints)_mm512_permutex2var_epi32((__m512i)low, (__m512i)index, (__m512i)high);
}
KERNEL Ints ints_lookup(const int32_t *table, Ints index) {
    return pick((Ints)_mm512_loadu_si512(table), (Ints)_mm512_loadu_si512(table + 16), index);
}

KERNEL Ints lanes_after(Ints a, Ints next) {
    return (Ints)_mm512_alignr_epi32((__m512i)next, (__m512i)a, 1);
}

KERNEL Ints lanes_before(Ints earlier, Ints a) {
    return (Ints)_mm512_alignr_epi32((__m512i)a, (__m512i)earlier, 15);
}

KERNEL __m256i map_half(__m512d values, const Affine *map, int32_t limit) {
    __m512d mapped = (values - map->origin) * map->scale - map->offset;
    mapped = _mm512_max_pd(mapped, _mm512_set1_pd(-limit));
    return _mm512_cvtpd_epi32(_mm512_min_pd(mapped, _mm512_set1_pd(limit)));
}
KERNEL Ints map_halves(__m512d low, __m512d high, const Affine *map, int32_t limit) {
    return (Ints)_mm512_inserti32x8(_mm512_castsi256_si512(map_half(low, map, limit)),
                                    map_half(high, map, limit), 1);
}
KERNEL Ints map_doubles(const double *values, const Affine *map, int32_t limit) {
    return map_halves(_mm512_loadu_pd(values), _mm512_loadu_pd(values + 8), map, limit);
}
KERNEL Ints map_ints(const int32_t *values, const Affine *map, int32_t limit) {
    const __m256i *halves = (const __m256i *)values;
    return map_halves(_mm512_cvtepi32_pd(_mm256_loadu_si256(halves)),
                      _mm512_cvtepi32_pd(_mm256_loadu_si256(halves + 1)), map, limit);
}
KERNEL __m256 half_steps(const double *values, const Affine *map) {
    return _mm512_cvtpd_ps((_mm512_loadu_pd(values + 1) - _mm512_loadu_pd(values)) * map->scale);
}
KERNEL Floats map_steps(const double *values, const Affine *map) {
    return _mm512_insertf32x8(_mm512_castps256_ps512(half_steps(values, map)),
                              half_steps(values + 8, map), 1);
}

/* Two perfect shuffles interleave four vectors, and two inverse ones undo that. */
KERNEL void store_interleaved(int32_t *to, const Ints words[4]) {
    Ints low = (lane_numbers() >> 1) + (lane_numbers() & 1) * 16, high = low + 8;
    Ints even_low = pick(words[0], words[2], low), even_high = pick(words[0], words[2], high);
    Ints odd_low = pick(words[1], words[3], low), odd_high = pick(words[1], words[3], high);
    _mm512_storeu_si512(to, (__m512i)pick(even_low, odd_low, low));
    _mm512_storeu_si512(to + 16, (__m512i)pick(even_low, odd_low, high));
    _mm512_storeu_si512(to + 32, (__m512i)pick(even_high, odd_high, low));
    _mm512_storeu_si512(to + 48, (__m512i)pick(even_high, odd_high, high));
}
KERNEL void load_interleaved(const int32_t *from, Ints words[4]) {
    Ints even = lane_numbers() * 2, odd = even + 1;
    Ints a = (Ints)_mm512_loadu_si512(from), b = (Ints)_mm512_loadu_si512(from + 16);
    Ints c = (Ints)_mm512_loadu_si512(from + 32), d = (Ints)_mm512_loadu_si512(from + 48);
    words[0] = pick(pick(a, b, even), pick(c, d, even), even);
    words[1] = pick(pick(a, b, odd), pick(c, d, odd), even);
    words[2] = pick(pick(a, b, even), pick(c, d, even), odd);
    words[3] = pick(pick(a, b, odd), pick(c, d, odd), odd);
}

KERNEL void ints_store_where(Mask mask, void *to, Ints a) {
    _mm512_mask_storeu_epi32(to, mask, (__m512i)a);
}

KERNEL Mask mask_of_bits(unsigned bits) {
    return (Mask)bits;
}
