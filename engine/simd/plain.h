/* The vector primitives in plain C, where a vector is one number. This file also says what each
 * means. Include simd.h, not this. */
#include <math.h>
#include <string.h>

#define KERNEL static inline
#define KERNELS(name) name##_plain

enum { LANES = 1 };
typedef float Floats;
typedef int32_t Ints;
typedef bool Mask;

KERNEL Floats floats_of(float value) {
    return value;
}
KERNEL Ints ints_of(int32_t value) {
    return value;
}
KERNEL Ints lane_numbers(void) {
    return 0;
}

KERNEL Floats to_floats(Ints a) {
    return (float)a;
}
/* Ties go to the even number. */
KERNEL Ints round_to_ints(Floats a) {
    return (int32_t)lrintf(a);
}
KERNEL Ints floor_to_ints(Floats a) {
    int32_t truncated = (int32_t)a;
    return truncated - ((float)truncated > a);
}

/* With a NaN, the result is the second argument. */
KERNEL Floats floats_min(Floats a, Floats b) {
    return a < b ? a : b;
}
KERNEL Floats floats_max(Floats a, Floats b) {
    return a > b ? a : b;
}
KERNEL Floats floats_sqrt(Floats a) {
    return sqrtf(a);
}
KERNEL Ints ints_min(Ints a, Ints b) {
    return a < b ? a : b;
}
KERNEL Ints ints_max(Ints a, Ints b) {
    return a > b ? a : b;
}

/* Shifts of the unsigned bits. A count outside 0 to 31 gives 0. */
KERNEL Ints shift_up(Ints a, Ints count) {
    return (uint32_t)count < 32 ? (int32_t)((uint32_t)a << count) : 0;
}
KERNEL Ints shift_down(Ints a, Ints count) {
    return (uint32_t)count < 32 ? (int32_t)((uint32_t)a >> count) : 0;
}

#include "engine/simd/compare.h"

KERNEL Mask mask_not(Mask mask) {
    return !mask;
}
/* Bit i is lane i. */
KERNEL unsigned mask_bits(Mask mask) {
    return mask;
}
KERNEL Mask mask_of_bits(unsigned bits) {
    return bits & 1;
}
KERNEL Ints ints_select(Mask mask, Ints chosen, Ints otherwise) {
    return mask ? chosen : otherwise;
}

/* Moves the lanes of the mask to the front. */
KERNEL Ints ints_compress(Mask mask, Ints a) {
    return mask ? a : 0;
}
KERNEL Ints ints_gather(const int32_t *table, Ints index) {
    return table[index];
}
/* The same, from a table of LOOKUP_SIZE. */
KERNEL Ints ints_lookup(const int32_t *table, Ints index) {
    return table[index];
}

/* The lanes from the second on, and then the first of `next`. */
KERNEL Ints lanes_after(Ints a, Ints next) {
    (void)a;
    return next;
}

/* The last lane of `earlier`, and then all but the last of these. */
KERNEL Ints lanes_before(Ints earlier, Ints a) {
    (void)a;
    return earlier;
}

/* The values under the map, held within plus and minus `limit`, and rounded. */
KERNEL Ints map_doubles(const double *values, const Affine *map, int32_t limit) {
    double mapped = (*values - map->origin) * map->scale - map->offset;
    mapped = mapped > -limit ? mapped : -limit;
    return (int32_t)lrint(mapped < limit ? mapped : limit);
}
KERNEL Ints map_ints(const int32_t *values, const Affine *map, int32_t limit) {
    return map_doubles(&(double){*values}, map, limit);
}
/* From each value to the next, under the map. */
KERNEL Floats map_steps(const double *values, const Affine *map) {
    return (float)((values[1] - values[0]) * map->scale);
}

/* Between four vectors and memory in which their lanes take turns. */
KERNEL void store_interleaved(int32_t *to, const Ints words[4]) {
    memcpy(to, words, 4 * sizeof *to);
}
KERNEL void load_interleaved(const int32_t *from, Ints words[4]) {
    memcpy(words, from, 4 * sizeof *from);
}

KERNEL void ints_store_where(Mask mask, void *to, Ints a) {
    if (mask)
        memcpy(to, &a, sizeof a);
}
