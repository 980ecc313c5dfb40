/* The inner loops of geometry. The files *_kernel.h say what each does. */
#ifndef ENGINE_GEOMETRY_KERNELS_H
#define ENGINE_GEOMETRY_KERNELS_H

#include "engine/geometry/run_keys.h"
#include "engine/geometry/spans.h"
#include "engine/geometry/sweep_state.h"
#include "engine/geometry/tube.h"

typedef struct {
    void (*load)(const Scene *scene, uint32_t run, RunPoints *points);
    void (*pack)(const Scene *scene, uint32_t run, PackedRun *packed);
    Box (*box)(const Scene *scene, uint32_t run);
    void (*bound)(const Scene *scene, const Likeness *runs, int count, size_t following, Box *boxes,
                  TubeBounds *tube);
    bool (*list_leaves)(IndexWalk *walk, int copy, Sweep *sweep);
    bool (*sweep)(Sweep *sweep, int last, const OpenPixels *open, SortList *entries);
    size_t (*walk)(IndexWalk *walk, const Window *window, int copy, uint32_t *ids, uint32_t *labels,
                   size_t room);
    const uint64_t *(*collect)(const Window *window, const uint64_t *next, const uint64_t *end,
                               Segments *segments);
    void (*tangents)(const Segments *segments, float *tx, float *ty);
    void (*spans)(const Window *window, const Segments *segments, Layout layout, Spans *spans);
    int (*plot)(const Spans *spans, int next, int end, int step, Plot *plot);
} GeometryKernels;

DISPATCH_KERNELS(GeometryKernels, geometry_kernels)

#endif
