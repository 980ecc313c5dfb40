/* Weights other than one for each line. Both add to a plane of the window's pixels that has a
 * border of one pixel, and take `entries` in the order of the lines. */
#ifndef ENGINE_DENSITY_WEIGHTS_H
#define ENGINE_DENSITY_WEIGHTS_H

#include "engine/geometry/raster.h"

/* Curve density estimation: each segment spreads 1 over its pixels. */
void weights_add_segments(const Window *window, const uint64_t *entries, size_t count,
                          Raster *raster, float *plane, int stride);

/* Each line spreads 1 over its pixels in each column, those outside the window included. False
 * when out of memory. */
bool weights_add_columns(const Window *window, const uint64_t *entries, size_t count, float *plane,
                         int stride);

#endif
