/* From runs to pixels, a batch at a time.
 *
 * Segments are a few pixels long, so a loop over each one's pixels would mispredict once for
 * every segment. Instead each step is a flat loop over a batch that stays in the first cache:
 * entries to segments, segments to spans, spans to a list of pixels. */
#ifndef ENGINE_GEOMETRY_RASTER_H
#define ENGINE_GEOMETRY_RASTER_H

#include "engine/geometry/window.h"

/* Pixel j of a span, from j = first, lies at
 *   origin + (j - first) * along + clamp(floor(start + slope * j), low, high) * across. */
typedef struct {
    _Alignas(64) int32_t count[SEGMENTS_ROOM];
    int32_t origin[SEGMENTS_ROOM], along[SEGMENTS_ROOM], across[SEGMENTS_ROOM];
    int32_t low[SEGMENTS_ROOM], high[SEGMENTS_ROOM];
    float first[SEGMENTS_ROOM], start[SEGMENTS_ROOM], slope[SEGMENTS_ROOM];
} Spans;

enum { PLOT_BATCH = 2048, PLOT_ROOM = PLOT_BATCH + PIECE_PIXELS + 4 * MAX_LANES };

/* Pixels as y * stride + x, in the order of their segments, perhaps more than once. Those just
 * outside the window land on a border of one pixel around it. */
typedef struct {
    _Alignas(64) int32_t offset[PLOT_ROOM];
    int32_t segment[PLOT_ROOM];
    int count;
} Plot;

/* Allocate it with an alignment of 64. */
typedef struct {
    Segments segments;
    Spans spans;
    Plot plot;
    const Window *window;
    const uint64_t *next, *end;
    int stride, plotted;
} Raster;

/* `window` has no reach. It and the entries are borrowed until the last batch. */
void raster_start(Raster *raster, const Window *window, const uint64_t *entries, size_t count,
                  int stride);

/* Fills `segments` with the next batch. False at the end. */
bool raster_next_segments(Raster *raster);

/* Fills `plot` with the next pixels of that batch. False at its end. */
bool raster_next_plot(Raster *raster);

#endif
