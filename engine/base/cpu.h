/* Which vector kernels run. Every level gives the same results, bit for bit. */
#ifndef ENGINE_BASE_CPU_H
#define ENGINE_BASE_CPU_H

/* The levels of one architecture, each of which needs those before it. */
#if defined(__AARCH64EL__)
#define CPU_ARM 1
typedef enum { CPU_PLAIN, CPU_NEON, CPU_HIGHEST = CPU_NEON } CpuLevel;
#else
#define CPU_ARM 0
typedef enum { CPU_PLAIN, CPU_AVX2, CPU_AVX512, CPU_HIGHEST = CPU_AVX512 } CpuLevel;
#endif

#if defined(__x86_64__)
#define CPU_X86 1
#define CPU_TARGET_AVX2 __attribute__((target("avx2,bmi,bmi2,popcnt")))
#define CPU_TARGET_AVX512                                                                          \
    __attribute__((target("avx2,bmi,bmi2,popcnt,avx512f,avx512bw,avx512dq,avx512vl")))
#else
#define CPU_X86 0
#endif

/* The best level of this processor, capped by LINELIGHT_CPU (plain, avx2, avx512 or neon). */
CpuLevel cpu_level(void);

/* Caps the level for work that starts later, and returns the level now in force. For tests. */
CpuLevel cpu_limit(CpuLevel limit);

const char *cpu_name(CpuLevel level);

/* For the body of a loop that waits for another thread. */
static inline void cpu_pause(void) {
#if CPU_X86
    __builtin_ia32_pause();
#endif
}

#endif
