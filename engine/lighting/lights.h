/* The lights of section 3.4, and the range from I_empty to I_min that Eq. 12 divides by. */
#ifndef ENGINE_LIGHTING_LIGHTS_H
#define ENGINE_LIGHTING_LIGHTS_H

#include "engine/lighting/codes.h"
#include "engine/normals/structural_map.h"
#include "engine/simd/dispatch.h"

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
    float terms[LIGHT_TERMS][LOOKUP_SIZE];
    bool by_cluster;       /* otherwise the first light is everyone's */
    bool flat;             /* no shading: every shade is 0 */
    StructuralMap normals; /* zero where flat */
    int32_t lowest;        /* no shade is below this */
} Lighting;

/* With I_min as the darkest that a ridge can get. */
void lighting_init(Lighting *lighting, const Drawing *drawing, bool flat);

/* Takes I_min from a picture instead, given its largest I_empty - I under each light. */
void lighting_fit(Lighting *lighting, const float darkest[CLUSTERS_MAX]);

#endif
