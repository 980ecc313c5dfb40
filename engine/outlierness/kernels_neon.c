#include "engine/outlierness/kernels.h"

#if CPU_ARM
#include "engine/simd/set_lanes.h"

#include <arm_neon.h>

#define TARGET
#define KERNELS RANKING_KERNELS_NEON
typedef int64_t Vector __attribute__((vector_size(16), may_alias));

static inline Vector repeat(uint16_t value) {
    return (Vector)vdupq_n_u16(value);
}

static inline Vector take(Vector *keys, Vector orientation) {
    uint16x8_t other = vtstq_u16((uint16x8_t)(*keys ^ orientation), vdupq_n_u16(KEY_ORIENTATION));
    Vector taken = *keys & ~(Vector)other;
    *keys ^= taken;
    return taken;
}

static inline uint32x4_t sum_products(uint16x8_t a, uint16x8_t b) {
    return vmlal_high_u16(vmull_u16(vget_low_u16(a), vget_low_u16(b)), a, b);
}

static inline Vector multiply(Vector keys, Vector agreement) {
    return (Vector)sum_products(vshrq_n_u16((uint16x8_t)keys, KEY_BITS), (uint16x8_t)agreement);
}

static inline size_t list_changes(Vector differences, PackedPixel mask, uint32_t first,
                                  uint32_t *out) {
    uint32x4_t changed = vtstq_u32((uint32x4_t)differences, vdupq_n_u32(mask));
    unsigned bits = vaddvq_u32(changed & (uint32x4_t){1, 2, 4, 8});
    vst1q_u32(out, (uint32x4_t)vld1q_s32(SET_LANES[bits]) + first);
    return (size_t)__builtin_popcount(bits);
}

#include "engine/outlierness/kernels_vector.h"

static inline Vector larger_bytes(Vector a, Vector b) {
    return (Vector)vmaxq_u8((uint8x16_t)a, (uint8x16_t)b);
}

static inline Vector load_table(const uint8_t *table) {
    return (Vector)vld1q_u8(table);
}

static inline Sums multiply_levels(Vector levels, Vector lows, Vector highs,
                                   const Vector *agreement) {
    uint8x16_t low = vqtbl1q_u8((uint8x16_t)lows, (uint8x16_t)levels);
    uint8x16_t high = vqtbl1q_u8((uint8x16_t)highs, (uint8x16_t)levels);
    return (Sums)(sum_products((uint16x8_t)vzip1q_u8(low, high), (uint16x8_t)agreement[0]) +
                  sum_products((uint16x8_t)vzip2q_u8(low, high), (uint16x8_t)agreement[1]));
}

#include "engine/outlierness/kernels_bytes.h"
#endif
