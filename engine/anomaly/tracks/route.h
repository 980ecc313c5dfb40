/* Cues for a whole track that is far from all others: where it runs, in its shape alone, and
 * together with a few that are like it. */
#ifndef ENGINE_ANOMALY_TRACKS_ROUTE_H
#define ENGINE_ANOMALY_TRACKS_ROUTE_H

#include "engine/anomaly/tracks/passage.h"

extern const Cue CUE_ROUTE, CUE_FIGURE, CUE_TRACK_GROUP;

/* A piece of a usual route is far from the whole of it, point by point, but is not odd. This gives
 * the share of a track's distance from its neighbours that is left if it may lie anywhere along
 * those that are longer. */
float route_find_excuse(const Passage *passage);

#endif
