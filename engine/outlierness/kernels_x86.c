#include "engine/outlierness/kernels_plain.h"

#if CPU_X86
#include <immintrin.h>

/* How many planes ahead to ask for memory. */
enum { LOOK_AHEAD = 16 };

#define COMPILE_PLAIN_KERNELS(level, TARGET)                                                       \
    TARGET static Outline pack_##level(const Pixels *pixels, Spot *spots) {                        \
        return plain_pack(pixels, spots);                                                          \
    }                                                                                              \
    TARGET static int settle_##level(Tally *tally, const Tally *carries, const float *cosines) {   \
        return plain_settle(tally, carries, cosines);                                              \
    }                                                                                              \
    TARGET static void stamp_##level(Block *band, size_t stride, const Disc *disc,                 \
                                     const Spot *spots, size_t count) {                            \
        plain_stamp(band, stride, disc, spots, count);                                             \
    }

/* NOLINTBEGIN(bugprone-macro-parentheses) */
COMPILE_PLAIN_KERNELS(avx2, CPU_TARGET_AVX2)
COMPILE_PLAIN_KERNELS(avx512, CPU_TARGET_AVX512)
/* NOLINTEND(bugprone-macro-parentheses) */

KERNEL const Block *agreement_of(const Tally *tallies, Plane plane) {
    return &tallies[plane >> KEY_BITS].agreement[plane & KEY_ORIENTATION];
}

/* Sums of two products of an influence (11 bits) and an agreement (15 bits). */
CPU_TARGET_AVX2 KERNEL __m256i weigh_half(const uint16_t *band, const uint16_t *agreement,
                                          __m256i orientation) {
    __m256i keys = _mm256_load_si256((const __m256i *)band);
    __m256i same = _mm256_cmpeq_epi16(keys & _mm256_set1_epi16(KEY_ORIENTATION), orientation);
    return _mm256_madd_epi16(_mm256_srli_epi16(keys, KEY_BITS) & same,
                             _mm256_load_si256((const __m256i *)agreement));
}

CPU_TARGET_AVX2 static uint64_t weigh_avx2(const Block *band, const Tally *tallies,
                                           const uint8_t *shifts, const Plane *planes,
                                           size_t count) {
    __m256i total = _mm256_setzero_si256();
    for (size_t p = 0; p < count; p++) {
        __builtin_prefetch(
            agreement_of(tallies, planes[p + LOOK_AHEAD < count ? p + LOOK_AHEAD : p]));
        uint32_t block = planes[p] >> KEY_BITS;
        const uint16_t *keys = band[block].at, *agreement = agreement_of(tallies, planes[p])->at;
        __m256i orientation = _mm256_set1_epi16((short)(planes[p] & KEY_ORIENTATION));
        __m256i sums = _mm256_add_epi32(weigh_half(keys, agreement, orientation),
                                        weigh_half(keys + 16, agreement + 16, orientation));
        sums = _mm256_srli_epi64(_mm256_add_epi32(sums, _mm256_slli_epi64(sums, 32)), 32);
        total = _mm256_add_epi64(total, _mm256_sll_epi64(sums, _mm_cvtsi32_si128(shifts[block])));
    }
    return (uint64_t)total[0] + (uint64_t)total[1] + (uint64_t)total[2] + (uint64_t)total[3];
}

CPU_TARGET_AVX512 static uint64_t weigh_avx512(const Block *band, const Tally *tallies,
                                               const uint8_t *shifts, const Plane *planes,
                                               size_t count) {
    __m512i total = _mm512_setzero_si512();
    for (size_t p = 0; p < count; p++) {
        __builtin_prefetch(
            agreement_of(tallies, planes[p + LOOK_AHEAD < count ? p + LOOK_AHEAD : p]));
        uint32_t block = planes[p] >> KEY_BITS;
        __m512i keys = _mm512_load_si512(band + block);
        __mmask32 same = _mm512_testn_epi16_mask(keys ^ _mm512_set1_epi16((short)planes[p]),
                                                 _mm512_set1_epi16(KEY_ORIENTATION));
        __m512i sums = _mm512_madd_epi16(_mm512_maskz_srli_epi16(same, keys, KEY_BITS),
                                         _mm512_load_si512(agreement_of(tallies, planes[p])));
        sums = _mm512_srli_epi64(_mm512_add_epi32(sums, _mm512_slli_epi64(sums, 32)), 32);
        total = _mm512_add_epi64(total, _mm512_sll_epi64(sums, _mm_cvtsi32_si128(shifts[block])));
    }
    return (uint64_t)_mm512_reduce_add_epi64(total);
}

/* Both versions keep the union in registers, which takes a count of sets known when compiling. */
#define COMPILE_UNITE(level, TARGET, Vector)                                                       \
    TARGET KERNEL uint32_t unite_fixed_##level(const LineSet *table, size_t stride, size_t sets,   \
                                               const uint32_t *cells, size_t count) {              \
        enum { EACH = sizeof(LineSet) / sizeof(Vector), WORDS = SET_WORDS / EACH };                \
        Vector all[MOST_SETS * EACH] = {0};                                                        \
        for (size_t i = 0; i < count; i++) {                                                       \
            const Vector *cell = (const Vector *)(table + cells[i] * stride);                      \
            _Pragma("GCC unroll 16") for (size_t v = 0; v < sets * EACH; v++) all[v] |= cell[v];   \
        }                                                                                          \
        uint32_t size = 0;                                                                         \
        _Pragma("GCC unroll 16") for (size_t v = 0; v < sets * EACH; v++) {                        \
            for (int w = 0; w < WORDS; w++)                                                        \
                size += (uint32_t)__builtin_popcountll((uint64_t)all[v][w]);                       \
        }                                                                                          \
        return size;                                                                               \
    }                                                                                              \
    TARGET static uint32_t unite_##level(const LineSet *table, int sets, const uint32_t *cells,    \
                                         size_t count) {                                           \
        uint32_t size = 0;                                                                         \
        int set = 0;                                                                               \
        for (; set + 4 <= sets; set += 4)                                                          \
            size += unite_fixed_##level(table + set, (size_t)sets, 4, cells, count);               \
        for (; set < sets; set++)                                                                  \
            size += unite_fixed_##level(table + set, (size_t)sets, 1, cells, count);               \
        return size;                                                                               \
    }

COMPILE_UNITE(avx2, CPU_TARGET_AVX2, __m256i)
COMPILE_UNITE(avx512, CPU_TARGET_AVX512, __m512i)

const RankingKernels RANKING_KERNELS_AVX2 = {pack_avx2, settle_avx2, stamp_avx2, weigh_avx2,
                                             unite_avx2};
const RankingKernels RANKING_KERNELS_AVX512 = {pack_avx512, settle_avx512, stamp_avx512,
                                               weigh_avx512, unite_avx512};
#endif
