/* A window is a rectangle of a view's pixels, with the map from the scene onto it.
 *
 * Positions are rounded once to a unit, 1/16384 of a pixel, and everything later works on their
 * differences. That is why a pixel comes out the same in whichever window it lies. */
#ifndef ENGINE_GEOMETRY_WINDOW_H
#define ENGINE_GEOMETRY_WINDOW_H

#include "engine/geometry/runs.h"
#include "engine/simd/affine.h"

enum {
    UNIT_BITS = 14,
    UNIT = 1 << UNIT_BITS, /* units in a pixel */
    /* Floats place a pixel along a segment of this length to within 1/2000 of a pixel. Longer
     * segments are cut into pieces, in double precision. */
    PIECE_PIXELS = 4096,
    /* Positions are clamped to this many units, far outside any window, so differences fit. */
    POSITION_LIMIT = 1 << 29,

};

typedef struct {
    const Scene *scene;
    Affine x, y;               /* from projected coordinates to units from the window's corner */
    int width, height;         /* at most 8192 */
    int reach;                 /* segments that pass within this many units count too */
    Box box;                   /* projected, the reach included */
    int first_copy, last_copy; /* a map repeats: copy c lies 360 c degrees to the east */
    /* Unless the zoom is too deep for packed runs: the axes and 360 degrees on their grid. */
    bool packed;
    Affine packed_x, packed_y;
    double packed_turn;
} Window;

/* A run's points as a window takes them, packed or not, and their axes. */
typedef struct {
    Point points[RUN_POINTS];
    Affine across, down;
} WindowRun;

/* `reach` is in pixels. */
Window window_of(const Scene *scene, const View *view, Rect rect, double reach);

/* The x axis on which the copy's points land in the window. */
static inline Affine window_copy_axis(const Window *window, int copy) {
    return (Affine){window->x.origin - 360.0 * copy, window->x.scale, window->x.offset};
}

static inline Affine window_packed_axis(const Window *window, int copy) {
    const Affine *axis = &window->packed_x;
    return (Affine){axis->origin - window->packed_turn * copy, axis->scale, axis->offset};
}

/* Where the window lies over one copy of the world, in the index's terms. */
IndexBox window_index_box(const Window *window, int copy);

/* A position in pixels, rounded like any other but not clamped. */
double window_pixel(const Affine *axis, double value);

#endif
