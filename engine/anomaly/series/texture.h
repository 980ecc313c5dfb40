/* Cues for the size of a series' steps against its neighbours': a stretch that is stuck, a burst of
 * noise or oscillation, and a whole line that is too rough or too smooth. */
#ifndef ENGINE_ANOMALY_SERIES_TEXTURE_H
#define ENGINE_ANOMALY_SERIES_TEXTURE_H

#include "engine/anomaly/common/detector.h"

extern const Cue CUE_FLAT, CUE_BURST, CUE_ROUGHNESS;

#endif
