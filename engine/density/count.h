/* Counts a layer's pixels by their density. */
#ifndef ENGINE_DENSITY_COUNT_H
#define ENGINE_DENSITY_COUNT_H

#include "engine/density/bins.h"
#include "engine/drawing/layer.h"

/* Adds the non-empty pixels of a layer of DensityBlock. Of the blocks from `counted` on, it notes
 * only the largest density. */
bool bin_counts_add(BinCounts *bins, const Layer *density, Blocks blocks, size_t counted, Job *job,
                    Error *error);

#endif
