#include "engine/geometry/kernels.h"

#include "engine/geometry/index_kernel.h"
#include "engine/geometry/raster_kernel.h"
#include "engine/geometry/segments_kernel.h"

const GeometryKernels KERNELS(geometry_kernels) = {
    .walk = walk_index,
    .collect = collect,
    .tangents = unit_tangents,
    .spans = make_spans,
    .plot = plot_spans,
};
