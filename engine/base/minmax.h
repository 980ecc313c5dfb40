/* min, max and clamp for any arithmetic type. Each argument is evaluated once, and the result has
 * the type that C's arithmetic would give them. */
#ifndef ENGINE_BASE_MINMAX_H
#define ENGINE_BASE_MINMAX_H

/* With a NaN, min and max give their second argument, as x86's instructions do. */
#define MINMAX_DEFINE(name, type)                                                                  \
    static inline type min_##name(type a, type b) {                                                \
        return a < b ? a : b;                                                                      \
    }                                                                                              \
    static inline type max_##name(type a, type b) {                                                \
        return a > b ? a : b;                                                                      \
    }

MINMAX_DEFINE(int, int)
MINMAX_DEFINE(unsigned, unsigned)
MINMAX_DEFINE(long, long long)
MINMAX_DEFINE(unsigned_long, unsigned long long)
MINMAX_DEFINE(float, float)
MINMAX_DEFINE(double, double)

// clang-format off
#define MINMAX_CHOOSE(which, sum) _Generic((sum), \
    int: which##_int, unsigned: which##_unsigned, long: which##_long, long long: which##_long, \
    unsigned long: which##_unsigned_long, unsigned long long: which##_unsigned_long, \
    float: which##_float, double: which##_double)
// clang-format on

#define min(a, b) MINMAX_CHOOSE(min, (a) + (b))(a, b)
#define max(a, b) MINMAX_CHOOSE(max, (a) + (b))(a, b)

/* A NaN becomes `low`. */
#define clamp(value, low, high) min(max(value, low), high)

#endif
