#include "engine/outlierness/kernels.h"

#if CPU_X86
#include "engine/simd/set_lanes.h"

#include <immintrin.h>

#define TARGET CPU_TARGET_AVX2
#define KERNELS RANKING_KERNELS_AVX2
typedef __m256i Vector;

TARGET static inline Vector repeat(uint16_t value) {
    return _mm256_set1_epi16((short)value);
}

TARGET static inline Vector take(Vector *keys, Vector orientation) {
    Vector taken = *keys & _mm256_cmpeq_epi16(*keys & repeat(KEY_ORIENTATION), orientation);
    *keys ^= taken;
    return taken;
}

TARGET static inline Vector multiply(Vector keys, Vector agreement) {
    return _mm256_madd_epi16(_mm256_srli_epi16(keys, KEY_BITS), agreement);
}

TARGET static inline size_t list_changes(Vector differences, PackedPixel mask, uint32_t first,
                                         uint32_t *out) {
    Vector same = _mm256_cmpeq_epi32(differences & _mm256_set1_epi32((int)mask), (Vector){0});
    unsigned changed = ~(unsigned)_mm256_movemask_ps(_mm256_castsi256_ps(same));
    size_t count = 0;
    for (unsigned half = 0; half < 8; half += 4) {
        __m128i lanes = _mm_loadu_si128((const __m128i *)SET_LANES[changed >> half & 15]);
        _mm_storeu_si128((__m128i *)(out + count),
                         _mm_add_epi32(lanes, _mm_set1_epi32((int)(first + half))));
        count += (size_t)__builtin_popcount(changed >> half & 15);
    }
    return count;
}

#include "engine/outlierness/kernels_vector.h"

TARGET static inline Vector larger_bytes(Vector a, Vector b) {
    return _mm256_max_epu8(a, b);
}

TARGET static inline Vector load_table(const uint8_t *table) {
    return _mm256_broadcastsi128_si256(_mm_loadu_si128((const __m128i *)table));
}

TARGET static inline Sums multiply_levels(Vector levels, Vector lows, Vector highs,
                                          const Vector *agreement) {
    levels = _mm256_permute4x64_epi64(levels, 0xd8); /* unpacking works within each half */
    Vector low = _mm256_shuffle_epi8(lows, levels), high = _mm256_shuffle_epi8(highs, levels);
    return (Sums)_mm256_madd_epi16(_mm256_unpacklo_epi8(low, high), agreement[0]) +
           (Sums)_mm256_madd_epi16(_mm256_unpackhi_epi8(low, high), agreement[1]);
}

/* A BytePatch is one of these vectors, so AVX-512 uses them too. */
#include "engine/outlierness/kernels_bytes.h"
#endif
