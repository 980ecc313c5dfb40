/* The runs of a long series in a window's units, for the kernels of later stages. */
#ifndef ENGINE_GEOMETRY_LONG_SERIES_KERNEL_H
#define ENGINE_GEOMETRY_LONG_SERIES_KERNEL_H

#include "engine/base/minmax.h"
#include "engine/geometry/long_series.h"
#include "engine/simd/simd.h"

enum { RUN_BOXES = 512, RUN_BOXES_ROOM = RUN_BOXES + MAX_LANES };

/* The boxes of some runs of a long series. */
typedef struct {
    _Alignas(64) int32_t left[RUN_BOXES_ROOM];
    int32_t right[RUN_BOXES_ROOM], top[RUN_BOXES_ROOM], bottom[RUN_BOXES_ROOM];
    uint32_t first;
    int count;
} RunBoxes;

/* Takes the next runs off the range. False if there are none. */
KERNEL bool next_boxes(const Window *window, RunRange *range, RunBoxes *out) {
    const LongSeries *series = window->scene->long_series;
    const Affine across = window->packed_x, down = window->packed_y;
    const uint32_t first = out->first = range->first;
    const int count = out->count = (int)min(range->end - first, RUN_BOXES);
    /* Four streams this short are over before the processor has seen them coming. */
    for (int i = 0; i < count; i += MAX_LANES) {
        __builtin_prefetch(series->left + first + i);
        __builtin_prefetch(series->right + first + i);
        __builtin_prefetch(series->high + first + i);
        __builtin_prefetch(series->low + first + i);
    }
    for (int i = 0; i < count; i += LANES) {
        ints_store(out->left + i, map_ints(series->left + first + i, &across, POSITION_LIMIT));
        ints_store(out->right + i, map_ints(series->right + first + i, &across, POSITION_LIMIT));
        ints_store(out->top + i, map_ints(series->high + first + i, &down, POSITION_LIMIT));
        ints_store(out->bottom + i, map_ints(series->low + first + i, &down, POSITION_LIMIT));
    }
    range->first += (uint32_t)count;
    return count > 0;
}

/* The compiler makes a few vector steps of this. */
KERNEL INLINE int32_t least_lane(Ints a) {
    int32_t lanes[LANES], least = INT32_MAX;
    ints_store(lanes, a);
    for (int i = 0; i < LANES; i++)
        least = min(least, lanes[i]);
    return least;
}

KERNEL INLINE Ints place_between(Ints steps, int32_t from, int32_t to) {
    Ints place =
        round_to_ints(to_floats(steps) * ((float)(to - from) * (1.0F / SHAPE_STEPS))) + from;
    return ints_select(ints_equal(steps, ints_of(SHAPE_STEPS)), ints_of(to), place);
}

/* The RUN_POINTS points of the run that has box `i`. */
KERNEL INLINE void place_points(const Window *window, const RunBoxes *boxes, int i, int32_t *x,
                                int32_t *y) {
    const RunShape *shape = &window->scene->long_series->shapes[boxes->first + (uint32_t)i];
    for (int point = 0; point < RUN_POINTS; point += LANES) {
        Ints steps = ints_load(shape->points + point);
        ints_store(x + point, place_between(steps & SHAPE_STEPS, boxes->left[i], boxes->right[i]));
        ints_store(y + point,
                   place_between(steps >> 16 & SHAPE_STEPS, boxes->bottom[i], boxes->top[i]));
    }
}

KERNEL INLINE void prefetch_shape(const Window *window, const RunBoxes *boxes, int i) {
    __builtin_prefetch(&window->scene->long_series->shapes[boxes->first + (uint32_t)i]);
}

#endif
