/* A rectangle of a view, and the runs and segments that reach into it.
 *
 * Positions are rounded once to 1/16384 of a pixel, and everything later works on their
 * differences. That is why a pixel comes out the same in whichever window it lies. */
#ifndef ENGINE_GEOMETRY_WINDOW_H
#define ENGINE_GEOMETRY_WINDOW_H

#include "engine/geometry/runs.h"
#include "engine/sort.h"

enum {
    UNIT_BITS = 14,
    UNIT = 1 << UNIT_BITS, /* units in a pixel */
    /* Floats place a pixel along a segment of this length to within 1/2000 of a pixel. Longer
     * segments are cut into pieces, in double precision. */
    PIECE_PIXELS = 4096,
    /* Positions are clamped to this many units, far outside any window, so differences fit. */
    POSITION_LIMIT = 1 << 29,
    MAX_LANES = 16,
};

/* A projected coordinate v lies at (v - origin) * scale - offset, in units from the corner. */
typedef struct {
    double origin, scale, offset;
} Axis;

typedef struct {
    const Scene *scene;
    Axis x, y;
    int width, height;         /* at most 8192 */
    int reach;                 /* segments that pass within this many units count too */
    Box box;                   /* projected, the reach included */
    int first_copy, last_copy; /* a map repeats: copy c lies 360 c degrees to the east */
    /* NULL where the zoom is too deep for them. Otherwise, the axes and 360 degrees on their grid.
     */
    const PackedRun *packed;
    Axis packed_x, packed_y;
    double packed_turn;
} Window;

/* `reach` is in pixels. */
Window window_of(const Scene *scene, const View *view, Rect rect, double reach);

/* The x axis on which the copy's points land in the window. */
static inline Axis window_copy_axis(const Window *window, int copy) {
    return (Axis){window->x.origin - 360.0 * copy, window->x.scale, window->x.offset};
}

static inline Axis window_packed_axis(const Window *window, int copy) {
    const Axis *axis = &window->packed_x;
    return (Axis){axis->origin - window->packed_turn * copy, axis->scale, axis->offset};
}

/* A position in pixels, rounded like any other but not clamped. */
double window_pixel(const Axis *axis, double value);

/* An entry is a word that names a copy of a run, with a tag of the caller's in its upper half. */
enum { ENTRY_COPY_BITS = 4, ENTRY_MAX_COPY = 7 };

static inline uint64_t entry_of(uint32_t run, int copy) {
    return run << ENTRY_COPY_BITS | (uint32_t)(copy + ENTRY_MAX_COPY);
}
static inline uint32_t entry_run(uint64_t entry) {
    return (uint32_t)entry >> ENTRY_COPY_BITS;
}
static inline int entry_copy(uint64_t entry) {
    return (int)(entry % (1 << ENTRY_COPY_BITS)) - ENTRY_MAX_COPY;
}
static inline uint32_t entry_tag(uint64_t entry) {
    return (uint32_t)(entry >> 32);
}
static inline uint64_t entry_with_tag(uint64_t entry, uint32_t tag) {
    return (uint64_t)tag << 32 | (uint32_t)entry;
}

/* Starts a walk over the runs of one copy whose boxes overlap the window. */
void window_walk(const Window *window, int copy, IndexWalk *walk);

/* Replaces `entries` with the runs whose boxes overlap the window, in the order of the lines
 * and tagged with them. False when out of memory. */
bool window_gather(const Window *window, Words *entries);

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

/* Appends the segments of an entry that holds one longer than PIECE_PIXELS. */
void window_add_pieces(const Window *window, uint64_t entry, Segments *segments);

/* Whether a segment whose box overlaps the window really passes through it. */
bool window_is_crossed(const Window *window, const Segments *segments, int index);

#endif
