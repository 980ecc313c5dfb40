/* From segments to pixels: the paper's P_segment. */
#ifndef ENGINE_GEOMETRY_RASTER_KERNEL_H
#define ENGINE_GEOMETRY_RASTER_KERNEL_H

#include "engine/geometry/spans.h"
#include "engine/simd/simd.h"

/* A vector of spans, as in Spans, with their pixels from `first` to `last`. */
typedef struct {
    Ints first, last, corner, along, across, low, high;
    Floats start, slope;
} SpanVector;

/* u is a segment's major axis, with ua <= ub, and v its minor one. */
KERNEL INLINE SpanVector span_segments(const Segments *in, int i, Ints width, Ints height,
                                       Layout layout) {
    Ints ax = ints_load(in->ax + i), ay = ints_load(in->ay + i);
    Ints bx = ints_load(in->bx + i), by = ints_load(in->by + i);
    Mask steep = ints_less(ints_abs(bx - ax), ints_abs(by - ay));
    Ints u0 = ints_select(steep, ay, ax), v0 = ints_select(steep, ax, ay);
    Ints u1 = ints_select(steep, by, bx), v1 = ints_select(steep, bx, by);
    Mask reversed = ints_less(u1, u0);
    Ints ua = ints_min(u0, u1), ub = ints_max(u0, u1);
    Ints va = ints_select(reversed, v1, v0), vb = ints_select(reversed, v0, v1);
    Ints u_size = ints_select(steep, height, width), v_size = ints_select(steep, width, height);

    SpanVector span;
    Ints column = ua >> UNIT_BITS, row = va >> UNIT_BITS;
    span.slope = to_floats(vb - va) / to_floats(ints_max(ub - ua, ints_of(1)));
    span.start =
        (to_floats(va & (UNIT - 1)) + span.slope * to_floats(UNIT / 2 - (ua & (UNIT - 1)))) *
        (1.0F / UNIT);

    /* Where it enters and leaves the window across v. An end pixel may lie half a pixel from the
     * line through the segment, hence the slack. */
    Floats run = 1 / floats_select(ints_equal(va, vb), floats_of(1e-9F), span.slope);
    Floats enter = (to_floats(-row) - 0.6F - span.start) * run;
    Floats leave = (to_floats(v_size - row) + 0.6F - span.start) * run;
    Ints first = floor_to_ints(floats_clamp(floats_min(enter, leave), -1, 2 * PIECE_PIXELS)) + 1;
    Ints last = floor_to_ints(floats_clamp(floats_max(enter, leave), -1, 2 * PIECE_PIXELS));
    span.first = ints_max(first, -column);
    span.last = ints_min(last, ints_min(ub >> UNIT_BITS, u_size - 1) - column);

    span.along = ints_select(steep, ints_of(layout.stride), ints_of(layout.step));
    span.across = layout.stride + layout.step - span.along;
    span.corner = column * span.along + row * span.across;
    span.low = ints_max(ints_min(va, vb) >> UNIT_BITS, ints_of(-1)) - row;
    span.high = ints_min(ints_max(va, vb) >> UNIT_BITS, v_size) - row;
    return span;
}

KERNEL INLINE Ints span_pixel(const SpanVector *span, Ints j) {
    Ints v = floor_to_ints(span->start + span->slope * to_floats(j));
    return span->corner + j * span->along +
           ints_min(ints_max(v, span->low), span->high) * span->across;
}

/* Each segment's end pixels, and its tag, or -1 where it has no pixel. */
typedef struct {
    Ints first, last, tag;
} Ends;

KERNEL INLINE void trim_spans(SpanVector *span, Ints tag, Ends *earlier) {
    Ends ends = {span_pixel(span, span->first), span_pixel(span, span->last),
                 ints_select(ints_less(span->last, span->first), ints_of(-1), tag)};
    Ints first = lanes_before(earlier->first, ends.first),
         last = lanes_before(earlier->last, ends.last);
    Mask joined = ints_equal(lanes_before(earlier->tag, ends.tag), tag);
    span->first =
        ints_select(joined & (ints_equal(ends.first, first) | ints_equal(ends.first, last)),
                    span->first + 1, span->first);
    span->last = ints_select(joined & (ints_equal(ends.last, first) | ints_equal(ends.last, last)),
                             span->last - 1, span->last);
    *earlier = ends;
}

KERNEL void make_spans(const Window *window, const Segments *in, Layout layout, Spans *out) {
    const Ints width = ints_of(window->width), height = ints_of(window->height);
    Ends earlier = {ints_of(0), ints_of(0), ints_of(-1)};
    for (int i = 0, end = in->count; i < end; i += LANES) {
        SpanVector span = span_segments(in, i, width, height, layout);
        if (layout.trim)
            trim_spans(&span, ints_load(in->tag + i), &earlier);
        ints_store(out->count + i, ints_max(span.last - span.first + 1, ints_of(0)));
        ints_store(out->origin + i, span.corner + span.first * span.along);
        ints_store(out->along + i, span.along);
        ints_store(out->across + i, span.across);
        ints_store(out->low + i, span.low);
        ints_store(out->high + i, span.high);
        floats_store(out->first + i, to_floats(span.first));
        floats_store(out->start + i, span.start);
        floats_store(out->slope + i, span.slope);
    }
}

/* Fills `plot` from the spans from `next` on, and returns the first span not taken. */
KERNEL int plot_spans(const Spans *spans, int next, int end, int step, Plot *plot) {
    int count = 0;
    for (; next < end && count < PLOT_BATCH; next++) {
        int at = count;
        count += spans->count[next];
        Floats j = to_floats(lane_numbers()) + spans->first[next];
        Ints base = lane_numbers() * spans->along[next] + spans->origin[next];
        for (;;) {
            Ints v = floor_to_ints(spans->start[next] + spans->slope[next] * j);
            v = ints_clamp(v, spans->low[next], spans->high[next]);
            ints_store(plot->offset + at, base + v * spans->across[next]);
            ints_store(plot->segment + at, ints_of(next * step));
            at += LANES;
            if (at >= count)
                break;
            j += (float)LANES;
            base += LANES * spans->along[next];
        }
    }
    plot->count = count;
    return next;
}

#endif
