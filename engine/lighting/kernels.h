/* The inner loop of lighting, which takes each pixel from its density to its code in one pass. */
#ifndef ENGINE_LIGHTING_KERNELS_H
#define ENGINE_LIGHTING_KERNELS_H

#include "engine/density/density_block.h"
#include "engine/density/scale.h"
#include "engine/lighting/lights.h"
#include "engine/normals/contributor_block.h"

/* Rows of one block, on their way to codes. */
typedef struct {
    const DensityBlock *density;
    const ContributorBlock *contributors; /* or NULL */
    int top, rows, width;                 /* at most RENDER_BAND_ROWS rows */
    int32_t *codes;                       /* whole vectors are written */
    size_t stride;
    float *darkest; /* or NULL: by cluster, raised to the largest I_empty - I here */
} LitRows;

typedef struct {
    void (*light)(const Lighting *lighting, const ScaleTerms *scale, const LitRows *rows);
} LightingKernels;

DISPATCH_KERNELS(LightingKernels, lighting_kernels)

#endif
