/* The inner loops that the cues of series and of tracks share. */
#ifndef ENGINE_ANOMALY_COMMON_KERNELS_H
#define ENGINE_ANOMALY_COMMON_KERNELS_H

#include "engine/anomaly/common/references.h"

#include <stdbool.h>

enum { SEARCH_NO_KEY = INT32_MAX };

/* A batch of lines, with one in each lane. */
typedef struct {
    float feature[FEATURES][BATCH], total[MOST_CHANNELS][BATCH];
    float present[BATCH];
    float least_common[2][BATCH]; /* with a reference that is not idle, and with one that is */
    int32_t line[BATCH];
    bool complete; /* no line lacks a feature */
    /* The result, nearest first: the bits of a distance, with the reference in the lowest. */
    int32_t key[DISTANCES][NEAREST][BATCH];
} Search;

typedef struct {
    void (*search)(const References *references, Search *search);
    /* How many of the values are at most `limit`. A NaN is not. */
    int (*count_at_most)(const float *values, int count, float limit);
} AnomalyKernels;

DISPATCH_KERNELS(AnomalyKernels, anomaly_kernels)

#endif
