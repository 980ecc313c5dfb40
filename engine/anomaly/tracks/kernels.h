/* The inner loops over a track. */
#ifndef ENGINE_ANOMALY_TRACKS_KERNELS_H
#define ENGINE_ANOMALY_TRACKS_KERNELS_H

#include "engine/simd/dispatch.h"

/* A track's features are the x of this many points along it, and then their y. */
enum { ROUTE_POINTS = MAX_LANES };

typedef struct {
    /* Finds each stride's heading, and replaces its speed by the logarithm. A NaN stays one. The
     * arrays have room for whole vectors. */
    void (*finish_strides)(const float *dx, const float *dy, int count, float *heading,
                           float *speed);
    /* The mean distance from one track's points to the line through another's. */
    float (*distance_aside)(const float *own, const float *other);
} TrackKernels;

DISPATCH_KERNELS(TrackKernels, track_kernels)

#endif
