/* The detector for series. */
#ifndef ENGINE_ANOMALY_SERIES_SERIES_H
#define ENGINE_ANOMALY_SERIES_SERIES_H

#include "engine/anomaly/common/detector.h"

/* It borrows the population's lines, of which there is at least one. */
Detector *series_learn(const Population *population, bool y_is_log, Job *job, Error *error);

#endif
