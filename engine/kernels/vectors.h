/* Vector operations that read the same for every instruction set. The including file defines
 * KERNEL, LANES, the types Floats, Ints and Mask, and the operations that differ. C's arithmetic
 * and bitwise operators work on all of them. */
#include <string.h>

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
