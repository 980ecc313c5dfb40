/* Cues for a part of a series that departs from what is expected of it: for a while, or for as
 * little as one point. */
#ifndef ENGINE_ANOMALY_SERIES_EPISODE_H
#define ENGINE_ANOMALY_SERIES_EPISODE_H

#include "engine/anomaly/series/comparison.h"

extern const Cue CUE_EPISODE, CUE_SPIKE;

/* Explains a departure over these bins, upward if `sign` is positive. */
void episode_explain(const Comparison *comparison, Stretch bins, float sign, Finding *finding);

#endif
