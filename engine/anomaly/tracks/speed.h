/* The cue for a stretch of a track that is slower or faster than others in the same place. Where
 * others stop too, as in a harbour, speeds vary so much that none is odd. It needs times. */
#ifndef ENGINE_ANOMALY_TRACKS_SPEED_H
#define ENGINE_ANOMALY_TRACKS_SPEED_H

#include "engine/anomaly/common/detector.h"

extern const Cue CUE_SPEED;

#endif
