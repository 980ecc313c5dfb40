/* Builds every kernel for the including file's instruction set, as the table KERNELS. */
#include "engine/kernels/vectors.h"

#include "engine/kernels/geometry.h"

const Kernels KERNELS = {
    .walk = walk_index,
    .collect = collect,
    .spans = make_spans,
    .plot = plot_spans,
    .tangents = unit_tangents,
};
