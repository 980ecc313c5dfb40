/* The weight of each column, for a batch of segments at a time. columns.h describes the state. */
#ifndef ENGINE_DENSITY_COLUMNS_KERNEL_H
#define ENGINE_DENSITY_COLUMNS_KERNEL_H

#include "engine/density/columns.h"
#include "engine/geometry/points_kernel.h"

/* A run's points in units. */
typedef struct {
    _Alignas(64) int32_t x[RUN_POINTS];
    int32_t y[RUN_POINTS];
} RunPositions;

KERNEL INLINE void find_positions(const Window *window, uint64_t entry, RunPositions *out) {
    const Scene *scene = window->scene;
    if (window->packed) {
        PackedRun fresh;
        if (!scene->packed)
            pack_run(scene, entry_run(entry), &fresh);
        const PackedRun *run = scene->packed ? &scene->packed[entry_run(entry)] : &fresh;
        const Affine across = window_packed_axis(window, entry_copy(entry));
        for (int i = 0; i < RUN_POINTS; i += LANES) {
            ints_store(out->x + i, map_ints(run->x + i, &across, POSITION_LIMIT));
            ints_store(out->y + i, map_ints(run->y + i, &window->packed_y, POSITION_LIMIT));
        }
        return;
    }
    RunPoints points;
    load_run(scene, entry_run(entry), &points);
    const Affine across = window_copy_axis(window, entry_copy(entry));
    for (int i = 0; i < RUN_POINTS; i += LANES) {
        ints_store(out->x + i, map_doubles(points.x + i, &across, POSITION_LIMIT));
        ints_store(out->y + i, map_doubles(points.y + i, &window->y, POSITION_LIMIT));
    }
}

/* Of the segments that are taken from one line: whether any lies in the window's rows, whether any
 * lies outside them, and in each lane the least and greatest x of those that lie in them. */
typedef struct {
    unsigned any_inside, any_outside;
    Ints left, right;
} Presence;

/* Makes pending the run's segments that reach the window's columns. False, with none taken, where
 * the run needs columns_add_run. */
KERNEL INLINE bool take_run(const Window *window, uint64_t entry, int32_t line, ColumnSegments *out,
                            Presence *presence) {
    const Trim *trims = window->scene->trims;
    Trim trim = trims ? trims[entry_run(entry)] : (Trim){0, RUN_SEGMENTS};
    if (trim.first >= trim.last)
        return trim.first > trim.last;
    RunPositions at;
    find_positions(window, entry, &at);
    int count = out->count;
    for (int i = 0; i < RUN_SEGMENTS; i += LANES) {
        int next = (i + LANES) % RUN_POINTS;
        Ints ax = ints_load(at.x + i), bx = lanes_after(ax, ints_load(at.x + next));
        Ints ay = ints_load(at.y + i), by = lanes_after(ay, ints_load(at.y + next));
        Ints left = ints_min(ax, bx), right = ints_max(ax, bx);
        Mask near = first_lanes(trim.last - i) & mask_not(first_lanes(trim.first - i)) &
                    ints_less(ints_of(-1), right) & ints_less(left, ints_of(window->width * UNIT));
        Ints length = ints_max(right - left, ints_abs(by - ay));
        if (mask_bits(near &
                      (ints_less(ints_of(PIECE_PIXELS * UNIT), length) |
                       ints_equal(ints_max(ints_abs(ay), ints_abs(by)), ints_of(POSITION_LIMIT)))))
            return false;
        Mask keep = near & (ints_less(ints_of(0), length) | first_lanes(trim.first + 1 - i));
        if (!mask_bits(keep))
            continue;
        Mask inside = keep & ints_less(ints_of(-1), ints_max(ay, by)) &
                      ints_less(ints_min(ay, by), ints_of(window->height * UNIT));
        presence->any_inside |= mask_bits(inside);
        presence->any_outside |= mask_bits(keep) ^ mask_bits(inside);
        presence->left = ints_min(presence->left, ints_select(inside, left, presence->left));
        presence->right = ints_max(presence->right, ints_select(inside, right, presence->right));
        Mask backwards = ints_less(bx, ax);
        ints_store(out->ax + count, ints_compress(keep, left));
        ints_store(out->bx + count, ints_compress(keep, right));
        ints_store(out->ay + count, ints_compress(keep, ints_select(backwards, by, ay)));
        ints_store(out->by + count, ints_compress(keep, ints_select(backwards, ay, by)));
        ints_store(out->row + count, ints_of(0));
        ints_store(out->line + count, ints_of(line));
        count += __builtin_popcount(mask_bits(keep));
    }
    out->count = count;
    return true;
}

/* Drops the pending segments from `start` on that share no column with one in the window's rows. */
KERNEL INLINE void drop_unseen(const Presence *presence, int start, ColumnSegments *pending) {
    int end = presence->any_inside ? pending->count : start, count = start;
    Ints first = ints_of((int32_t)-largest_lane(-to_floats(presence->left >> UNIT_BITS)));
    Ints last = ints_of((int32_t)largest_lane(to_floats(presence->right >> UNIT_BITS)));
    int32_t *words[] = {pending->ax, pending->ay, pending->bx, pending->by};
    for (int i = start; i < end; i += LANES) {
        Mask keep = first_lanes(end - i) &
                    mask_not(ints_less(ints_load(pending->bx + i) >> UNIT_BITS, first) |
                             ints_less(last, ints_load(pending->ax + i) >> UNIT_BITS));
#pragma GCC unroll 4
        for (int word = 0; word < 4; word++)
            ints_store(words[word] + count, ints_compress(keep, ints_load(words[word] + i)));
        count += __builtin_popcount(mask_bits(keep));
    }
    pending->count = count;
}

/* The rows of segments by column. With j counted from the first column, let f(j) be
 * row + floor(clamp(start + slope * j, low, high)). A shallow segment takes the row f(j). A steep
 * one takes the rows between f(j - 1) and f(j), where it crosses the column's edges. In its first
 * and last column, `enter` and `leave` stand for the outer f. */
typedef struct {
    _Alignas(64) int32_t first[SEGMENTS_ROOM];
    int32_t last[SEGMENTS_ROOM], shallow[SEGMENTS_ROOM];
    int32_t row[SEGMENTS_ROOM], enter[SEGMENTS_ROOM], leave[SEGMENTS_ROOM];
    float start[SEGMENTS_ROOM], slope[SEGMENTS_ROOM];
    float low[SEGMENTS_ROOM], high[SEGMENTS_ROOM];
} Crossings;

KERNEL INLINE Ints row_at(Floats y, Floats low, Floats high) {
    return floor_to_ints(floats_min(floats_max(y, low), high));
}

KERNEL INLINE void find_crossings(const ColumnSegments *in, int i, Crossings *out) {
    Ints ax = ints_load(in->ax + i), bx = ints_load(in->bx + i), dx = bx - ax;
    Ints ay = ints_load(in->ay + i), by = ints_load(in->by + i), dy = by - ay;
    Mask steep = ints_less(dx, ints_abs(dy)), down = ints_less(ay, by);
    Ints shallow = ints_select(steep, ints_of(0), ints_of(1));
    Ints rows = (by >> UNIT_BITS) - (ay >> UNIT_BITS),
         row = ints_load(in->row + i) + (ay >> UNIT_BITS);
    Ints top = ints_min(rows, ints_of(0)), bottom = ints_max(rows, ints_of(0)) + 1;
    Floats low = to_floats(top), high = to_floats(bottom - shallow);
    Floats slope = to_floats(dy) / to_floats(ints_max(dx, ints_of(1)));
    /* To the middle of the first column, or for a steep one to its far edge. A row whose middle
     * lies on that edge belongs to the next column, so on the way down a half is rounded down. */
    Ints ahead = ints_select(steep, ints_of(UNIT), ints_of(UNIT / 2)) - (ax & (UNIT - 1));
    Floats half = floats_select(down, floats_of(0.5F - 0x1p-16F), floats_of(0.5F));
    Floats start = (to_floats(ay & (UNIT - 1)) + slope * to_floats(ahead)) * (1.0F / UNIT) +
                   floats_select(steep, half, floats_of(0));
    ints_store(out->first + i, ax >> UNIT_BITS);
    ints_store(out->last + i, bx >> UNIT_BITS);
    ints_store(out->shallow + i, shallow);
    ints_store(out->row + i, row);
    ints_store(out->enter + i, ints_select(down, top, bottom));
    ints_store(out->leave + i, ints_select(down, bottom, top));
    floats_store(out->start + i, start);
    floats_store(out->slope + i, slope);
    floats_store(out->low + i, low);
    floats_store(out->high + i, high);
}

KERNEL void set_aside(Columns *columns, int x, unsigned lanes) {
    for (; lanes; lanes &= lanes - 1)
        columns_set_aside(columns, x + __builtin_ctz(lanes));
}

/* Joins rows to those that the line has in the vector of columns from `x`. */
KERNEL INLINE void add_rows(Ints top, Ints bottom, Mask taken, int x, Columns *columns) {
    Ints old_top = ints_load(columns->top + x), old_bottom = ints_load(columns->bottom + x);
    unsigned apart = mask_bits(taken & ints_less(old_top, old_bottom) &
                               (ints_less(old_bottom, top) | ints_less(bottom, old_top)));
    if (__builtin_expect(apart, 0)) {
        set_aside(columns, x, apart);
        old_top = ints_load(columns->top + x);
        old_bottom = ints_load(columns->bottom + x);
    }
    ints_store(columns->top + x, ints_select(taken, ints_min(old_top, top), old_top));
    ints_store(columns->bottom + x, ints_select(taken, ints_max(old_bottom, bottom), old_bottom));
}

/* Adds segment `s` in the columns from `from` to `to`. */
KERNEL INLINE void add_segment(const Crossings *in, int s, bool shallow, int from, int to,
                               Columns *columns) {
    const Floats low = floats_of(in->low[s]), high = floats_of(in->high[s]);
    const Floats start = floats_of(in->start[s]), slope = floats_of(in->slope[s]);
    const Ints first = ints_of(in->first[s]), row = ints_of(in->row[s]);
    const Ints before = ints_of(from - 1), after = ints_of(to + 1);
    int x = from & -LANES;
    do {
        Ints column = lane_numbers() + x;
        Mask taken = ints_less(before, column) & ints_less(column, after);
        Floats j = to_floats(column - first);
        Ints leave = row_at(start + slope * j, low, high);
        if (shallow) {
            add_rows(leave + row, leave + row + 1, taken, x, columns);
            continue;
        }
        Ints enter = ints_select(ints_equal(column, first), ints_of(in->enter[s]),
                                 row_at(start + slope * (j - 1), low, high));
        leave = ints_select(ints_equal(column, ints_of(in->last[s])), ints_of(in->leave[s]), leave);
        add_rows(ints_min(enter, leave) + row, ints_max(enter, leave) + row,
                 taken & mask_not(ints_equal(enter, leave)), x, columns);
    } while ((x += LANES) <= to);
}

/* Adds the shares of the current line, and leaves its columns empty. */
KERNEL void finish_line(Columns *columns) {
    if (columns->count)
        columns_share_scattered(columns);
    const int width = columns->window->width, height = columns->window->height;
    const int first = columns->first, last = columns->last;
    _Alignas(64) int32_t tops[COLUMN_ROOM], bottoms[COLUMN_ROOM], shares[COLUMN_ROOM];
    for (int x = first & -LANES; x <= last; x += LANES) {
        unsigned tall = mask_bits(ints_less(ints_load(columns->top + x) + SHARE_MOST_PIXELS,
                                            ints_load(columns->bottom + x)));
        if (__builtin_expect(tall, 0)) {
            set_aside(columns, x, tall);
            columns_share_scattered(columns);
        }
        Ints top = ints_load(columns->top + x);
        Ints bottom = ints_max(ints_load(columns->bottom + x), top);
        Floats pixels = to_floats(ints_max(bottom - top, ints_of(1)));
        ints_store(shares + x, round_to_ints((float)WHOLE_SHARE / pixels));
        ints_store(tops + x, ints_clamp(top, 0, height) * width + lane_numbers() + x);
        ints_store(bottoms + x, ints_clamp(bottom, 0, height) * width + lane_numbers() + x);
        ints_store(columns->top + x, ints_of(NO_ROW));
        ints_store(columns->bottom + x, ints_of(-NO_ROW));
    }
    int64_t *changes = columns->changes;
#pragma GCC unroll 2
    for (int x = first; x <= last; x++) {
        changes[tops[x]] += shares[x];
        changes[bottoms[x]] -= shares[x];
    }
    columns->first = COLUMN_ROOM;
    columns->last = -1;
}

KERNEL INLINE void turn_to_line(Columns *columns, int32_t line) {
    if (line != columns->line)
        finish_line(columns);
    columns->line = line;
}

KERNEL void add_pending(Columns *columns) {
    ColumnSegments *pending = &columns->pending;
    const int count = pending->count, width = columns->window->width;
    Crossings crossings;
    for (int i = 0; i < count; i += LANES)
        find_crossings(pending, i, &crossings);
    for (int s = 0; s < count; s++) {
        turn_to_line(columns, pending->line[s]);
        int from = max(crossings.first[s], 0), to = min(crossings.last[s], width - 1);
        columns->first = min(columns->first, from);
        columns->last = max(columns->last, to);
        if (crossings.shallow[s])
            add_segment(&crossings, s, true, from, to, columns);
        else
            add_segment(&crossings, s, false, from, to, columns);
    }
    pending->count = 0;
}

/* Adds runs of one line. Unless they are `all` of its runs that matter, the calls for one line must
 * follow each other. */
KERNEL void weigh_runs(Columns *columns, int32_t line, const uint64_t *entries, size_t count,
                       bool all) {
    ColumnSegments *pending = &columns->pending;
    if (pending->count >= SEGMENTS_BATCH / 2)
        add_pending(columns);
    int start = pending->count;
    Presence presence = {0, 0, ints_of(POSITION_LIMIT), ints_of(-POSITION_LIMIT)};
    for (size_t i = 0; i < count; i++) {
        if (pending->count >= SEGMENTS_BATCH) {
            add_pending(columns);
            all = false;
        }
        if (!take_run(columns->window, entries[i], line, pending, &presence)) {
            add_pending(columns);
            all = false;
            turn_to_line(columns, line);
            WindowRun run;
            load_window_run(columns->window, entries[i], &run);
            columns_add_run(columns, entries[i], &run);
        }
    }
    if (all && presence.any_outside)
        drop_unseen(&presence, start, pending);
}

KERNEL void finish_columns(Columns *columns) {
    add_pending(columns);
    finish_line(columns);
}

/* Whether a packed run has a point at or east of `west`, and one at or west of `east`. */
KERNEL bool packed_run_reaches(const PackedRun *run, int32_t west, int32_t east) {
    unsigned past_west = 0, before_east = 0;
    for (int i = 0; i < RUN_POINTS; i += LANES) {
        past_west |= mask_bits(mask_not(ints_less(ints_load(run->x + i), ints_of(west))));
        before_east |= mask_bits(mask_not(ints_less(ints_of(east), ints_load(run->x + i))));
    }
    return (past_west != 0) & (before_east != 0);
}

#endif
