/* Cues for a stretch of a track where few others go, or where few go the same way. */
#ifndef ENGINE_ANOMALY_TRACKS_PLACE_H
#define ENGINE_ANOMALY_TRACKS_PLACE_H

#include "engine/anomaly/common/detector.h"

extern const Cue CUE_PLACE, CUE_HEADING;

#endif
