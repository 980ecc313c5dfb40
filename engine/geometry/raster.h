/* From runs to pixels, a batch at a time.
 *
 * Segments are a few pixels long, so a loop over each one's pixels would mispredict once for
 * every segment. Instead each step is a flat loop over a batch that stays in the first cache:
 * entries to segments, segments to spans, spans to a list of pixels. */
#ifndef ENGINE_GEOMETRY_RASTER_H
#define ENGINE_GEOMETRY_RASTER_H

#include "engine/geometry/window.h"

/* How pixels become offsets: x * step + y * stride. */
typedef struct {
    int step, stride;
    /* Leaves out a segment's end pixel where the segment before it, with the same tag, ends there
     * too. That is most of the repeats within a line. */
    bool trim;
} Layout;

/* Pixel j of a span, from j = first, lies at
 *   origin + (j - first) * along + clamp(floor(start + slope * j), low, high) * across. */
typedef struct {
    _Alignas(64) int32_t count[SEGMENTS_ROOM];
    int32_t origin[SEGMENTS_ROOM], along[SEGMENTS_ROOM], across[SEGMENTS_ROOM];
    int32_t low[SEGMENTS_ROOM], high[SEGMENTS_ROOM];
    float first[SEGMENTS_ROOM], start[SEGMENTS_ROOM], slope[SEGMENTS_ROOM];
} Spans;

enum { PLOT_BATCH = 2048, PLOT_ROOM = PLOT_BATCH + PIECE_PIXELS + 4 * MAX_LANES };

/* Pixels as offsets, in the order of their segments, perhaps more than once. Those just
 * outside the window land on a border of one pixel around it. */
typedef struct {
    _Alignas(64) int32_t offset[PLOT_ROOM];
    int32_t segment[PLOT_ROOM]; /* its index in the batch, times the layout's step */
    int count;
} Plot;

/* Allocate it with an alignment of 64. */
typedef struct {
    Segments segments;
    Spans spans;
    Plot plot;
    const Window *window;
    const uint64_t *next, *end;
    Layout layout;
    int plotted;
} Raster;

/* `window` has no reach. It and the entries are borrowed until the last batch. */
void raster_start(Raster *raster, const Window *window, const uint64_t *entries, size_t count,
                  Layout layout);

/* Fills `segments` with the next batch. False at the end. */
bool raster_next_segments(Raster *raster);

/* Fills `plot` with the next pixels of that batch. False at its end. */
bool raster_next_plot(Raster *raster);

#endif
