#include "engine/geometry/likeness.h"

#include "engine/base/minmax.h"
#include "engine/geometry/kernels.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    TASK_LINES = 128,
    TASK_RUNS = 1 << 14, /* a cell of at most this many is finished by one thread */
    WAYS = 4,            /* into which a cell is split */
    MOST_BUCKETS = 256,
    SPLIT_SAMPLE = 64,
    SCALE_SAMPLE = 256,
};

typedef struct {
    const Scene *scene;
    Point origin, scale;
    float weights[2]; /* of the keys of each axis */
    Likeness *items, *spare;
    size_t cell_size;
} Sorter;

static int compare_doubles(const void *a, const void *b) {
    double first = *(const double *)a, second = *(const double *)b;
    return (first > second) - (first < second);
}

/* The axes may have any units, so each is measured by the spread of most of its values. */
static void measure_axis(const double *values, uint32_t count, Projection projection,
                         double *origin, double *scale) {
    double sample[SCALE_SAMPLE];
    /* A golden-ratio sequence, as an even stride could fall in step with the lines' lengths. */
    for (uint32_t i = 0; i < SCALE_SAMPLE; i++)
        sample[i] = view_project_y(projection, values[(uint64_t)(i * 0x9e3779b9U) * count >> 32]);
    qsort(sample, SCALE_SAMPLE, sizeof *sample, compare_doubles);
    double spread = sample[SCALE_SAMPLE - 1 - SCALE_SAMPLE / 32] - sample[SCALE_SAMPLE / 32];
    *origin = sample[SCALE_SAMPLE / 2];
    *scale = isnormal(spread) ? 1 / spread : 1;
}

static float key_of(double value, double origin, double scale) {
    return (float)clamp((value - origin) * scale, -1e9, 1e9);
}

static bool describe_runs(void *argument, size_t task, int slot) {
    (void)slot;
    const Sorter *sorter = argument;
    const Scene *scene = sorter->scene;
    for (size_t line = task * TASK_LINES; line < min((task + 1) * TASK_LINES, scene->line_count);
         line++)
        for (uint32_t r = scene->first_run[line]; r < scene->first_run[line + 1]; r++) {
            Likeness item = {.run = r, .line = (uint32_t)line};
            if (!scene->tubes)
                item.box = runs_index_box(scene, geometry_kernels()->box(scene, r));
            for (size_t half = 0; scene->tubes && half < 3; half++) {
                size_t point = scene->runs[r].first + half * scene->runs[r].count / 2;
                item.keys[2 * half] = key_of(scene->x[point], sorter->origin.x, sorter->scale.x);
                item.keys[2 * half + 1] =
                    key_of(scene->y[point], sorter->origin.y, sorter->scale.y);
            }
            sorter->items[r] = item;
        }
    return true;
}

/* The key along which a sample of the items spreads most, and its range there. */
static int widest_key(const float *weights, const Likeness *items, size_t count, float *low,
                      float *high) {
    Likeness lows = items[0], highs = items[0];
    for (size_t i = 0; i < count; i += (count / SPLIT_SAMPLE) | 1)
        for (int key = 0; key < LIKENESS_KEYS; key++) {
            lows.keys[key] = min(items[i].keys[key], lows.keys[key]);
            highs.keys[key] = max(items[i].keys[key], highs.keys[key]);
        }
    int widest = 0;
    for (int key = 1; key < LIKENESS_KEYS; key++)
        if ((highs.keys[key] - lows.keys[key]) * weights[key % 2] >
            (highs.keys[widest] - lows.keys[widest]) * weights[widest % 2])
            widest = key;
    *low = lows.keys[widest];
    *high = highs.keys[widest];
    return widest;
}

/* Copies the items in rough order of their widest key, so that any cut of them is a split. */
static void split(const float *weights, const Likeness *from, size_t count, Likeness *to) {
    float low, high;
    int key = widest_key(weights, from, count, &low, &high);
    uint32_t next[MOST_BUCKETS], buckets = (uint32_t)min(count / 2 + 1, MOST_BUCKETS);
    float last = (float)(buckets - 1), scale = last / max(high - low, 1e-20F);
    memset(next, 0, buckets * sizeof *next);
    for (size_t i = 0; i < count; i++)
        next[(int)clamp((from[i].keys[key] - low) * scale, 0, last)]++;
    for (uint32_t bucket = 0, total = 0; bucket < buckets; bucket++) {
        uint32_t here = next[bucket];
        next[bucket] = total;
        total += here;
    }
    for (size_t i = 0; i < count; i++)
        to[next[(int)clamp((from[i].keys[key] - low) * scale, 0, last)]++] = from[i];
}

/* Splits one cell into `spare`. A small one is split right down to its leaves, and stays put. */
static bool split_cell(void *argument, size_t cell, int slot) {
    (void)slot;
    const Sorter *sorter = argument;
    size_t first = cell * sorter->cell_size;
    size_t count = min(sorter->cell_size, sorter->scene->run_count - first);
    Likeness *from = sorter->items + first, *to = sorter->spare + first;
    if (sorter->cell_size > TASK_RUNS) {
        split(sorter->weights, from, count, to);
        return true;
    }
    /* Halving takes twice the passes, and makes tubes a quarter narrower. */
    size_t ways = sorter->scene->tubes ? 2 : WAYS;
    for (size_t size = sorter->cell_size; size > INDEX_LEAF; size /= ways) {
        for (size_t at = 0; at < count; at += size)
            split(sorter->weights, from + at, min(size, count - at), to + at);
        Likeness *done = to;
        to = from;
        from = done;
    }
    if (from != sorter->items + first)
        memcpy(to, from, count * sizeof *to);
    return true;
}

static bool sort(Sorter *sorter, Job *job, Error *error) {
    size_t count = sorter->scene->run_count;
    while (sorter->cell_size < count)
        sorter->cell_size *= WAYS;
    for (;; sorter->cell_size /= WAYS) {
        size_t cells = (count + sorter->cell_size - 1) / sorter->cell_size;
        if (!job_run(job, "index", cells, split_cell, sorter, error))
            return false;
        if (sorter->cell_size <= TASK_RUNS)
            return true;
        Likeness *done = sorter->spare;
        sorter->spare = sorter->items;
        sorter->items = done;
    }
}

Likeness *likeness_order(const Scene *scene, Job *job, Error *error) {
    Sorter sorter = {.scene = scene,
                     .items = aligned_create(scene->run_count, sizeof(Likeness)),
                     .spare = aligned_create(scene->run_count, sizeof(Likeness)),
                     .cell_size = INDEX_LEAF};
    if (scene->point_count) {
        measure_axis(scene->x, scene->point_count, PROJECTION_LINEAR, &sorter.origin.x,
                     &sorter.scale.x);
        measure_axis(scene->y, scene->point_count,
                     scene->tubes ? PROJECTION_LINEAR : scene->projection, &sorter.origin.y,
                     &sorter.scale.y);
    }
    sorter.weights[0] = scene->tubes ? 1 : (float)min(sorter.scale.x, FLT_MAX);
    sorter.weights[1] = scene->tubes ? 1 : (float)min(sorter.scale.y, FLT_MAX);
    size_t tasks = ((size_t)scene->line_count + TASK_LINES - 1) / TASK_LINES;
    bool done = sorter.items && sorter.spare
                    ? job_run(job, "index", tasks, describe_runs, &sorter, error) &&
                          sort(&sorter, job, error)
                    : error_memory(error);
    aligned_destroy(sorter.spare);
    if (done)
        return sorter.items;
    aligned_destroy(sorter.items);
    return NULL;
}
