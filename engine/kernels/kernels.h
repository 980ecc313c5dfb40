/* The inner loops of drawing. Each is written once, over the vector types of vectors.h, and built
 * three times: as plain C on one lane, for AVX2 and for AVX-512. All give the same bits. */
#ifndef ENGINE_KERNELS_KERNELS_H
#define ENGINE_KERNELS_KERNELS_H

#include "engine/cpu.h"
#include "engine/density/sums.h"
#include "engine/geometry/raster.h"
#include "engine/histogram.h"
#include "engine/palette.h"
#include "engine/structure/claims.h"

typedef struct {
    /* geometry.h */
    size_t (*walk)(IndexWalk *walk, uint32_t *ids, uint32_t *labels, size_t room);
    const uint64_t *(*collect)(const Window *window, const uint64_t *next, const uint64_t *end,
                               Segments *segments);
    void (*spans)(const Window *window, const Segments *segments, Layout layout, Spans *spans);
    int (*plot)(const Spans *spans, int next, int end, int step, Plot *plot);
    void (*tangents)(const Segments *segments, float *tx, float *ty);

    /* density.h */
    void (*additions)(const Segments *segments, int32_t *additions);
    void (*add_pixels)(const Plot *plot, const int32_t *additions, int32_t *cells);
    void (*unpack)(const int32_t *cells, int stride, int height, bool add_counts,
                   bool add_directions, int32_t sums[SUM_KINDS][PLANE_ROOM]);
    void (*blur)(const Blur *blur);
    void (*add_cluster)(const float *density, int cluster, int width, int height, float *densest,
                        DensityBlock *block);
    void (*orient)(const Strip *strip, int top, int rows, int width, bool keep_clusters,
                   DensityBlock *block);

    /* structure.h */
    void (*open_claims)(const Window *window, const Ridge *ridge, Claims *claims);
    bool (*claim)(const Ridge *ridge, Claims *claims);
    void (*settle_claims)(const Window *window, const Ridge *ridge, const Claims *claims,
                          ContributorBlock *block);

    /* light.h */
    void (*tally)(const DensityBlock *block, int width, int height, bool count, Tally *tally);
    void (*light)(const Lighting *lighting, const Curve *curve, const LitRows *rows);
    void (*colour)(const Shades *shades, int32_t *codes, size_t count);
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
