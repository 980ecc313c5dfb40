/* Cues for a whole series that is far from all others: as it lies, in its shape alone, and
 * together with a few that are like it. */
#ifndef ENGINE_ANOMALY_SERIES_DISTANCE_H
#define ENGINE_ANOMALY_SERIES_DISTANCE_H

#include "engine/anomaly/common/detector.h"

extern const Cue CUE_LEVEL, CUE_SHAPE, CUE_SERIES_GROUP;

#endif
