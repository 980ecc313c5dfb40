#include "engine/outlierness/kernels.h"

#if CPU_X86
#include <immintrin.h>

#define TARGET CPU_TARGET_AVX512
#define KERNELS RANKING_KERNELS_AVX512
typedef __m512i Vector;

TARGET static inline Vector repeat(uint16_t value) {
    return _mm512_set1_epi16((short)value);
}

TARGET static inline Vector take(Vector *keys, Vector orientation) {
    __mmask32 same = _mm512_testn_epi16_mask(*keys ^ orientation, repeat(KEY_ORIENTATION));
    Vector taken = _mm512_maskz_mov_epi16(same, *keys);
    *keys ^= taken;
    return taken;
}

TARGET static inline Vector multiply(Vector keys, Vector agreement) {
    return _mm512_madd_epi16(_mm512_srli_epi16(keys, KEY_BITS), agreement);
}

TARGET static inline size_t list_changes(Vector differences, PackedPixel mask, uint32_t first,
                                         uint32_t *out) {
    __mmask16 changed = _mm512_test_epi32_mask(differences, _mm512_set1_epi32((int)mask));
    Vector lanes = _mm512_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
    Vector indexes = _mm512_add_epi32(lanes, _mm512_set1_epi32((int)first));
    _mm512_storeu_si512(out, _mm512_mask_compress_epi32(indexes, changed, indexes));
    return (size_t)__builtin_popcount(changed);
}

#include "engine/outlierness/kernels_vector.h"
#endif
