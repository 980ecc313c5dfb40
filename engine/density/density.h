/* The density field F (section 2.1), and the dominant direction of the lines at each pixel
 * (section 3.4). Lines are rasterised into sums, and the sums are blurred by the Gaussian N_h. */
#ifndef ENGINE_DENSITY_DENSITY_H
#define ENGINE_DENSITY_DENSITY_H

#include "engine/density/density_block.h"

/* A layer of DensityBlock. Of the style it uses `kernel`, `smooth`, `weight` and `only`, and what
 * sampling.h does. */
Layer *density_compute(const Drawing *drawing, Blocks blocks, Job *job, Error *error);

/* The working memory that it takes on each thread. */
size_t density_scratch_bytes(void);

#endif
