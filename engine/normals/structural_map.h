/* The structural normal map n_structure of section 3.3. It is never stored: lighting takes each
 * normal from structural_map_kernel.h as it goes. */
#ifndef ENGINE_NORMALS_STRUCTURAL_MAP_H
#define ENGINE_NORMALS_STRUCTURAL_MAP_H

#include "engine/drawing/drawing.h"

/* What the map needs besides a block's density and contributors. */
typedef struct {
    float eta;
    float ridge_slope; /* eta times the slope of one step of ContributorBlock.ridge */
    int32_t key_end;   /* contributors with lower keys are selected, and so make up P_high */
} StructuralMap;

StructuralMap structural_map_of(const Drawing *drawing);

#endif
