/* How a stage finds the kernels for this processor. Its kernels.c is compiled once for each
 * instruction set, and defines one table of functions each time. All give the same bits. */
#ifndef ENGINE_SIMD_DISPATCH_H
#define ENGINE_SIMD_DISPATCH_H

#include "engine/base/cpu.h"
#include "engine/simd/affine.h"

/* The widest vector of any instruction set. Buffers leave this much room after their contents. */
enum { MAX_LANES = 16 };

/* The entries of a table that ints_lookup can index: two of the widest vectors. */
enum { LOOKUP_SIZE = 2 * MAX_LANES };

#if CPU_X86
#define DISPATCH_BEYOND_PLAIN(name) , &name##_avx2, &name##_avx512
#elif CPU_ARM
#define DISPATCH_BEYOND_PLAIN(name) , &name##_neon
#else
#define DISPATCH_BEYOND_PLAIN(name)
#endif

/* Declares a stage's tables, and the function `name` that gives the table of cpu_level. */
#define DISPATCH_KERNELS(Table, name)                                                              \
    extern const Table name##_plain, name##_avx2, name##_avx512, name##_neon;                      \
    static inline const Table *name(void) {                                                        \
        static const Table *const tables[] = {&name##_plain DISPATCH_BEYOND_PLAIN(name)};          \
        return tables[cpu_level()];                                                                \
    }

#endif
