/* The two steps between segments and pixels. A span is the pixels that one segment covers. */
#ifndef ENGINE_GEOMETRY_SPANS_H
#define ENGINE_GEOMETRY_SPANS_H

#include "engine/geometry/segments.h"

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

#endif
