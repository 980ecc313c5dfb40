/* The weight of DenseLines (Moritz and Fisher): each line spreads 1 over its pixels in each column,
 * those outside the window included. */
#ifndef ENGINE_DENSITY_COLUMN_WEIGHT_H
#define ENGINE_DENSITY_COLUMN_WEIGHT_H

#include "engine/geometry/entry.h"
#include "engine/geometry/window.h"

/* Adds to a plane of the window's pixels that has a border of one pixel. `entries` are in the order
 * of the lines, and tagged with them. Only the pixels of their runs are sure to get the lines'
 * whole weight, so a line that has runs left out must have no pixel that matters in those. False
 * when out of memory. */
bool column_weight_add(const Window *window, const uint64_t *entries, size_t count, float *plane,
                       int stride);

#endif
