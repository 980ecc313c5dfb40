/* From normals and lights to each pixel's shade. */
#ifndef ENGINE_LIGHT_H
#define ENGINE_LIGHT_H

#include "engine/density/density.h"
#include "engine/structure/contributors.h"

/* A lit pixel is a code. From the lowest bit: 8 bits of level t, 4 of cluster, and the shade,
 * (I_empty - I) / (I_empty - I_min) in steps of 1/256, counted from SHADE_LOWEST. The strength phi
 * is not in it yet, so that one picture's codes tell the distortion of every phi. */
enum {
    LEVELS = 256,
    CODE_EMPTY = -1,
    CODE_CLUSTER_SHIFT = 8,
    CODE_SHADE_SHIFT = 12,
    SHADE_FULL = 256,
    SHADE_LOWEST = -4 * SHADE_FULL,
};

/* The terms of a light, each by cluster in a table of the size that kernels can look up. */
typedef enum {
    LIGHT_AIM_X, /* towards the azimuth, y down; zero for an adaptive light */
    LIGHT_AIM_Y,
    LIGHT_COS_SPREAD,
    LIGHT_SIN_SPREAD,
    LIGHT_SIN_ELEVATION,
    LIGHT_COS_ELEVATION,
    LIGHT_GAIN, /* shade = (I_empty - I) * gain + offset */
    LIGHT_OFFSET,
    LIGHT_TERMS,
} LightTerm;

typedef struct {
    float terms[LIGHT_TERMS][32];
    bool by_cluster; /* otherwise the first light is everyone's */
    bool flat;       /* no shading: every shade is 0 */
    float eta, ridge_slope;
    int32_t key_end; /* contributors with lower keys are selected */
    int32_t lowest;  /* no shade is below this */
} Lighting;

/* With I_min as the darkest that a ridge can get. */
void lighting_init(Lighting *lighting, const Drawing *drawing, bool flat);

/* Takes I_min from a picture instead, given its largest I_empty - I under each light. */
void lighting_fit(Lighting *lighting, const float darkest[CLUSTERS_MAX]);

/* The scale, as kernels evaluate it. */
typedef struct {
    ScaleKind kind;
    float gain, log2_vmax;
    const float *shares; /* by bin, for SCALE_EQ_HIST */
} Curve;

/* Rows of one block, on their way to codes. */
typedef struct {
    const DensityBlock *density;
    const ContributorBlock *contributors; /* or NULL */
    int top, rows, width;                 /* at most RENDER_BAND_ROWS rows */
    int32_t *codes;                       /* whole vectors are written */
    size_t stride;
    float *darkest; /* or NULL: by cluster, raised to the largest I_empty - I here */
} LitRows;

#endif
