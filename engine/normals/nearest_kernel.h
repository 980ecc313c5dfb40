/* Eq. 9 for a long series, a pixel at a time. Hundreds of its segments lie within reach of a pixel,
 * and the runs' boxes rule out all but a few runs. A line passes through every y of its box, so it
 * is no nearer than the box, and no further than if it kept to the box's far side. */
#ifndef ENGINE_NORMALS_NEAREST_KERNEL_H
#define ENGINE_NORMALS_NEAREST_KERNEL_H

#include "engine/geometry/long_series_kernel.h"
#include "engine/normals/contributors_kernel.h"

/* A run's segments, ready for measuring. */
typedef struct {
    _Alignas(64) int32_t x[RUN_POINTS];
    int32_t y[RUN_POINTS];
    float dx[RUN_POINTS], dy[RUN_POINTS], inverse_length2[RUN_POINTS];
} ReadyRun;

/* Pixels are taken column by column, and neighbours need the same few runs. */
enum { READY_RUNS = 64 };

/* More than rounding can take off a distance, in units. */
enum { SEARCH_SLACK = UNIT / 256 };

typedef struct {
    RunBoxes boxes;
    ReadyRun ready[READY_RUNS];
    int32_t ready_run[READY_RUNS];
    /* By run from `first` up to `end`, which are within reach of the column: the squares of the
     * distances to its near and far side, and of the least that a pixel's from it can be. */
    float near2[RUN_BOXES_ROOM], far2[RUN_BOXES_ROOM], least2[RUN_BOXES_ROOM];
    float margin2; /* what SEARCH_SLACK can add to the square of a distance within reach */
    int first, end;
    const Window *window;
} Search;

/* In each lane, the nearest segment so far: its run times RUN_POINTS, plus its place in that. */
typedef struct {
    Floats distance2;
    Ints segment;
} Nearest;

KERNEL void make_ready(const Search *search, int run, ReadyRun *out) {
    place_points(search->window, &search->boxes, run, out->x, out->y);
    for (int i = 0; i < RUN_POINTS; i += LANES) {
        int next = (i + LANES) % RUN_POINTS;
        Ints x = ints_load(out->x + i), y = ints_load(out->y + i);
        /* A segment with no length is as far as the end of the one before, and loses the tie. */
        Mask real = first_lanes(RUN_SEGMENTS - i);
        Floats dx = to_floats(ints_select(real, lanes_after(x, ints_load(out->x + next)), x) - x);
        Floats dy = to_floats(ints_select(real, lanes_after(y, ints_load(out->y + next)), y) - y);
        floats_store(out->dx + i, dx);
        floats_store(out->dy + i, dy);
        floats_store(out->inverse_length2 + i, 1 / floats_max(dx * dx + dy * dy, floats_of(1)));
    }
}

KERNEL INLINE const ReadyRun *ready_run(Search *search, int run) {
    int slot = run & (READY_RUNS - 1);
    if (search->ready_run[slot] != run) {
        search->ready_run[slot] = run;
        make_ready(search, run, &search->ready[slot]);
    }
    return &search->ready[slot];
}

KERNEL INLINE void try_run(Search *search, int run, int32_t x, int32_t y, Nearest *nearest) {
    const ReadyRun *ready = ready_run(search, run);
#pragma GCC unroll 2
    for (int i = 0; i < RUN_POINTS; i += LANES) {
        Floats off_x = to_floats(x - ints_load(ready->x + i));
        Floats off_y = to_floats(y - ints_load(ready->y + i));
        Floats distance2 = offset_from_segment(&off_x, &off_y, floats_load(ready->dx + i),
                                               floats_load(ready->dy + i),
                                               floats_load(ready->inverse_length2 + i));
        nearest->segment = ints_select(floats_less(distance2, nearest->distance2),
                                       lane_numbers() + (run * RUN_POINTS + i), nearest->segment);
        nearest->distance2 = floats_min(distance2, nearest->distance2);
    }
}

/* Fills least2, and returns the square of a distance that the nearest segment is within. Positive
 * floats are in the order of their bits. */
KERNEL INLINE Floats measure_boxes(Search *search, int32_t y, float limit) {
    const RunBoxes *boxes = &search->boxes;
    Floats most2 = floats_of(limit);
    for (int i = search->first; i < search->end; i += LANES) {
        Ints gap = ints_max(ints_load(boxes->top + i) - y, y - ints_load(boxes->bottom + i));
        Floats down = to_floats(ints_max(gap, ints_of(0)));
        floats_store(search->least2 + i, floats_load(search->near2 + i) + down * down);
        down += (float)SEARCH_SLACK;
        most2 = floats_min(most2, floats_load(search->far2 + i) + down * down);
    }
    return from_bits(ints_of(least_lane(bits_of(most2))));
}

/* The segment nearest to (x, y), or -1 if none is nearer than the root of `limit`. Of those that
 * are equally near, the first along the line wins. */
KERNEL INLINE int find_nearest(Search *search, int32_t x, int32_t y, float limit) {
    Floats most2 = measure_boxes(search, y, limit + search->margin2);
    Nearest nearest = {floats_of(limit), ints_of(-1)};
    for (int i = search->first; i < search->end;) {
        uint32_t runs = 0;
        int start = i;
        for (; i < min(search->end, start + 32); i += LANES)
            runs |= mask_bits(floats_less(floats_load(search->least2 + i), most2)) << (i - start);
        for (; runs; runs &= runs - 1)
            try_run(search, start + __builtin_ctz(runs), x, y, &nearest);
    }
    Ints bits = bits_of(nearest.distance2);
    return least_lane(ints_select(ints_equal(bits, ints_of(least_lane(bits))), nearest.segment,
                                  ints_of(INT32_MAX)));
}

KERNEL INLINE void claim_pixel(Search *search, int column, int row, int32_t key, Square *square) {
    int pixel = row % SQUARE * SQUARE + column % SQUARE;
    int32_t x = column * UNIT + UNIT / 2, y = row * UNIT + UNIT / 2;
    int segment = find_nearest(search, x, y, square->distance2[pixel]);
    if (segment < 0)
        return;
    const ReadyRun *run = ready_run(search, segment / RUN_POINTS);
    int i = segment % RUN_POINTS;
    Floats off_x = floats_of((float)(x - run->x[i])), off_y = floats_of((float)(y - run->y[i]));
    Floats distance2 =
        offset_from_segment(&off_x, &off_y, floats_of(run->dx[i]), floats_of(run->dy[i]),
                            floats_of(run->inverse_length2[i]));
    Ints tangent = tangent_bytes(floats_of(run->dx[i]), floats_of(run->dy[i]));
    square->key[pixel] = key;
    memcpy(&square->distance2[pixel], &distance2, sizeof(float));
    memcpy(&square->x[pixel], &off_x, sizeof(float));
    memcpy(&square->y[pixel], &off_y, sizeof(float));
    memcpy(&square->tangent[pixel], &tangent, sizeof(int32_t));
}

/* The first and last pixel whose centre is within `radius` of a place. */
KERNEL INLINE int first_pixel(int32_t place, int radius) {
    return max((place - radius + UNIT / 2 - 1) >> UNIT_BITS, 0);
}

KERNEL INLINE int last_pixel(int32_t place, int radius, int count) {
    return min((place + radius - UNIT / 2) >> UNIT_BITS, count - 1);
}

/* The first of the rising edges from `i` on that is at or past `x`, or `count`. */
KERNEL INLINE int first_from(const int32_t *edges, int i, int count, int32_t x) {
    for (int before = LANES; before == LANES; i += before)
        before = __builtin_popcount(
            mask_bits(first_lanes(count - i) & ints_less(ints_load(edges + i), ints_of(x))));
    return i;
}

/* True if any of the column's pixels was open to the line. */
KERNEL INLINE bool claim_column(Search *search, int column, int radius, int32_t key,
                                int32_t tie_key, Claims *claims) {
    const RunBoxes *boxes = &search->boxes;
    int32_t x = column * UNIT + UNIT / 2;
    search->first = first_from(boxes->right, search->first, boxes->count, x - radius);
    search->end = first_from(boxes->left, search->end, boxes->count, x + radius + 1);
    Ints top = ints_of(POSITION_LIMIT), under = top; /* the second is minus the bottom */
    for (int i = search->first; i < search->end; i += LANES) {
        Mask taken = first_lanes(search->end - i);
        Ints left = ints_load(boxes->left + i) - x, right = x - ints_load(boxes->right + i);
        Floats near = to_floats(ints_max(ints_max(left, right), ints_of(0)));
        Floats far = to_floats(SEARCH_SLACK - ints_min(left, right));
        floats_store(search->near2 + i, floats_select(taken, near * near, floats_of(INFINITY)));
        floats_store(search->far2 + i, floats_select(taken, far * far, floats_of(INFINITY)));
        top = ints_min(top, ints_select(taken, ints_load(boxes->top + i), top));
        under = ints_min(under, ints_select(taken, -ints_load(boxes->bottom + i), under));
    }
    bool any_open = false;
    int last = last_pixel(-least_lane(under), radius, search->window->height);
    for (int row = first_pixel(least_lane(top), radius); row <= last; row++) {
        Square *square = &claims->squares[row / SQUARE][column / SQUARE];
        if (square->key[row % SQUARE * SQUARE + column % SQUARE] < tie_key)
            continue;
        any_open = true;
        claim_pixel(search, column, row, key, square);
    }
    return any_open;
}

/* Lets the lines of long_series_gather claim pixels. They are tagged with their keys. */
KERNEL void claim_for_series(const Window *window, const Ridge *ridge, const uint64_t *entries,
                             size_t count, Claims *claims) {
    enum { AHEAD = 32 };
    Search search;
    memset(&search.boxes, 0, sizeof search.boxes);
    search.window = window;
    search.margin2 = SEARCH_SLACK * (2.0F * (float)ridge->radius + SEARCH_SLACK);
    const RunBoxes *boxes = &search.boxes;
    for (const uint64_t *entry = entries; entry < entries + count; entry++) {
        int32_t key = (int32_t)entry_tag(*entry);
        int32_t tie_key = focus_tie_start(&ridge->focus, key >> KEY_CLUSTER_BITS)
                          << KEY_CLUSTER_BITS;
        RunRange range = long_series_find(window, entry_run(*entry));
        while (next_boxes(window, &range, &search.boxes)) {
            memset(search.ready_run, -1, sizeof search.ready_run);
            search.first = search.end = 0;
            int last = last_pixel(boxes->right[boxes->count - 1], ridge->radius, window->width);
            for (int column = first_pixel(boxes->left[0], ridge->radius), fetched = 0;
                 column <= last; column++) {
                if (!claim_column(&search, column, ridge->radius, key, tie_key, claims))
                    continue;
                for (fetched = max(fetched, search.first);
                     fetched < min(search.end + AHEAD, boxes->count); fetched++)
                    prefetch_shape(window, boxes, fetched);
            }
        }
    }
}

#endif
