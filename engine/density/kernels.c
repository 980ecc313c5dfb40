#include "engine/density/kernels.h"

#include "engine/density/blur_kernel.h"
#include "engine/density/columns_kernel.h"
#include "engine/density/direction_kernel.h"
#include "engine/density/envelope_kernel.h"
#include "engine/density/histogram_kernel.h"
#include "engine/density/sampling_kernel.h"
#include "engine/density/sums_kernel.h"

const DensityKernels KERNELS(density_kernels) = {
    .additions = make_additions,
    .add_pixels = add_pixels,
    .unpack = unpack_cells,
    .reaches = packed_run_reaches,
    .weigh = weigh_runs,
    .finish_columns = finish_columns,
    .envelope = find_envelope,
    .add_to_open = add_to_open,
    .settle = settle_pixels,
    .scale_up = scale_up,
    .add_cluster = add_cluster,
    .blur = blur_any,
    .orient = orient,
    .count = count_densities,
};
