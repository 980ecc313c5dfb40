#include "engine/geometry/long_series.h"

#include "engine/base/minmax.h"
#include "engine/geometry/kernels.h"
#include "engine/geometry/rounds.h"

#include <assert.h>
#include <math.h>

enum {
    FEW_POINTS = 2000000,
    LEAST_LINE_POINTS = 4096,
    /* With fewer, drawing every segment is nearly as quick, and envelopes begin to differ. */
    LEAST_COLUMN_POINTS = 8,
    /* A run that touches a window must lie within POSITION_LIMIT of it. */
    MOST_RUN_PIXELS = POSITION_LIMIT / UNIT / 2,
};

typedef struct {
    const Scene *scene;
    LongSeries *series;
} Boxing;

bool long_series_pays(uint64_t point_count, uint32_t line_count) {
    return point_count > FEW_POINTS && line_count <= ROUNDS_FEW_LINES &&
           point_count >= (uint64_t)LEAST_LINE_POINTS * line_count;
}

static size_t most_groups(size_t run_count, size_t line_count) {
    return run_count / LONG_SERIES_GROUP + line_count;
}

size_t long_series_bytes(size_t run_count, size_t line_count) {
    return sizeof(LongSeries) + run_count * sizeof(RunShape) +
           4 * (run_count + MAX_LANES) * sizeof(int32_t) +
           most_groups(run_count, line_count) * sizeof(GridBox) +
           (line_count + 1) * sizeof(uint32_t);
}

static GridBox shape_run(const Scene *scene, uint32_t run, RunShape *shape) {
    PackedRun fresh;
    if (!scene->packed)
        geometry_kernels()->pack(scene, run, &fresh);
    const PackedRun *points = scene->packed ? &scene->packed[run] : &fresh;
    GridBox box = {points->x[0], points->x[RUN_SEGMENTS], INT32_MAX, INT32_MIN};
    for (int i = 0; i < RUN_POINTS; i++) {
        box.low = min(box.low, points->y[i]);
        box.high = max(box.high, points->y[i]);
    }
    double across = SHAPE_STEPS / max((double)box.right - box.left, 1);
    double up = SHAPE_STEPS / max((double)box.high - box.low, 1);
    for (int i = 0; i < RUN_POINTS; i++)
        shape->points[i] =
            (int32_t)((uint32_t)(int32_t)((points->x[i] - box.left) * across + 0.5) |
                      (uint32_t)(int32_t)((points->y[i] - box.low) * up + 0.5) << 16);
    return box;
}

static bool box_line(void *argument, size_t line, int slot) {
    (void)slot;
    const Boxing *boxing = argument;
    LongSeries *series = boxing->series;
    uint32_t first = boxing->scene->first_run[line], end = boxing->scene->first_run[line + 1];
    for (uint32_t run = first; run < end; run++) {
        GridBox box = shape_run(boxing->scene, run, &series->shapes[run]);
        series->left[run] = box.left;
        series->right[run] = box.right;
        series->low[run] = box.low;
        series->high[run] = box.high;
        GridBox *group =
            &series->groups[series->first_group[line] + (run - first) / LONG_SERIES_GROUP];
        if ((run - first) % LONG_SERIES_GROUP)
            box = (GridBox){group->left, box.right, min(group->low, box.low),
                            max(group->high, box.high)};
        *group = box;
    }
    return true;
}

static void lay_out(LongSeries *series, const Scene *scene) {
    size_t room = (size_t)scene->run_count + MAX_LANES;
    int32_t *edges = (int32_t *)(series->shapes + scene->run_count);
    *series = (LongSeries){edges, edges + room, edges + 2 * room, edges + 3 * room,
                           .groups = (GridBox *)(edges + 4 * room)};
    for (size_t i = scene->run_count; i < room; i++)
        series->left[i] = series->right[i] = series->low[i] = series->high[i] = 0;
    series->first_group =
        (uint32_t *)(series->groups + most_groups(scene->run_count, scene->line_count));
    series->first_group[0] = 0;
    for (uint32_t line = 0; line < scene->line_count; line++) {
        uint32_t runs = scene->first_run[line + 1] - scene->first_run[line];
        series->first_group[line + 1] =
            series->first_group[line] + (runs + LONG_SERIES_GROUP - 1) / LONG_SERIES_GROUP;
    }
}

LongSeries *long_series_create(const Scene *scene, Job *job, Error *error) {
    assert(scene->x_rises && isfinite(scene->grid_step.x + scene->grid_step.y));
    LongSeries *series = aligned_create(1, long_series_bytes(scene->run_count, scene->line_count));
    if (!series) {
        error_memory(error);
        return NULL;
    }
    lay_out(series, scene);
    if (!job_run(job, "index", scene->line_count, box_line, &(Boxing){scene, series}, error)) {
        aligned_destroy(series);
        return NULL;
    }
    for (uint32_t run = 0; run < scene->run_count; run++) {
        series->widest = max(series->widest, series->right[run] - series->left[run]);
        series->tallest = max(series->tallest, series->high[run] - series->low[run]);
    }
    return series;
}

bool long_series_suits(const Scene *scene, const View *view) {
    const LongSeries *series = scene->long_series;
    if (!series || scene->trims)
        return false;
    Window window = window_of(scene, view, (Rect){0, 0, 1, 1}, 0);
    Point step = {window.packed_x.scale / UNIT, -window.packed_y.scale / UNIT}; /* in pixels */
    return window.packed &&
           scene->point_count >= LEAST_COLUMN_POINTS * step.x * INT32_MAX * scene->line_count &&
           max(series->widest * step.x, series->tallest * step.y) <= MOST_RUN_PIXELS;
}

/* The place on the grid that lies this many units from the window's corner. */
static double on_grid(const Affine *axis, int units) {
    return axis->origin + (units + axis->offset) / axis->scale;
}

/* The group just before `x`, if the line's points are evenly spread across the scene. */
static uint32_t likely_group(uint32_t count, double x) {
    return (uint32_t)clamp(x * (1.0 / INT32_MAX) * count - 1, 0, count - 1);
}

/* The first group that ends at or after `x`, or `count`. */
static uint32_t first_reaching(const GridBox *groups, uint32_t count, double x) {
    uint32_t first = 0, end = count, middle = likely_group(count, x);
    for (int tries = 0; first < end; tries++) {
        if (groups[middle].right < x)
            first = middle + 1;
        else
            end = middle;
        middle = tries < 2 ? first : (first + end) / 2;
    }
    return first;
}

RunRange long_series_find(const Window *window, uint32_t line) {
    const Scene *scene = window->scene;
    const LongSeries *series = scene->long_series;
    const GridBox *groups = series->groups + series->first_group[line];
    const uint32_t count = series->first_group[line + 1] - series->first_group[line];
    int slack = window->reach + 2; /* rounding moves a point by half a unit */
    double left = on_grid(&window->packed_x, -slack), high = on_grid(&window->packed_y, -slack);
    double right = on_grid(&window->packed_x, window->width * UNIT + slack);
    double low = on_grid(&window->packed_y, window->height * UNIT + slack);

    uint32_t first, end, at = first_reaching(groups, count, left);
    for (first = count, end = 0; at < count && groups[at].left <= right; at++) {
        bool overlaps = (groups[at].low <= high) & (groups[at].high >= low);
        first = min(first, overlaps ? at : count);
        end = max(end, overlaps * (at + 1));
    }
    if (end == 0)
        return (RunRange){0, 0};

    double column = (UNIT + 2) / window->packed_x.scale;
    left = max(left, groups[first].left - column);
    right = min(right, groups[end - 1].right + column);
    while (first > 0 && groups[first - 1].right >= left)
        first--;
    while (end < count && groups[end].left <= right)
        end++;
    return (RunRange){
        scene->first_run[line] + first * LONG_SERIES_GROUP,
        min(scene->first_run[line] + end * LONG_SERIES_GROUP, scene->first_run[line + 1])};
}

/* Each line's groups lie far from the last one's, and the search does little but wait for them. */
__attribute__((always_inline)) static inline void prefetch_groups(const Window *window,
                                                                  uint32_t line) {
    enum { MOST = 32, PER_CACHE_LINE = 64 / sizeof(GridBox) };
    const LongSeries *series = window->scene->long_series;
    uint32_t count = series->first_group[line + 1] - series->first_group[line];
    uint32_t first = likely_group(count, on_grid(&window->packed_x, 0));
    for (uint32_t at = first; at < min(first + MOST, count); at += PER_CACHE_LINE)
        __builtin_prefetch(&series->groups[series->first_group[line] + at]);
}

bool long_series_gather(const Window *window, SortList *entries) {
    enum { AHEAD = 3 };
    entries->count = 0;
    if (!sort_list_reserve(entries, window->scene->line_count))
        return false;
    for (uint32_t line = 0; line < window->scene->line_count; line++) {
        prefetch_groups(window, min(line + AHEAD, window->scene->line_count - 1));
        if (long_series_find(window, line).end)
            entries->items[entries->count++] = entry_with_tag(entry_of(line, 0), line);
    }
    return true;
}
