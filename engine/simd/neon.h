/* The vector primitives on the four lanes of AArch64. plain.h says what each means. */
#include "engine/simd/set_lanes.h"

#include <arm_neon.h>

#define KERNEL static inline
#define KERNELS(name) name##_neon

enum { LANES = 4 };
typedef float32x4_t Floats;
typedef int32x4_t Ints;
typedef Ints Mask;

KERNEL Floats floats_of(float value) {
    return vdupq_n_f32(value);
}
KERNEL Ints ints_of(int32_t value) {
    return vdupq_n_s32(value);
}
KERNEL Ints lane_numbers(void) {
    return (Ints){0, 1, 2, 3};
}

KERNEL Floats to_floats(Ints a) {
    return vcvtq_f32_s32(a);
}
KERNEL Ints round_to_ints(Floats a) {
    return vcvtnq_s32_f32(a);
}
KERNEL Ints floor_to_ints(Floats a) {
    return vcvtmq_s32_f32(a);
}

/* NEON's own minimum and maximum treat NaN and the two zeros otherwise. */
KERNEL Floats floats_min(Floats a, Floats b) {
    return vbslq_f32(vcltq_f32(a, b), a, b);
}
KERNEL Floats floats_max(Floats a, Floats b) {
    return vbslq_f32(vcgtq_f32(a, b), a, b);
}
KERNEL Floats floats_sqrt(Floats a) {
    return vsqrtq_f32(a);
}
KERNEL Ints ints_min(Ints a, Ints b) {
    return vminq_s32(a, b);
}
KERNEL Ints ints_max(Ints a, Ints b) {
    return vmaxq_s32(a, b);
}

/* A shift looks only at the lowest byte of its count, and goes down where that is negative. */
KERNEL Ints shift_count(Ints count) {
    return (Ints)vminq_u32((uint32x4_t)count, vdupq_n_u32(32));
}
KERNEL Ints shift_up(Ints a, Ints count) {
    return (Ints)vshlq_u32((uint32x4_t)a, shift_count(count));
}
KERNEL Ints shift_down(Ints a, Ints count) {
    return (Ints)vshlq_u32((uint32x4_t)a, -shift_count(count));
}

#include "engine/simd/compare.h"

KERNEL Mask mask_not(Mask mask) {
    return ~mask;
}
KERNEL unsigned mask_bits(Mask mask) {
    return (unsigned)vaddvq_s32(mask & (Ints){1, 2, 4, 8});
}
KERNEL Mask mask_of_bits(unsigned bits) {
    return (Mask)vtstq_s32(ints_of((int32_t)bits), (Ints){1, 2, 4, 8});
}
KERNEL Ints ints_select(Mask mask, Ints chosen, Ints otherwise) {
    return vbslq_s32((uint32x4_t)mask, chosen, otherwise);
}

/* The four bytes of each of these words, as indexes for a lookup by bytes. */
KERNEL uint8x16_t bytes_of_words(Ints words) {
    return (uint8x16_t)((uint32x4_t)words * 0x04040404 + 0x03020100);
}
KERNEL Ints ints_compress(Mask mask, Ints a) {
    return (Ints)vqtbl1q_u8((uint8x16_t)a, bytes_of_words(vld1q_s32(SET_LANES[mask_bits(mask)])));
}
KERNEL Ints ints_gather(const int32_t *table, Ints index) {
    return (Ints){table[index[0]], table[index[1]], table[index[2]], table[index[3]]};
}
/* A lookup takes 64 bytes, and gives 0 for an index past them. */
KERNEL Ints ints_lookup(const int32_t *table, Ints index) {
    const uint8_t *bytes = (const uint8_t *)table;
    return (Ints)(vqtbl4q_u8(vld1q_u8_x4(bytes), bytes_of_words(index)) |
                  vqtbl4q_u8(vld1q_u8_x4(bytes + 64), bytes_of_words(index) - 64));
}

KERNEL Ints lanes_after(Ints a, Ints next) {
    return vextq_s32(a, next, 1);
}

KERNEL Ints lanes_before(Ints earlier, Ints a) {
    return vextq_s32(earlier, a, 3);
}

KERNEL int32x2_t map_half(float64x2_t values, const Affine *map, int32_t limit) {
    float64x2_t mapped = (values - map->origin) * map->scale - map->offset;
    mapped = vmaxnmq_f64(mapped, vdupq_n_f64(-limit));
    return vmovn_s64(vcvtnq_s64_f64(vminq_f64(mapped, vdupq_n_f64(limit))));
}
KERNEL Ints map_doubles(const double *values, const Affine *map, int32_t limit) {
    return vcombine_s32(map_half(vld1q_f64(values), map, limit),
                        map_half(vld1q_f64(values + 2), map, limit));
}
KERNEL Ints map_ints(const int32_t *values, const Affine *map, int32_t limit) {
    return map_doubles((const double[]){values[0], values[1], values[2], values[3]}, map, limit);
}
KERNEL float32x2_t half_steps(const double *values, const Affine *map) {
    return vcvt_f32_f64((vld1q_f64(values + 1) - vld1q_f64(values)) * map->scale);
}
KERNEL Floats map_steps(const double *values, const Affine *map) {
    return vcombine_f32(half_steps(values, map), half_steps(values + 2, map));
}

KERNEL void store_interleaved(int32_t *to, const Ints words[4]) {
    vst4q_s32(to, (int32x4x4_t){{words[0], words[1], words[2], words[3]}});
}
KERNEL void load_interleaved(const int32_t *from, Ints words[4]) {
    int32x4x4_t loaded = vld4q_s32(from);
    memcpy(words, loaded.val, sizeof loaded.val);
}

KERNEL void ints_store_where(Mask mask, void *to, Ints a) {
    Ints old;
    memcpy(&old, to, sizeof old);
    a = ints_select(mask, a, old);
    memcpy(to, &a, sizeof a);
}
