#include "engine/density/envelope.h"

#include "engine/base/minmax.h"

#include <stdlib.h>

/* Adds the rows from `top` to `bottom` that are in the window, if there are any. */
static int add_rows(const Envelope *envelope, const Bar *bar, int top, int bottom, int32_t dy,
                    Segments *out, int count) {
    top = max(top, 0);
    bottom = min(bottom, envelope->window->height - 1);
    out->ax[count] = out->bx[count] = bar->column * UNIT;
    out->ay[count] = top * UNIT;
    out->by[count] = bottom * UNIT;
    out->dx[count] = (float)bar->dx;
    out->dy[count] = (float)dy;
    return count + (top <= bottom);
}

/* A pixel has the tangent of the first segment to arrive. Above the entry that one was going up,
 * and below it down. The step of the entry stands for how steeply. */
size_t envelope_segments(const Envelope *envelope, size_t next, int32_t tag, Segments *segments) {
    int count = 0;
    for (; next < envelope->count && count < SEGMENTS_BATCH; next++) {
        const Bar *bar = &envelope->bars[next];
        int first_below = (bar->entry >> UNIT_BITS) + (bar->dy < 0);
        count = add_rows(envelope, bar, bar->top >> UNIT_BITS, first_below - 1, -abs(bar->dy),
                         segments, count);
        count = add_rows(envelope, bar, first_below, bar->bottom >> UNIT_BITS, abs(bar->dy),
                         segments, count);
    }
    for (int i = 0; i < count; i++)
        segments->tag[i] = tag;
    segments->count = count;
    /* The kernels read whole vectors. */
    for (int i = count; i < count + MAX_LANES; i++) {
        segments->ax[i] = segments->ay[i] = segments->bx[i] = segments->by[i] = segments->tag[i] =
            0;
        segments->dx[i] = segments->dy[i] = 0;
    }
    return next;
}

static int compare_tops(const void *first, const void *second) {
    const Bar *a = first, *b = second;
    return (a->top > b->top) - (a->top < b->top);
}

/* Cuts from each of a column's bars the rows that another has, and returns how many are left. A bar
 * that loses them all ends above its top. */
static int unite_bars(Bar *bars, size_t count, int most_pixels) {
    if (count > 1)
        qsort(bars, count, sizeof *bars, compare_tops);
    int pixels = 0, next = INT32_MIN;
    for (Bar *bar = bars; bar < bars + count; bar++) {
        int top = max(bar->top >> UNIT_BITS, next);
        next = max((bar->bottom >> UNIT_BITS) + 1, top);
        bar->top = top * UNIT;
        pixels = min(pixels + next - top, most_pixels);
    }
    return pixels;
}

void envelope_add_column_weight(Envelope *envelope, float *plane, int stride) {
    /* Past this, a bar's far end is clamped, to a place that depends on the window. */
    const int most_pixels = POSITION_LIMIT / UNIT / 2;
    Bar *bars = envelope->bars;
    for (size_t i = 0, end = 0; i < envelope->count;) {
        while (end < envelope->count && bars[end].column == bars[i].column)
            end++;
        int pixels = unite_bars(bars + i, end - i, most_pixels);
        for (float share = 1 / (float)pixels; i < end; i++) {
            int last = min(bars[i].bottom >> UNIT_BITS, envelope->window->height - 1);
            for (int y = max(bars[i].top >> UNIT_BITS, 0); y <= last; y++)
                plane[y * stride + bars[i].column] += share;
        }
    }
}
