/* The inner loops of density. The files *_kernel.h say what each does. */
#ifndef ENGINE_DENSITY_KERNELS_H
#define ENGINE_DENSITY_KERNELS_H

#include "engine/density/bins.h"
#include "engine/density/columns.h"
#include "engine/density/envelope.h"
#include "engine/density/estimate.h"
#include "engine/geometry/spans.h"

typedef struct {
    void (*additions)(const Segments *segments, int32_t *additions);
    void (*add_pixels)(const Plot *plot, const int32_t *additions, int32_t *cells);
    void (*unpack)(const int32_t *cells, int stride, int height, bool add_counts,
                   bool add_directions, int32_t sums[SUM_KINDS][PLANE_ROOM]);
    bool (*reaches)(const PackedRun *run, int32_t west, int32_t east);
    void (*weigh)(Columns *columns, int32_t line, const uint64_t *entries, size_t count, bool all);
    void (*finish_columns)(Columns *columns);
    bool (*envelope)(Envelope *envelope, uint32_t line);
    void (*add_to_open)(const float *weights, int cluster, Estimate *estimate);
    bool (*settle)(const Settling *settling, Estimate *estimate);
    void (*scale_up)(Estimate *estimate);
    void (*add_cluster)(const float *density, int cluster, int width, int height, float *densest,
                        DensityBlock *block);
    void (*blur)(const Blur *blur);
    void (*orient)(const Strip *strip, int top, int rows, int width, bool keep_clusters,
                   DensityBlock *block);
    void (*count)(const DensityBlock *block, int width, int height, bool count, BinCounts *total);
} DensityKernels;

DISPATCH_KERNELS(DensityKernels, density_kernels)

#endif
