/* The inner loops of drawing. Each is written once, over the vector types of vectors.h, and built
 * three times: as plain C on one lane, for AVX2 and for AVX-512. All give the same bits. */
#ifndef ENGINE_KERNELS_KERNELS_H
#define ENGINE_KERNELS_KERNELS_H

#include "engine/cpu.h"
#include "engine/geometry/raster.h"

typedef struct {
    /* geometry.h */
    size_t (*walk)(IndexWalk *walk, uint32_t *ids, size_t room);
    const uint64_t *(*collect)(const Window *window, const uint64_t *next, const uint64_t *end,
                               Segments *segments);
    void (*spans)(const Window *window, const Segments *segments, int stride, Spans *spans);
    int (*plot)(const Spans *spans, int next, int end, Plot *plot);
    void (*tangents)(const Segments *segments, float *tx, float *ty);
} Kernels;

extern const Kernels kernels_plain, kernels_avx2, kernels_avx512;

/* The kernels of cpu_level. */
static inline const Kernels *kernels(void) {
#if CPU_X86
    CpuLevel level = cpu_level();
    if (level != CPU_PLAIN)
        return level == CPU_AVX512 ? &kernels_avx512 : &kernels_avx2;
#endif
    return &kernels_plain;
}

#endif
