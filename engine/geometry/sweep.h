/* Finds the runs that reach into a window round by round, and passes over those that cannot come
 * near a pixel that still wants lines. That is what makes the time follow the pixels: where lines
 * are dense a few of them settle each pixel, and the rest are turned away a tube at a time. */
#ifndef ENGINE_GEOMETRY_SWEEP_H
#define ENGINE_GEOMETRY_SWEEP_H

#include "engine/base/sort.h"
#include "engine/geometry/rounds.h"
#include "engine/geometry/window.h"

enum { OPEN_SIDE = 192, OPEN_STEP = 16, OPEN_WORDS = 16 };

/* The pixels of a window that still want lines: bit x % 16 of word x / 16 in row y. It starts
 * zeroed. */
typedef struct {
    int32_t rows[OPEN_SIDE][OPEN_WORDS];
} OpenPixels;

/* Repeats the lower half of each word as the upper half of the one before, so that one word holds
 * any 16 pixels. Returns whether any is open. */
bool open_pixels_finish(OpenPixels *open, int height);

typedef struct {
    const Window *window;
    const Rounds *rounds;
    float reach, half_side;
    int next_round;
    /* The leaves that may still matter, as entries that are tagged with their next round. */
    SortList leaves;
} Sweep;

/* A run matters to a pixel if it comes within the window's reach of its centre, or with no reach if
 * it enters the pixel. False when out of memory. The caller clears `sweep`, always. */
bool sweep_start(Sweep *sweep, const Window *window, const Rounds *rounds);
void sweep_clear(Sweep *sweep);

/* The first round by the end of which about this many runs will have been found, or ROUND_LAST. */
int sweep_round_for(const Sweep *sweep, size_t runs);

/* As query_gather, for the rounds that are left up to `last`. `open` is NULL where all pixels are,
 * and a pixel that was once closed stays so. */
bool sweep_gather(Sweep *sweep, int last, const OpenPixels *open, SortList *entries);

#endif
