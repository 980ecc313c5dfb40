/* The anomaly score within a box. */
#ifndef ENGINE_ANOMALY_LOCAL_H
#define ENGINE_ANOMALY_LOCAL_H

#include "engine/anomaly/anomaly.h"

/* Judges the lines whose byte in `entering` is not 0, by their points in the box alone. A series
 * keeps all its points between the box's left and right, since one that leaves by the top is what
 * people look for. The result is by line of `input`, and the other lines are not judged. */
Anomalies *anomalies_find_within(const AnomalyInput *input, Box box, const uint8_t *entering,
                                 Job *job, Error *error);

#endif
