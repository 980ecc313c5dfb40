/* A series summed up in the bins of the common axes. */
#ifndef ENGINE_ANOMALY_SERIES_PROFILE_H
#define ENGINE_ANOMALY_SERIES_PROFILE_H

#include "engine/anomaly/series/axes.h"

typedef enum {
    CHANNEL_MEAN,
    CHANNEL_HIGH,
    CHANNEL_LOW,
    CHANNEL_STEP, /* the mean size of the steps that end in the bin */
    CHANNELS,
} Channel;

typedef struct {
    float channel[CHANNELS][BINS]; /* heights, and NaN for a bin with no point */
    float step;                    /* the mean size of all its steps */
    float spacing;                 /* of its points, where 1 is that of a usual line */
    float points_per_feature;
} Profile;

/* Nothing is interpolated, so a gap stays empty. False if too few bins have a point. */
bool profile_of_line(const Axes *axes, const Lines *lines, uint32_t line,
                     const References *references, Profile *profile, Features *features);

#endif
