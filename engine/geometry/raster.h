/* From runs to pixels, a batch at a time.
 *
 * Segments are a few pixels long, so a loop over each one's pixels would mispredict once for
 * every segment. Instead each step is a flat loop over a batch that stays in the first cache:
 * entries to segments, segments to spans, spans to a list of pixels. */
#ifndef ENGINE_GEOMETRY_RASTER_H
#define ENGINE_GEOMETRY_RASTER_H

#include "engine/geometry/spans.h"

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

/* The same in two steps, between which the caller may take some of the segments out. */
bool raster_collect(Raster *raster);
void raster_prepare(Raster *raster);

/* Fills `plot` with the next pixels of that batch. False at its end. */
bool raster_next_plot(Raster *raster);

#endif
