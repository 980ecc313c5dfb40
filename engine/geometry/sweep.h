/* Finds the runs that reach into a window round by round, and passes over those that cannot come
 * near a pixel that still wants lines. That is what makes the time follow the pixels: where lines
 * are dense a few of them settle each pixel, and the rest are turned away a tube at a time. */
#ifndef ENGINE_GEOMETRY_SWEEP_H
#define ENGINE_GEOMETRY_SWEEP_H

#include "engine/base/sort.h"
#include "engine/geometry/rounds.h"
#include "engine/geometry/window.h"

enum { OPEN_SIDE = 192, OPEN_ROW_BYTES = OPEN_SIDE / 8 + 8, OPEN_BAND_ROWS = 8 };

/* The pixels of a window that still want lines: bit x % 8 of byte x / 8 in row y. */
typedef struct {
    uint8_t rows[OPEN_SIDE][OPEN_ROW_BYTES];
    uint8_t bands[OPEN_SIDE / OPEN_BAND_ROWS][OPEN_ROW_BYTES]; /* the union of each few rows */
} OpenPixels;

/* Fills in the bands, and says whether any pixel is open. */
bool open_pixels_finish(OpenPixels *open, int height);

typedef struct {
    const Window *window;
    const Rounds *rounds;
    float reach;
    int next_round;
    /* The leaves that may still matter, as entries that are tagged with their next round. */
    SortList leaves;
} Sweep;

/* A run matters to a pixel if it comes within `reach` pixels of its centre. False when out of
 * memory. The caller clears `sweep`, always. */
bool sweep_start(Sweep *sweep, const Window *window, const Rounds *rounds, double reach);
void sweep_clear(Sweep *sweep);

/* The first round by the end of which about this many runs will have been found, or ROUND_LAST. */
int sweep_round_for(const Sweep *sweep, size_t runs);

/* As query_gather, for the rounds that are left up to `last`. `open` is NULL where all pixels are,
 * and a pixel that was once closed stays so. */
bool sweep_gather(Sweep *sweep, int last, const OpenPixels *open, SortList *entries);

#endif
