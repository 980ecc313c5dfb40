/* Kernels that find runs, and turn them into segments and pixels. */

KERNEL Mask node_overlaps(const IndexNode *node, int i, const Extent *query) {
    return floats_at_most(floats_load(node->x0 + i), floats_of(query->x1)) &
           floats_at_most(floats_load(node->y0 + i), floats_of(query->y1)) &
           floats_at_most(floats_of(query->x0), floats_load(node->x1 + i)) &
           floats_at_most(floats_of(query->y0), floats_load(node->y1 + i));
}

KERNEL size_t walk_index(IndexWalk *walk, uint32_t *ids, uint32_t *labels, size_t room) {
    const Index *index = walk->index;
    const Extent query = walk->query;
    size_t count = 0;
    int level = walk->level;
    while (level <= index->level_count && count + INDEX_FANOUT <= room) {
        uint32_t pending = walk->pending[level];
        if (!pending) {
            level++;
            continue;
        }
        walk->pending[level] = pending & (pending - 1);
        uint32_t child = walk->node[level] * INDEX_FANOUT + (uint32_t)__builtin_ctz(pending);
        const IndexNode *node = &index->levels[level - 1][child];
        if (level == 1) {
            const int32_t *its_ids = (const int32_t *)index->ids + (size_t)child * INDEX_FANOUT;
            const int32_t *its_labels =
                (const int32_t *)index->labels + (size_t)child * INDEX_FANOUT;
            for (int i = 0; i < INDEX_FANOUT; i += LANES) {
                Mask hits = node_overlaps(node, i, &query);
                ints_store((int32_t *)ids + count, ints_compress(hits, ints_load(its_ids + i)));
                ints_store((int32_t *)labels + count,
                           ints_compress(hits, ints_load(its_labels + i)));
                count += (size_t)__builtin_popcount(mask_bits(hits));
            }
            continue;
        }
        level--;
        walk->node[level] = child;
        walk->pending[level] = 0;
        for (int i = 0; i < INDEX_FANOUT; i += LANES)
            walk->pending[level] |= mask_bits(node_overlaps(node, i, &query)) << i;
    }
    walk->level = level;
    return count;
}

KERNEL Mask range_overlaps(Ints a, Ints b, int pixels, int reach) {
    return ints_less(ints_of(-reach - 1), ints_max(a, b)) &
           ints_less(ints_min(a, b), ints_of(pixels * UNIT + reach));
}

/* A vector of segments, as in Segments. */
typedef struct {
    Ints ax, ay, bx, by;
    Floats dx, dy;
} Lanes;

/* Appends the valid lanes that overlap the window at `count`, and returns the new count, or -1
 * where one of them needs cutting into pieces. */
KERNEL INLINE int append_lanes(const Window *window, const Lanes *in, Mask valid, uint64_t entry,
                               Segments *out, int count) {
    Mask keep = valid & range_overlaps(in->ax, in->bx, window->width, window->reach) &
                range_overlaps(in->ay, in->by, window->height, window->reach);
    Ints length = ints_max(ints_abs(in->bx - in->ax), ints_abs(in->by - in->ay));
    if (mask_bits(keep & ints_less(ints_of(PIECE_PIXELS * UNIT), length)))
        return -1;
    ints_store(out->ax + count, ints_compress(keep, in->ax));
    ints_store(out->ay + count, ints_compress(keep, in->ay));
    ints_store(out->bx + count, ints_compress(keep, in->bx));
    ints_store(out->by + count, ints_compress(keep, in->by));
    floats_store(out->dx + count, from_bits(ints_compress(keep, bits_of(in->dx))));
    floats_store(out->dy + count, from_bits(ints_compress(keep, bits_of(in->dy))));
    ints_store(out->tag + count, ints_of((int32_t)entry_tag(entry)));
    return count + __builtin_popcount(mask_bits(keep));
}

KERNEL INLINE int collect_exact(const Window *window, uint64_t entry, Segments *out, int count) {
    const Run *run = &window->scene->runs[entry_run(entry)];
    const double *x = window->scene->x + run->first, *y = window->scene->y + run->first;
    const Axis across = window_copy_axis(window, entry_copy(entry)), down = window->y;
    for (int i = 0, end = (int)run->count; i < end && count >= 0; i += LANES) {
        Lanes lanes = {load_positions(x + i, &across),     load_positions(y + i, &down),
                       load_positions(x + i + 1, &across), load_positions(y + i + 1, &down),
                       load_steps(x + i, &across),         load_steps(y + i, &down)};
        count = append_lanes(window, &lanes, first_lanes(end - i), entry, out, count);
    }
    return count;
}

KERNEL INLINE int collect_packed(const Window *window, uint64_t entry, Segments *out, int count) {
    const PackedRun *run = &window->packed[entry_run(entry)];
    const Axis across = window_packed_axis(window, entry_copy(entry)), down = window->packed_y;
    Ints x = ints_load(run->x), ax = place_packed(run->x, &across);
    Ints y = ints_load(run->y), ay = place_packed(run->y, &down);
    for (int i = 0; i < RUN_SEGMENTS && count >= 0; i += LANES) {
        int next = (i + LANES) % RUN_POINTS;
        Ints next_x = ints_load(run->x + next), next_ax = place_packed(run->x + next, &across);
        Ints next_y = ints_load(run->y + next), next_ay = place_packed(run->y + next, &down);
        Ints dx = lanes_after(x, next_x) - x, dy = lanes_after(y, next_y) - y;
        Lanes lanes = {ax,
                       ay,
                       lanes_after(ax, next_ax),
                       lanes_after(ay, next_ay),
                       to_floats(dx) * (float)across.scale,
                       to_floats(dy) * (float)down.scale};
        /* The first segment always counts, as it may be a lone point. */
        Mask valid = mask_not(ints_equal(dx | dy, ints_of(0))) | first_lanes(1 - i);
        count =
            append_lanes(window, &lanes, valid & first_lanes(RUN_SEGMENTS - i), entry, out, count);
        x = next_x;
        y = next_y;
        ax = next_ax;
        ay = next_ay;
    }
    return count;
}

/* Runs lie far apart in memory, so their points are fetched several entries ahead. Unless it is
 * inlined, GCC takes this for a function with no effect and drops it. */
KERNEL INLINE void prefetch_run(const Window *window, const uint64_t *next, const uint64_t *end) {
    enum { AHEAD = 8, CACHE_LINE_DOUBLES = 8 };
    const Scene *scene = window->scene;
    uint32_t far = entry_run(end - next > 2 * AHEAD ? next[2 * AHEAD] : *next);
    if (window->packed) {
        __builtin_prefetch(window->packed[far].x);
        __builtin_prefetch(window->packed[far].y);
        return;
    }
    __builtin_prefetch(&scene->runs[far]);
    size_t first = scene->runs[entry_run(end - next > AHEAD ? next[AHEAD] : *next)].first;
#pragma GCC unroll 3
    for (size_t i = 0; i <= RUN_POINTS; i += CACHE_LINE_DOUBLES) {
        __builtin_prefetch(scene->x + first + i);
        __builtin_prefetch(scene->y + first + i);
    }
}

/* Fills `segments` with those of the next entries whose boxes overlap the window, followed by a
 * vector of zeros. Returns the first entry not taken. */
KERNEL const uint64_t *collect(const Window *shared, const uint64_t *next, const uint64_t *end,
                               Segments *segments) {
    const Window window = *shared; /* a copy, which no store can alias */
    int count = 0;
    for (; next != end && count < SEGMENTS_BATCH; next++) {
        prefetch_run(&window, next, end);
        segments->count = count;
        count = window.packed ? collect_packed(&window, *next, segments, count)
                              : collect_exact(&window, *next, segments, count);
        if (count < 0) {
            window_add_pieces(shared, *next, segments);
            count = segments->count;
        }
    }
    segments->count = count;
    int32_t *words[] = {segments->ax, segments->ay, segments->bx, segments->by, segments->tag};
    for (size_t i = 0; i < sizeof words / sizeof *words; i++)
        ints_store(words[i] + count, ints_of(0));
    floats_store(segments->dx + count, floats_of(0));
    floats_store(segments->dy + count, floats_of(0));
    return next;
}

/* A vector of spans, as in Spans, with their pixels from `first` to `last`. */
typedef struct {
    Ints first, last, corner, along, across, low, high;
    Floats start, slope;
} SpanLanes;

/* u is a segment's major axis, with ua <= ub, and v its minor one. */
KERNEL INLINE SpanLanes span_segments(const Segments *in, int i, Ints width, Ints height,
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

    SpanLanes span;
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

KERNEL INLINE Ints span_pixel(const SpanLanes *span, Ints j) {
    Ints v = floor_to_ints(span->start + span->slope * to_floats(j));
    return span->corner + j * span->along +
           ints_min(ints_max(v, span->low), span->high) * span->across;
}

/* Each segment's end pixels, and its tag, or -1 where it has no pixel. */
typedef struct {
    Ints first, last, tag;
} Ends;

KERNEL INLINE void trim_spans(SpanLanes *span, Ints tag, Ends *earlier) {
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
        SpanLanes span = span_segments(in, i, width, height, layout);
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

KERNEL void unit_tangents(const Segments *segments, float *tx, float *ty) {
    for (int i = 0, end = segments->count; i < end; i += LANES) {
        Floats x = floats_load(segments->dx + i), y = floats_load(segments->dy + i);
        normalise(&x, &y, 1);
        floats_store(tx + i, x);
        floats_store(ty + i, y);
    }
}
