/* A line's course is the pixels of three of its points, and lines are put in the Morton order of
 * those six coordinates. A box would not do: the lines of a bundle all have about the same one. */
#include "engine/outlierness/order.h"

#include "engine/base/minmax.h"
#include "engine/base/sort.h"
#include "engine/geometry/runs.h"

enum {
    COURSE_POINTS = 3,
    AXES = 2 * COURSE_POINTS,
    HALF_BITS = 5, /* of a coordinate, in each half of a key */
    LARGEST_HALF = (1 << AXES * HALF_BITS) - 1,
    LINES_PER_TASK = 4096,
};

typedef struct {
    const Scene *scene;
    const View *view;
    int shift;      /* from pixels to coordinates of two halves */
    SortList list;  /* the lower half of each key, above its line */
    uint32_t *high; /* the upper half, by line */
} Keys;

/* Moves bit i of a half to bit 6 i. The product holds five copies, 5 bits apart. */
static uint32_t spread_half(uint32_t coordinate) {
    return (coordinate % (1 << HALF_BITS) * 0x108421) & 0x1041041;
}

/* Only its low bits count, so it may lie outside the view. */
static uint32_t coordinate_of(double pixel, int shift) {
    return pixel > INT32_MIN && pixel < INT32_MAX ? (uint32_t)(int32_t)pixel >> shift : 0;
}

static void find_key(Keys *keys, uint32_t line) {
    const Scene *scene = keys->scene;
    const Run *last = &scene->runs[scene->first_run[line + 1] - 1];
    uint64_t first = scene->runs[scene->first_run[line]].first;
    uint64_t steps = last->first + last->count - first;
    uint32_t low = 0, high = 0;
    for (uint64_t i = 0; i < COURSE_POINTS; i++) {
        uint64_t point = first + steps * (2 * i + 1) / AXES; /* the middle of each third */
        Point pixel = view_to_pixel(keys->view, (Point){scene->x[point], scene->y[point]});
        uint32_t x = coordinate_of(pixel.x, keys->shift), y = coordinate_of(pixel.y, keys->shift);
        low = low << 2 | spread_half(x) << 1 | spread_half(y);
        high = high << 2 | spread_half(x >> HALF_BITS) << 1 | spread_half(y >> HALF_BITS);
    }
    keys->list.items[line] = (uint64_t)low << 32 | line;
    keys->high[line] = high;
}

static bool find_keys(void *argument, size_t index, int slot) {
    (void)slot;
    Keys *keys = argument;
    size_t end = min((index + 1) * LINES_PER_TASK, keys->list.count);
    for (size_t line = index * LINES_PER_TASK; line < end; line++)
        find_key(keys, (uint32_t)line);
    return true;
}

static void sort_by_keys(Keys *keys, uint32_t *lines) {
    SortList *list = &keys->list;
    sort_list_sort(list, 32, LARGEST_HALF);
    for (size_t i = 0; i < list->count; i++) {
        uint32_t line = (uint32_t)list->items[i];
        list->items[i] = (uint64_t)keys->high[line] << 32 | line;
    }
    sort_list_sort(list, 32, LARGEST_HALF);
    for (size_t i = 0; i < list->count; i++)
        lines[i] = (uint32_t)list->items[i];
}

bool order_by_course(const Scene *scene, const View *view, uint32_t *lines, Job *job,
                     Error *error) {
    size_t count = scene->line_count;
    Keys keys = {scene, view, .high = lines};
    while (max(view->width, view->height) > 1 << (2 * HALF_BITS + keys.shift))
        keys.shift++;
    bool ok = sort_list_reserve(&keys.list, count + 1) || error_memory(error);
    keys.list.count = count;
    ok = ok && job_run(job, "rank-tally", (count + LINES_PER_TASK - 1) / LINES_PER_TASK, find_keys,
                       &keys, error);
    if (ok)
        sort_by_keys(&keys, lines);
    sort_list_clear(&keys.list);
    return ok;
}
