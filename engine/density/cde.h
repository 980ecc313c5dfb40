/* Curve density estimation (Eq. 1 and 2), in the paper's discrete form: each segment adds
 * 1 / |P_segment| to each of its pixels. The blur that follows is the sum over N_h. */
#ifndef ENGINE_DENSITY_CDE_H
#define ENGINE_DENSITY_CDE_H

#include "engine/geometry/raster.h"

/* Adds to a plane of the window's pixels that has a border of one pixel. */
void cde_add(const Window *window, const uint64_t *entries, size_t count, Raster *raster,
             float *plane, int stride);

#endif
