/* Finds the runs that reach into a window round by round, and passes over those that cannot come
 * near a pixel that still wants lines. That is what makes the time follow the pixels: where lines
 * are dense a few of them settle each pixel, and the rest are turned away a tube at a time. */
#ifndef ENGINE_GEOMETRY_SWEEP_H
#define ENGINE_GEOMETRY_SWEEP_H

#include "engine/geometry/sweep_state.h"

/* A run matters to a pixel if it comes within the window's reach of its centre, or with no reach if
 * it enters the pixel. False when out of memory. The caller clears `sweep`, always. */
bool sweep_start(Sweep *sweep, const Window *window, const Rounds *rounds);
void sweep_clear(Sweep *sweep);

static inline bool sweep_has_leaves(const Sweep *sweep) {
    return sweep->waiting || sweep->unseen < sweep->leaves.count;
}

/* The first round by the end of which this many leaves will have had a turn, or ROUND_LAST. */
int sweep_round_for(const Sweep *sweep, size_t leaves);

/* As query_gather, for the rounds that are left up to `last`. `open` is NULL where all pixels are,
 * and a pixel that was once closed stays so. */
bool sweep_gather(Sweep *sweep, int last, const OpenPixels *open, SortList *entries);

#endif
