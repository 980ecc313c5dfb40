/* The detector for tracks. */
#ifndef ENGINE_ANOMALY_TRACKS_TRACKS_H
#define ENGINE_ANOMALY_TRACKS_TRACKS_H

#include "engine/anomaly/common/detector.h"

/* It borrows the population's lines, of which there is at least one. */
Detector *tracks_learn(const Population *population, bool is_map, Job *job, Error *error);

#endif
