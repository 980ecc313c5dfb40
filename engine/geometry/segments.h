/* The straight segments of lines, in a window's units. */
#ifndef ENGINE_GEOMETRY_SEGMENTS_H
#define ENGINE_GEOMETRY_SEGMENTS_H

#include "engine/geometry/entry.h"
#include "engine/geometry/window.h"
#include "engine/simd/dispatch.h"

/* A run adds at most four pieces for each of its segments, and kernels write whole vectors. */
enum { SEGMENTS_BATCH = 256, SEGMENTS_ROOM = SEGMENTS_BATCH + 4 * RUN_POINTS + 2 * MAX_LANES };

/* A batch of segments from a to b, in units. */
typedef struct {
    _Alignas(64) int32_t ax[SEGMENTS_ROOM];
    int32_t ay[SEGMENTS_ROOM], bx[SEGMENTS_ROOM], by[SEGMENTS_ROOM];
    /* The step before rounding, and for a piece that of the whole segment. */
    float dx[SEGMENTS_ROOM], dy[SEGMENTS_ROOM];
    int32_t tag[SEGMENTS_ROOM];
    int count;
} Segments;

/* Appends the segments of an entry that holds one longer than PIECE_PIXELS, or is trimmed to a dot.
 */
void segments_add_pieces(const Window *window, uint64_t entry, const WindowRun *run,
                         Segments *segments);

/* Whether a segment whose box overlaps the window really passes through it. */
bool segment_crosses_window(const Window *window, const Segments *segments, int index);

#endif
