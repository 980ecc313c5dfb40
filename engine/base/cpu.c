#include "engine/base/cpu.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

static atomic_int chosen = -1;

const char *cpu_name(CpuLevel level) {
    static const char *const names[] = {"plain", CPU_ARM ? "neon" : "avx2", "avx512"};
    return names[level];
}

static CpuLevel detect(void) {
#if CPU_X86
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("bmi2"))
        return CPU_PLAIN;
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
        __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl"))
        return CPU_AVX512;
    return CPU_AVX2;
#elif CPU_ARM
    return CPU_NEON; /* every AArch64 processor that runs Linux has it */
#else
    return CPU_PLAIN;
#endif
}

CpuLevel cpu_limit(CpuLevel limit) {
    CpuLevel best = detect(), level = limit < best ? limit : best;
    chosen = (int)level;
    return level;
}

CpuLevel cpu_level(void) {
    int level = chosen;
    if (level >= 0)
        return (CpuLevel)level;
    const char *cap = getenv("LINELIGHT_CPU");
    for (CpuLevel limit = CPU_PLAIN; cap && limit < CPU_HIGHEST; limit++)
        if (strcmp(cap, cpu_name(limit)) == 0)
            return cpu_limit(limit);
    return cpu_limit(CPU_HIGHEST);
}
