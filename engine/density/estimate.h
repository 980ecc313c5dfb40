/* What the rounds of a sample have added up at each pixel. sampling.h has the method. */
#ifndef ENGINE_DENSITY_ESTIMATE_H
#define ENGINE_DENSITY_ESTIMATE_H

#include "engine/density/sums.h"
#include "engine/geometry/open_pixels.h"

typedef struct {
    int width, height, stride;
    uint32_t clusters;           /* a bit for each whose plane is in use */
    int32_t (*sums)[PLANE_ROOM]; /* borrowed */
    OpenPixels open;
    _Alignas(64) SumPlanes of_round;
    int32_t factor[PLANE_ROOM];  /* 1 / p for a settled pixel, and 0 for an open one */
    float density[][PLANE_ROOM]; /* by cluster, before the blur */
} Estimate;

/* The rule by which pixels are settled after one round. */
typedef struct {
    int32_t factor;       /* 1 / p */
    float share_per_line; /* of the peak density, that each line which crossed a pixel stands for */
    float lines_at_peak;  /* that a pixel of the peak density needs */
    bool by_cluster;      /* whether its densest cluster must be clear too */
} Settling;

#endif
