/* From runs to the segments that overlap a window. */
#ifndef ENGINE_GEOMETRY_SEGMENTS_KERNEL_H
#define ENGINE_GEOMETRY_SEGMENTS_KERNEL_H

#include "engine/geometry/points_kernel.h"
#include "engine/geometry/segments.h"
#include "engine/simd/simd.h"

KERNEL Mask range_overlaps(Ints a, Ints b, int pixels, int reach) {
    return ints_less(ints_of(-reach - 1), ints_max(a, b)) &
           ints_less(ints_min(a, b), ints_of(pixels * UNIT + reach));
}

/* A vector of segments, as in Segments. */
typedef struct {
    Ints ax, ay, bx, by;
    Floats dx, dy;
} SegmentVector;

/* Appends the valid lanes that overlap the window at `count`, and returns the new count, or -1
 * where one of them needs cutting into pieces. */
KERNEL INLINE int append_segments(const Window *window, const SegmentVector *in, Mask valid,
                                  uint64_t entry, Segments *out, int count) {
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

/* The lanes of the vector that starts at segment `i` whose segments the trim shows, and which move.
 * The first always counts, as it may be a lone point. */
KERNEL Mask lanes_drawn(Mask moves, Trim trim, int i) {
    return (moves | first_lanes(trim.first + 1 - i)) & first_lanes(trim.last - i) &
           mask_not(first_lanes(trim.first - i));
}

KERNEL INLINE int collect_exact(const Window *window, uint64_t entry, Trim trim, Segments *out,
                                int count) {
    RunPoints points;
    load_run(window->scene, entry_run(entry), &points);
    const double *x = points.x, *y = points.y;
    const Affine across = window_copy_axis(window, entry_copy(entry)), down = window->y;
    for (int i = 0; i < RUN_SEGMENTS && count >= 0; i += LANES) {
        SegmentVector vector = {map_doubles(x + i, &across, POSITION_LIMIT),
                                map_doubles(y + i, &down, POSITION_LIMIT),
                                map_doubles(x + i + 1, &across, POSITION_LIMIT),
                                map_doubles(y + i + 1, &down, POSITION_LIMIT),
                                map_steps(x + i, &across),
                                map_steps(y + i, &down)};
        Mask moves = floats_less(floats_of(0), floats_abs(vector.dx) + floats_abs(vector.dy));
        count = append_segments(window, &vector, lanes_drawn(moves, trim, i), entry, out, count);
    }
    return count;
}

KERNEL INLINE int collect_packed(const Window *window, uint64_t entry, Trim trim, Segments *out,
                                 int count) {
    const Scene *scene = window->scene;
    PackedRun fresh;
    if (!scene->packed)
        pack_run(scene, entry_run(entry), &fresh);
    const PackedRun *run = scene->packed ? &scene->packed[entry_run(entry)] : &fresh;
    const Affine across = window_packed_axis(window, entry_copy(entry)), down = window->packed_y;
    Ints x = ints_load(run->x), ax = map_ints(run->x, &across, POSITION_LIMIT);
    Ints y = ints_load(run->y), ay = map_ints(run->y, &down, POSITION_LIMIT);
    for (int i = 0; i < RUN_SEGMENTS && count >= 0; i += LANES) {
        int next = (i + LANES) % RUN_POINTS;
        Ints next_x = ints_load(run->x + next),
             next_ax = map_ints(run->x + next, &across, POSITION_LIMIT);
        Ints next_y = ints_load(run->y + next),
             next_ay = map_ints(run->y + next, &down, POSITION_LIMIT);
        Ints dx = lanes_after(x, next_x) - x, dy = lanes_after(y, next_y) - y;
        SegmentVector vector = {ax,
                                ay,
                                lanes_after(ax, next_ax),
                                lanes_after(ay, next_ay),
                                to_floats(dx) * (float)across.scale,
                                to_floats(dy) * (float)down.scale};
        Mask moves = mask_not(ints_equal(dx | dy, ints_of(0)));
        count = append_segments(window, &vector, lanes_drawn(moves, trim, i), entry, out, count);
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
    enum { AHEAD = 8 };
    const Scene *scene = window->scene;
    uint32_t far = entry_run(end - next > 2 * AHEAD ? next[2 * AHEAD] : *next);
    if (window->packed && scene->packed) {
        __builtin_prefetch(scene->packed[far].x);
        __builtin_prefetch(scene->packed[far].y);
        return;
    }
    __builtin_prefetch(&scene->runs[far]);
    runs_prefetch_points(scene, entry_run(end - next > AHEAD ? next[AHEAD] : *next));
}

/* Fills `segments` with those of the next entries whose boxes overlap the window, followed by a
 * vector of zeros. Returns the first entry not taken. */
KERNEL const uint64_t *collect(const Window *shared, const uint64_t *next, const uint64_t *end,
                               Segments *segments) {
    const Window window = *shared; /* a copy, which no store can alias */
    const Trim *trims = window.scene->trims;
    int count = 0;
    for (; next != end && count < SEGMENTS_BATCH; next++) {
        prefetch_run(&window, next, end);
        segments->count = count;
        Trim trim = trims ? trims[entry_run(*next)] : (Trim){0, RUN_SEGMENTS};
        if (!trims && window.packed) /* the usual case, in which the trim is a constant */
            count = collect_packed(&window, *next, (Trim){0, RUN_SEGMENTS}, segments, count);
        else if (trim.first == trim.last)
            count = -1;
        else
            count = window.packed ? collect_packed(&window, *next, trim, segments, count)
                                  : collect_exact(&window, *next, trim, segments, count);
        if (count < 0) {
            WindowRun run;
            load_window_run(shared, *next, &run);
            segments_add_pieces(shared, *next, &run, segments);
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

KERNEL void unit_tangents(const Segments *segments, float *tx, float *ty) {
    for (int i = 0, end = segments->count; i < end; i += LANES) {
        Floats x = floats_load(segments->dx + i), y = floats_load(segments->dy + i);
        normalise(&x, &y, 1);
        floats_store(tx + i, x);
        floats_store(ty + i, y);
    }
}

#endif
