/* From a long series to its envelope. Only the runs that cross a column's edge have their points
 * read, and the segments that cross it take the rows that they would on their own. */
#ifndef ENGINE_DENSITY_ENVELOPE_KERNEL_H
#define ENGINE_DENSITY_ENVELOPE_KERNEL_H

#include "engine/density/envelope.h"
#include "engine/geometry/long_series_kernel.h"

#include <stdlib.h>

/* The bar under way. Its top and minus its bottom are the least lanes of `above` and `below`. */
typedef struct {
    Ints above, below;
    int32_t column, entry, dx, dy;
} OpenBar;

KERNEL INLINE OpenBar open_bar(int32_t column, int32_t entry, int32_t dx, int32_t dy) {
    return (OpenBar){ints_of(entry), ints_of(-entry), column, entry, dx, dy};
}

KERNEL INLINE void widen_bar(OpenBar *bar, Mask taken, Ints top, Ints bottom) {
    bar->above = ints_min(bar->above, ints_select(taken, top, ints_of(POSITION_LIMIT)));
    bar->below = ints_min(bar->below, ints_select(taken, -bottom, ints_of(POSITION_LIMIT)));
}

/* It also takes in `leave`. */
KERNEL INLINE void end_bar(Envelope *envelope, const OpenBar *bar, int32_t leave) {
    Bar *out = &envelope->bars[envelope->count];
    out->column = bar->column;
    out->top = min(least_lane(bar->above), leave);
    out->bottom = max(-least_lane(bar->below), leave);
    out->entry = bar->entry;
    out->dx = bar->dx;
    out->dy = bar->dy;
    envelope->count += (bar->column >= 0) & (bar->column < envelope->window->width);
}

/* Follows a segment from the bar's column into a later one, and ends the bars on the way. */
KERNEL INLINE void cross_edges(Envelope *envelope, OpenBar *bar, const int32_t *x,
                               const int32_t *y) {
    int32_t dx = x[1] - x[0], dy = y[1] - y[0], low = min(y[0], y[1]), high = max(y[0], y[1]);
    int32_t last = min(x[1] >> UNIT_BITS, envelope->window->width);
    float slope = (float)dy / (float)dx;
    /* A steep segment gives each row to the column in which it passes the row's middle. */
    int32_t steep = abs(dy) > dx, half = steep * ((dy > 0) * UNIT - UNIT / 2);
    for (int32_t column = max(bar->column + 1, min(last, -1)); column <= last; column++) {
        int32_t ahead = column * UNIT + (1 - steep) * (UNIT / 2) - x[0];
        int32_t at = y[0] + (int32_t)(slope * (float)ahead);
        end_bar(envelope, bar, bar->entry + steep * (clamp(at - half, low, high) - bar->entry));
        *bar = open_bar(column, clamp(at + half, low, high), dx, dy);
    }
}

KERNEL INLINE void follow_points(Envelope *envelope, OpenBar *bar, const RunBoxes *boxes, int run,
                                 bool starts) {
    _Alignas(64) int32_t x[RUN_POINTS], y[RUN_POINTS];
    place_points(envelope->window, boxes, run, x, y);
    if (starts) {
        end_bar(envelope, bar, bar->entry);
        *bar = open_bar(x[0] >> UNIT_BITS, y[0], x[1] - x[0], y[1] - y[0]);
    }
    for (int past = 0; bar->column < envelope->window->width; past = 0) {
        for (int i = 0; i < RUN_POINTS; i += LANES) {
            Ints column = ints_load(x + i) >> UNIT_BITS, here = ints_of(bar->column);
            widen_bar(bar, ints_equal(column, here), ints_load(y + i), ints_load(y + i));
            past += __builtin_popcount(mask_bits(ints_less(here, column)));
        }
        if (!past)
            break;
        cross_edges(envelope, bar, x + RUN_SEGMENTS - past, y + RUN_SEGMENTS - past);
    }
}

/* Lists the runs in the window's columns that cross an edge or follow a gap, and then the end of
 * all those in its columns. `reached` is where the run before the boxes ended. Returns how many. */
KERNEL INLINE int list_breaks(const Window *window, const RunBoxes *boxes, int32_t reached,
                              int32_t *breaks) {
    int count = 0, end = 0;
    Ints earlier = ints_of(reached);
    for (int i = 0; i < boxes->count; i += LANES) {
        Ints left = ints_load(boxes->left + i), right = ints_load(boxes->right + i);
        Mask begun = first_lanes(boxes->count - i) & ints_less(left, ints_of(window->width * UNIT));
        Mask broken = begun & ints_less(ints_of(-1), right) &
                      (ints_less(left >> UNIT_BITS, right >> UNIT_BITS) |
                       mask_not(ints_equal(lanes_before(earlier, right), left)));
        ints_store(breaks + count, ints_compress(broken, lane_numbers() + i));
        count += __builtin_popcount(mask_bits(broken));
        end += __builtin_popcount(mask_bits(begun));
        earlier = right;
    }
    breaks[count] = end;
    return count;
}

/* Room for the bars that a set of boxes can end: one for each column and each gap. */
KERNEL bool reserve_bars(Envelope *envelope) {
    size_t needed = envelope->count + MAX_SIDE + RUN_BOXES + 2;
    if (needed <= envelope->capacity)
        return true;
    Bar *grown = realloc(envelope->bars, 2 * needed * sizeof *grown);
    if (!grown)
        return false;
    envelope->bars = grown;
    envelope->capacity = 2 * needed;
    return true;
}

/* Replaces the bars by those of a line in the window's columns. False when out of memory. */
KERNEL bool find_envelope(Envelope *envelope, uint32_t line) {
    enum { AHEAD = 12 };
    const Window *window = envelope->window;
    RunRange range = long_series_find(window, line);
    RunBoxes boxes = {0};
    OpenBar bar = open_bar(-1, 0, 0, 0);
    int32_t reached = INT32_MIN;
    envelope->count = 0;
    while (next_boxes(window, &range, &boxes)) {
        if (!reserve_bars(envelope))
            return false;
        int32_t breaks[RUN_BOXES_ROOM];
        int count = list_breaks(window, &boxes, reached, breaks);
        for (int i = 0; i < min(AHEAD, count); i++)
            prefetch_shape(window, &boxes, breaks[i]);
        for (int i = 0, from = 0; i <= count; from = breaks[i++] + 1) {
            int run = breaks[i];
            for (; from < run; from += LANES)
                widen_bar(&bar, first_lanes(run - from), ints_load(boxes.top + from),
                          ints_load(boxes.bottom + from));
            if (i == count)
                break;
            prefetch_shape(window, &boxes, breaks[min(i + AHEAD, count - 1)]);
            /* The runs left of the window were passed over. */
            bool starts =
                boxes.left[run] < 0 || boxes.left[run] != (run ? boxes.right[run - 1] : reached);
            follow_points(envelope, &bar, &boxes, run, starts);
        }
        reached = boxes.right[boxes.count - 1];
    }
    if (envelope->bars)
        end_bar(envelope, &bar, bar.entry);
    return true;
}

#endif
