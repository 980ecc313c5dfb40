/* Builds every kernel for the including file's instruction set, as the table KERNELS. */
#include "engine/kernels/vectors.h"

#include "engine/kernels/geometry.h"

#include "engine/kernels/density.h"

#include "engine/kernels/structure.h"

#include "engine/kernels/light.h"

const Kernels KERNELS = {
    .walk = walk_index,
    .collect = collect,
    .spans = make_spans,
    .plot = plot_spans,
    .tangents = unit_tangents,
    .additions = make_additions,
    .add_pixels = add_pixels,
    .unpack = unpack_cells,
    .blur = blur_any,
    .add_cluster = add_cluster,
    .orient = orient,
    .open_claims = open_claims,
    .claim = claim,
    .settle_claims = settle_claims,
    .tally = tally_block,
    .light = light_rows,
    .colour = colour_codes,
};
