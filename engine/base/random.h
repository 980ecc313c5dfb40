/* Seeded pseudo-random numbers that are the same on every machine. */
#ifndef ENGINE_BASE_RANDOM_H
#define ENGINE_BASE_RANDOM_H

#include <stdint.h>

/* SplitMix64. Any value is a good seed. */
static inline uint64_t random_next(uint64_t *state) {
    uint64_t z = *state += 0x9e3779b97f4a7c15U;
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9U;
    z = (z ^ (z >> 27)) * 0x94d049bb133111ebU;
    return z ^ (z >> 31);
}

/* From 0 up to, but not including, `bound`. */
static inline uint32_t random_below(uint64_t *state, uint32_t bound) {
    return (uint32_t)(((random_next(state) >> 32) * bound) >> 32);
}

/* Uniform in [low, high). */
static inline double random_between(uint64_t *state, double low, double high) {
    return low + (high - low) * ((double)(random_next(state) >> 11) * 0x1p-53);
}

/* Nearly normal, with deviation 1 and no value past 3.5: the sum of four uniform numbers. */
static inline double random_normal(uint64_t *state) {
    uint64_t bits = random_next(state);
    uint64_t sum = (bits & 0xffff) + (bits >> 16 & 0xffff) + (bits >> 32 & 0xffff) + (bits >> 48);
    return ((double)sum / 0xffff - 2) * 1.7320508075688772;
}

/* Moves a uniform sample of `wanted` of the `count` items to the front, in random order. */
static inline void random_shuffle(uint64_t *state, uint32_t *items, uint32_t count,
                                  uint32_t wanted) {
    for (uint32_t i = 0; i < wanted; i++) {
        uint32_t other = i + random_below(state, count - i), item = items[other];
        items[other] = items[i];
        items[i] = item;
    }
}

#endif
