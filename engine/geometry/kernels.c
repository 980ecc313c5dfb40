#include "engine/geometry/kernels.h"

#include "engine/geometry/bounds_kernel.h"
#include "engine/geometry/index_kernel.h"
#include "engine/geometry/raster_kernel.h"
#include "engine/geometry/segments_kernel.h"
#include "engine/geometry/sweep_kernel.h"

const GeometryKernels KERNELS(geometry_kernels) = {
    .load = load_run,
    .pack = pack_run,
    .box = box_of_run,
    .bound = bound_runs,
    .list_leaves = list_leaves,
    .sweep = sweep_leaves,
    .walk = walk_index,
    .collect = collect,
    .tangents = unit_tangents,
    .spans = make_spans,
    .plot = plot_spans,
};
