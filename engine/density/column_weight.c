/* Finds each line's runs in the window's columns, however far above or below it they lie, and has
 * the kernels weigh them. */
#include "engine/density/column_weight.h"

#include "engine/base/aligned.h"
#include "engine/base/minmax.h"
#include "engine/density/kernels.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { LIST_ROOM = 128, ENTRIES_AHEAD = 8, RUNS_FETCHED = 8 };

/* The window's columns over one copy of the world, a little wider whatever the rounding. */
typedef struct {
    double west, east, pixel;
    int32_t packed_west, packed_east;
} Reach;

typedef struct {
    Columns *columns;
    const DensityKernels *kernel;
    Reach reaches[2 * ENTRY_MAX_COPY + 1]; /* from the window's first copy */
    uint64_t entries[LIST_ROOM];
    size_t count;
    uint32_t line;
    bool overflowed; /* so the kernels have had some of the line already */
} RunList;

static int32_t on_grid(const Scene *scene, double x, int slack) {
    return (int32_t)clamp((x - scene->grid_origin.x) / scene->grid_step.x + slack, -1, INT32_MAX);
}

static Reach reach_of(const Window *window, int copy) {
    Affine across = window_copy_axis(window, copy);
    double slack = UNIT / across.scale + fabs(across.origin) * 0x1p-50;
    double west = window->box.x0 - 360.0 * copy - slack;
    double east = window->box.x1 - 360.0 * copy + slack;
    return (Reach){west, east, UNIT / across.scale + slack, on_grid(window->scene, west, -2),
                   on_grid(window->scene, east, 2)};
}

/* False is certain. */
static bool may_reach(const RunList *list, const Scene *scene, uint32_t run, const Reach *reach) {
    if (scene->packed)
        return list->kernel->reaches(&scene->packed[run], reach->packed_west, reach->packed_east);
    const double *x = scene->x + scene->runs[run].first;
    double least = x[0], most = x[0];
    for (int i = 1; i <= scene->runs[run].count; i++) {
        least = min(least, x[i]);
        most = max(most, x[i]);
    }
    return scene->runs[run].wraps || (most >= reach->west && least <= reach->east);
}

static void list_run(RunList *list, uint64_t entry, bool is_wanted) {
    list->entries[list->count] = entry;
    list->count += is_wanted;
    if (list->count == LIST_ROOM) {
        list->kernel->weigh(list->columns, (int32_t)list->line, list->entries, list->count, false);
        list->count = 0;
        list->overflowed = true;
    }
}

/* Where x rises, only the runs from `first` to `last` and those next to them share their columns.
 */
static void list_rising_line(RunList *list, const Scene *scene, uint32_t first, uint32_t last) {
    const Run *runs = scene->runs;
    const double *x = scene->x;
    const Reach *reach = list->reaches;
    double west = max(reach->west, x[runs[first].first] - reach->pixel);
    double east = min(reach->east, x[runs[last].first + runs[last].count] + reach->pixel);
    while (first > scene->first_run[list->line] && x[runs[first].first] >= west)
        first--;
    while (last + 1 < scene->first_run[list->line + 1] && x[runs[last + 1].first] <= east)
        last++;
    for (uint32_t run = first; run <= last; run++)
        list_run(list, entry_of(run, 0), true);
}

static void list_line(RunList *list, const Window *window) {
    const Scene *scene = window->scene;
    uint32_t first = scene->first_run[list->line], end = scene->first_run[list->line + 1];
    for (int copy = window->first_copy; copy <= window->last_copy; copy++)
        for (uint32_t run = first; run < end; run++)
            list_run(list, entry_of(run, copy),
                     may_reach(list, scene, run, &list->reaches[copy - window->first_copy]));
}

/* Lines lie far apart in memory, so the runs around an entry are fetched ahead of their use. */
__attribute__((always_inline)) static inline void prefetch_around(const Scene *scene,
                                                                  uint64_t entry) {
    uint32_t run = entry_run(entry), line = entry_tag(entry) & SCENE_MAX_LINES;
    if (!scene->packed || scene->x_rises)
        runs_prefetch_points(scene, run);
    if (!scene->packed)
        return;
    __builtin_prefetch(scene->packed[run].x);
    __builtin_prefetch(scene->packed[run].y);
    uint32_t first = scene->first_run[line];
    uint32_t end = scene->x_rises ? first : min(scene->first_run[line + 1], first + RUNS_FETCHED);
    for (; first < end; first++)
        __builtin_prefetch(scene->packed[first].x);
}

static void weigh_lines(Columns *columns, const uint64_t *entries, size_t count) {
    const Window *window = columns->window;
    const Scene *scene = window->scene;
    RunList list = {.columns = columns, .kernel = density_kernels()};
    for (int copy = window->first_copy; copy <= window->last_copy; copy++)
        list.reaches[copy - window->first_copy] = reach_of(window, copy);
    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count && entry_tag(entries[end]) == entry_tag(entries[first]))
            end++;
        prefetch_around(scene, entries[min(end + ENTRIES_AHEAD, count - 1)]);
        list.line = entry_tag(entries[first]) & SCENE_MAX_LINES;
        list.count = 0;
        list.overflowed = false;
        if (scene->x_rises)
            list_rising_line(&list, scene, entry_run(entries[first]), entry_run(entries[end - 1]));
        else
            list_line(&list, window);
        list.kernel->weigh(columns, (int32_t)list.line, list.entries, list.count, !list.overflowed);
    }
    list.kernel->finish_columns(columns);
}

static void add_changes(const Columns *columns) {
    int width = columns->window->width;
    int64_t sums[COLUMN_ROOM] = {0};
    for (int y = 0; y < columns->window->height; y++)
        for (int x = 0; x < width; x++) {
            sums[x] += columns->changes[y * width + x];
            columns->plane[y * columns->stride + x] += (float)sums[x] * (1.0F / WHOLE_SHARE);
        }
}

bool column_weight_add(const Window *window, const uint64_t *entries, size_t count, float *plane,
                       int stride) {
    size_t bytes = sizeof(Columns) + (size_t)(window->height + 1) * window->width * sizeof(int64_t);
    Columns *columns = aligned_malloc(bytes);
    if (!columns)
        return false;
    memset(columns, 0, bytes);
    columns->window = window;
    columns->plane = plane;
    columns->stride = stride;
    columns->line = columns->last = -1;
    for (int x = 0; x < COLUMN_ROOM; x++) {
        columns->top[x] = NO_ROW;
        columns->bottom[x] = -NO_ROW;
    }
    weigh_lines(columns, entries, count);
    add_changes(columns);
    bool done = !columns->failed;
    free(columns->stretches);
    free(columns);
    return done;
}
