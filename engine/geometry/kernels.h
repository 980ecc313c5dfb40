/* The inner loops of geometry. The files *_kernel.h say what each does. */
#ifndef ENGINE_GEOMETRY_KERNELS_H
#define ENGINE_GEOMETRY_KERNELS_H

#include "engine/geometry/spans.h"

typedef struct {
    size_t (*walk)(IndexWalk *walk, uint32_t *ids, uint32_t *labels, size_t room);
    const uint64_t *(*collect)(const Window *window, const uint64_t *next, const uint64_t *end,
                               Segments *segments);
    void (*tangents)(const Segments *segments, float *tx, float *ty);
    void (*spans)(const Window *window, const Segments *segments, Layout layout, Spans *spans);
    int (*plot)(const Spans *spans, int next, int end, int step, Plot *plot);
} GeometryKernels;

DISPATCH_KERNELS(GeometryKernels, geometry_kernels)

#endif
