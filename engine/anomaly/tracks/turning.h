/* The cue for a stretch of a track that turns more than others do in the same place. */
#ifndef ENGINE_ANOMALY_TRACKS_TURNING_H
#define ENGINE_ANOMALY_TRACKS_TURNING_H

#include "engine/anomaly/common/detector.h"

extern const Cue CUE_TURNING;

#endif
