/* The kernels in plain C: a vector is one number. This file also says what each operation means. */
#include "engine/kernels/kernels.h"

#include <math.h>
#include <string.h>

#define KERNEL static inline
#define KERNELS kernels_plain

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

KERNEL Mask floats_less(Floats a, Floats b) {
    return a < b;
}
KERNEL Mask floats_at_most(Floats a, Floats b) {
    return a <= b;
}
KERNEL Mask ints_less(Ints a, Ints b) {
    return a < b;
}
KERNEL Mask ints_equal(Ints a, Ints b) {
    return a == b;
}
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
/* The same, from a table of 32. */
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

KERNEL Ints load_positions(const double *values, const Axis *axis) {
    double position = (*values - axis->origin) * axis->scale - axis->offset;
    position = position > -POSITION_LIMIT ? position : -POSITION_LIMIT;
    return (int32_t)lrint(position < POSITION_LIMIT ? position : POSITION_LIMIT);
}
KERNEL Ints place_packed(const int32_t *values, const Axis *axis) {
    return load_positions(&(double){*values}, axis);
}
/* From each value to the next, in units. */
KERNEL Floats load_steps(const double *values, const Axis *axis) {
    return (float)((values[1] - values[0]) * axis->scale);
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

/* Adds to a cell of density/sums.h and stamps it, unless it bears that stamp already. */
KERNEL void add_to_cell(int32_t *cell, const int32_t *addition) {
    if ((uint16_t)cell[0] == (uint16_t)addition[0])
        return;
    cell[0] &= ~0xffff;
    for (int low = 0; low < CELL_WORDS; low += 2) {
        uint64_t sum = (uint64_t)(uint32_t)cell[low] + (uint32_t)addition[low];
        cell[low] = (int32_t)(uint32_t)sum;
        cell[low + 1] =
            (int32_t)((uint32_t)cell[low + 1] + addition[low + 1] + (uint32_t)(sum >> 32));
    }
}

#include "engine/kernels/table.h"
