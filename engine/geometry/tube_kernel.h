/* Whether a tube comes near an open pixel of a window. */
#ifndef ENGINE_GEOMETRY_TUBE_KERNEL_H
#define ENGINE_GEOMETRY_TUBE_KERNEL_H

#include "engine/base/minmax.h"
#include "engine/geometry/open_pixels.h"
#include "engine/geometry/tube.h"
#include "engine/geometry/window.h"
#include "engine/simd/simd.h"

/* One copy of the world as a window sees it. */
typedef struct {
    IndexBox query;
    /* A place in the index's terms lies at (x - query.x0) * scale_x + x0 pixels from the centre of
     * the first pixel, and likewise for y, which turns over. */
    float scale_x, scale_y, x0, y0;
    float last_x, last_y, reach;
    float margin; /* that boxes grow by: with no reach, half a pixel */
} Outlook;

KERNEL Outlook outlook_of(const Window *window, int copy) {
    const Point origin = window->scene->origin;
    const Affine across = window_copy_axis(window, copy), down = window->y;
    IndexBox query = window_index_box(window, copy);
    double x0 = (query.x0 + (origin.x - across.origin)) * across.scale - across.offset;
    double y0 = (query.y0 + (origin.y - down.origin)) * down.scale - down.offset;
    /* Positions are rounded to a unit, and at the deepest zooms doubles run short. */
    double slack =
        0.01 + (fabs(x0) + fabs(y0) + fabs(across.offset) + fabs(down.offset)) * (0x1p-48 / UNIT) +
        (fabs((origin.x - across.origin) * across.scale) +
         fabs((origin.y - down.origin) * down.scale)) *
            (0x1p-48 / UNIT) +
        (fabs(x0) + fabs(y0)) * (0x1p-20 / UNIT);
    return (Outlook){query,
                     (float)(across.scale / UNIT),
                     (float)(down.scale / UNIT),
                     (float)(x0 / UNIT - 0.5),
                     (float)(y0 / UNIT - 0.5),
                     (float)(window->width - 1),
                     (float)(window->height - 1),
                     (float)window->reach / UNIT,
                     (window->reach ? 0 : 0.5F) + (float)slack};
}

/* The pixels near each segment of a tube lie within a box, and in row y within `half` of
 * x + slope * y. */
typedef struct {
    _Alignas(64) float left[RUN_POINTS];
    float right[RUN_POINTS], x[RUN_POINTS], slope[RUN_POINTS], half[RUN_POINTS];
    int32_t top[RUN_POINTS], bottom[RUN_POINTS];
    float box_x[RUN_POINTS], box_y[RUN_POINTS], half_x[RUN_POINTS], half_y[RUN_POINTS];
    float reach;
} Strips;

/* The boxes of a tube in pixels, as their middles and half their sizes. */
typedef struct {
    Floats x, y, half_x, half_y;
} TubeVector;

KERNEL INLINE TubeVector load_tube(const Tube *tube, int i, const Outlook *outlook) {
    const IndexBox all = tube->bounds;
    float x0 = (all.x0 - outlook->query.x0) * outlook->scale_x + outlook->x0;
    float y0 = (all.y0 - outlook->query.y0) * outlook->scale_y + outlook->y0;
    float width = (all.x1 - all.x0) * outlook->scale_x,
          height = (all.y1 - all.y0) * outlook->scale_y;
    /* Floats lose this much on a far point. */
    float slack = (fabsf(x0) + fabsf(y0) + width - height) * 0x1p-19F + outlook->margin;
    float across = width * (0.5F / TUBE_STEPS), down = height * (0.5F / TUBE_STEPS);
    Ints x = ints_load(tube->x + i), left = x & 0xffff, right = x >> 16 & 0xffff;
    Ints y = ints_load(tube->y + i), low = y & 0xffff, high = y >> 16 & 0xffff;
    return (TubeVector){x0 + to_floats(left + right) * across, y0 + to_floats(low + high) * down,
                        to_floats(right - left) * across + slack,
                        to_floats(low - high) * down + slack};
}

KERNEL INLINE Floats floats_after(Floats a, Floats next) {
    return from_bits(lanes_after(bits_of(a), bits_of(next)));
}

/* Fills in the segments from `a` to `b`, and returns those that come near the window. */
KERNEL INLINE Mask find_strips(const TubeVector *a, const TubeVector *b, const Outlook *outlook,
                               int i, Strips *strips) {
    const float reach = outlook->reach;
    Floats left = floats_min(a->x - a->half_x, b->x - b->half_x) - reach;
    Floats right = floats_max(a->x + a->half_x, b->x + b->half_x) + reach;
    Floats top = floats_min(a->y - a->half_y, b->y - b->half_y) - reach;
    Floats bottom = floats_max(a->y + a->half_y, b->y + b->half_y) + reach;
    left = floats_max(left, floats_of(0));
    right = floats_min(right, floats_of(outlook->last_x));
    top = floats_max(top, floats_of(0));
    bottom = floats_min(bottom, floats_of(outlook->last_y));
    Mask near = floats_at_most(left, right) & floats_at_most(top, bottom);
    if (!mask_bits(near))
        return near;
    Floats dy = b->y - a->y;
    Floats slope = (b->x - a->x) / floats_select(floats_less(floats_abs(dy), floats_of(1e-3F)),
                                                 floats_of(1e-3F), dy);
    Floats steep = floats_abs(slope), x = a->x - slope * a->y;
    Floats half = floats_max(a->half_x + steep * a->half_y, b->half_x + steep * b->half_y) +
                  reach * floats_sqrt(1 + slope * slope);
    Floats at_top = x + slope * top, at_bottom = x + slope * bottom;
    floats_store(strips->left + i, left);
    floats_store(strips->right + i, right);
    floats_store(strips->x + i, x);
    floats_store(strips->slope + i, slope);
    floats_store(strips->half + i, half);
    ints_store(strips->top + i, -floor_to_ints(-floats_min(top, floats_of(OPEN_SIDE))));
    ints_store(strips->bottom + i, floor_to_ints(floats_max(bottom, floats_of(-1))));
    return near & mask_not(floats_less(floats_max(at_top, at_bottom) + half, left) |
                           floats_less(right, floats_min(at_top, at_bottom) - half));
}

/* A strip has corners where the reach is round. This looks for a gap between the pixel and both
 * boxes, in the direction that leads from their middle line to it. */
KERNEL bool is_within_reach(const Strips *strips, int i, float x, float y) {
    float ax = strips->box_x[i] - x, dx = strips->box_x[i + 1] - strips->box_x[i];
    float ay = strips->box_y[i] - y, dy = strips->box_y[i + 1] - strips->box_y[i];
    float along = clamp(-(ax * dx + ay * dy) / (dx * dx + dy * dy), 0, 1);
    float ux = ax + along * dx, uy = ay + along * dy, gap = INFINITY;
    for (int end = i; end <= i + 1; end++)
        gap = min(ux * (strips->box_x[end] - x) - fabsf(ux) * strips->half_x[end] +
                      uy * (strips->box_y[end] - y) - fabsf(uy) * strips->half_y[end],
                  gap);
    return gap <= 0 || gap * gap <= strips->reach * strips->reach * (ux * ux + uy * uy);
}

/* Whether any of the pixels that a vector of rows from `top` has bits for, from `x` on, is. */
KERNEL bool any_within_reach(const Strips *strips, int i, int x, int top, Ints bits) {
    int32_t words[LANES];
    ints_store(words, bits);
    for (int lane = 0; lane < LANES; lane++)
        for (uint32_t left = (uint32_t)words[lane]; left; left &= left - 1)
            if (is_within_reach(strips, i, (float)(x + __builtin_ctz(left)), (float)(top + lane)))
                return true;
    return false;
}

KERNEL INLINE bool strip_meets_open(const Strips *strips, int i, const OpenPixels *open) {
    const float left = strips->left[i], right = strips->right[i], half = strips->half[i];
    for (int top = strips->top[i], bottom = strips->bottom[i]; top <= bottom; top += LANES) {
        Floats middle = strips->x[i] + strips->slope[i] * to_floats(lane_numbers() + top);
        Ints first = -floor_to_ints(-floats_clamp(middle - half, left, OPEN_SIDE));
        Ints end = floor_to_ints(floats_clamp(middle + half, -1, right)) + 1;
        end = ints_select(first_lanes(bottom + 1 - top), end, ints_of(0));
        float upper = strips->x[i] + strips->slope[i] * (float)top;
        float lower = strips->x[i] + strips->slope[i] * (float)(top + LANES - 1);
        int from = (int)clamp(min(upper, lower) - half, left, right) / OPEN_STEP;
        int to = (int)clamp(max(upper, lower) + half, left, right) / OPEN_STEP;
        for (int column = from; column <= to; column++) {
            int x = column * OPEN_STEP;
            Ints bits = ints_load(open->columns[column] + top) &
                        shift_up(ints_of(-1), ints_max(first - x, ints_of(0))) &
                        ~shift_up(ints_of(-1), ints_max(end - x, ints_of(0)));
            if (mask_bits(ints_less(ints_of(0), bits)) &&
                (strips->reach == 0 || any_within_reach(strips, i, x, top, bits)))
                return true;
        }
    }
    return false;
}

KERNEL INLINE bool tube_meets_open(const Tube *tube, const Outlook *outlook,
                                   const OpenPixels *open) {
    Strips strips;
    strips.reach = outlook->reach;
    unsigned near = 0;
    TubeVector a = load_tube(tube, 0, outlook);
    for (int i = 0; i < RUN_POINTS; i += LANES) {
        TubeVector next = i + LANES < RUN_POINTS ? load_tube(tube, i + LANES, outlook) : a;
        /* Beyond this, or with a NaN, nothing can be told. */
        if (mask_bits(mask_not(floats_less(a.half_x + a.half_y, floats_of(1e9F)))))
            return true;
        TubeVector b = {floats_after(a.x, next.x), floats_after(a.y, next.y),
                        floats_after(a.half_x, next.half_x), floats_after(a.half_y, next.half_y)};
        near |= mask_bits(find_strips(&a, &b, outlook, i, &strips)) << i;
        floats_store(strips.box_x + i, a.x);
        floats_store(strips.box_y + i, a.y);
        floats_store(strips.half_x + i, a.half_x);
        floats_store(strips.half_y + i, a.half_y);
        a = next;
    }
    for (near &= (1U << RUN_SEGMENTS) - 1; near; near &= near - 1)
        if (!open || strip_meets_open(&strips, __builtin_ctz(near), open))
            return true;
    return false;
}

#endif
