/* The cue for a track that halts on its way, where others do not. A stop is a single stride,
 * however long it lasts, so the cue for speed makes little of it. It needs times. */
#ifndef ENGINE_ANOMALY_TRACKS_STOP_H
#define ENGINE_ANOMALY_TRACKS_STOP_H

#include "engine/anomaly/common/detector.h"

extern const Cue CUE_STOP;

#endif
