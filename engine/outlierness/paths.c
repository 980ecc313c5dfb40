#include "engine/outlierness/paths.h"

#include "engine/outlierness/kernels.h"
#include "engine/outlierness/table.h"
#include "engine/sort.h"

#include <stdatomic.h>
#include <stdlib.h>

enum { DEFAULT_GROUP = 32, MOST_KEPT_SPOTS = 1 << 24 };

typedef struct {
    Tracer *tracer;
    Spot *spots;
    size_t capacity;
} Scratch;

struct Paths {
    const Scene *scene;
    View view;
    Job *job;
    const RankingKernels *kernels;
    Outline *outlines;
    const Spot **kept; /* by line: a place in `store`, or NULL */
    Spot *store;
    size_t store_capacity;
    atomic_size_t stored;
    Scratch scratch[]; /* by slot */
};

Paths *paths_create(const Scene *scene, const View *view, bool keep, Job *job, Error *error) {
    size_t lines = (size_t)scene_line_count(scene) + 1;
    Paths *paths = calloc(1, sizeof *paths + (size_t)job_slots(job) * sizeof(Scratch));
    if (paths) {
        size_t likely = keep ? lines * 2 * (size_t)(view->width + view->height) : 0;
        paths->scene = scene;
        paths->view = *view;
        paths->job = job;
        paths->kernels = ranking_kernels(cpu_level());
        paths->outlines = calloc(lines, sizeof *paths->outlines);
        paths->kept = calloc(lines, sizeof *paths->kept);
        paths->store_capacity = likely < MOST_KEPT_SPOTS ? likely : MOST_KEPT_SPOTS;
        paths->store = table_create(paths->store_capacity, sizeof(Spot));
        if (paths->outlines && paths->kept && paths->store)
            return paths;
    }
    paths_destroy(paths);
    error_memory(error);
    return NULL;
}

void paths_destroy(Paths *paths) {
    if (!paths)
        return;
    for (int slot = 0; slot < job_slots(paths->job); slot++) {
        tracer_destroy(paths->scratch[slot].tracer);
        free(paths->scratch[slot].spots);
    }
    free(paths->outlines);
    free(paths->kept);
    table_destroy(paths->store);
    free(paths);
}

const Outline *paths_outlines(const Paths *paths) {
    return paths->outlines;
}

/* Room for a line's spots: in the store while that lasts, else in the thread's scratch. */
static Spot *find_room(Paths *paths, Scratch *scratch, uint32_t line, size_t count) {
    if (paths->stored + count <= paths->store_capacity) {
        size_t start = atomic_fetch_add(&paths->stored, count);
        if (start + count <= paths->store_capacity) {
            paths->kept[line] = paths->store + start;
            return paths->store + start;
        }
    }
    if (count > scratch->capacity) {
        free(scratch->spots);
        scratch->spots = malloc(2 * count * sizeof(Spot));
        scratch->capacity = scratch->spots ? 2 * count : 0;
    }
    return scratch->spots;
}

static bool find_path(Paths *paths, uint32_t line, int slot, Path *path) {
    *path = (Path){line, paths->outlines[line].count, paths->kept[line]};
    if (path->spots)
        return true;
    Scratch *scratch = &paths->scratch[slot];
    if (!scratch->tracer)
        scratch->tracer = tracer_create(paths->scene, &paths->view);
    Pixels pixels;
    if (!scratch->tracer || !tracer_trace(scratch->tracer, line, &pixels))
        return false;
    if (!pixels.count)
        return true;
    Spot *spots = find_room(paths, scratch, line, pixels.count);
    if (!spots)
        return false;
    paths->outlines[line] = paths->kernels->pack(&pixels, spots);
    *path = (Path){line, pixels.count, spots};
    return true;
}

typedef struct {
    Paths *paths;
    Pass pass;
} Visit;

static bool visit_group(void *argument, size_t index, int slot) {
    const Visit *visit = argument;
    const Pass *pass = &visit->pass;
    size_t end = (index + 1) * pass->group < pass->count ? (index + 1) * pass->group : pass->count;
    for (size_t i = index * pass->group; i < end; i++) {
        Path path;
        if (!find_path(visit->paths, pass->lines ? pass->lines[i] : (uint32_t)i, slot, &path))
            return false;
        if (path.count && !pass->visit(pass->argument, &path, i, slot))
            return false;
    }
    return true;
}

bool paths_visit(Paths *paths, const Pass *pass, Error *error) {
    Visit visit = {paths, *pass};
    if (!pass->lines)
        visit.pass.count = scene_line_count(paths->scene);
    if (!pass->group)
        visit.pass.group = DEFAULT_GROUP;
    size_t tasks = (visit.pass.count + visit.pass.group - 1) / visit.pass.group;
    return job_run(paths->job, pass->stage, tasks, visit_group, &visit, error);
}

/* The size, in powers of four, then the centre's place on a Hilbert curve. Unlike Morton order,
 * that curve never jumps, so any stretch of it has a small extent. */
static uint32_t sort_key(Extent extent) {
    uint32_t span = (uint32_t)((extent.x1 - extent.x0) | (extent.y1 - extent.y0) | 63);
    uint32_t key = (uint32_t)(31 - __builtin_clz(span)) / 2;
    uint32_t x = (extent.x0 + extent.x1) / 2U, y = (extent.y0 + extent.y1) / 2U;
    for (int bit = 11; bit >= 0; bit--) {
        uint32_t right = x >> bit & 1, down = y >> bit & 1;
        key = key << 2 | (3 * right ^ down);
        uint32_t swap = (x ^ y) & (down - 1), mirror = -right & (down - 1);
        x ^= swap ^ mirror;
        y ^= swap ^ mirror;
    }
    return key;
}

bool paths_sort(const Paths *paths, uint32_t *lines, size_t count, Error *error) {
    Words keys = {0};
    if (!words_reserve(&keys, count + 1)) {
        words_clear(&keys);
        return error_memory(error);
    }
    for (size_t i = 0; i < count; i++)
        keys.items[i] = (uint64_t)sort_key(paths->outlines[lines[i]].extent) << 32 | lines[i];
    keys.count = count;
    words_sort(&keys, 32, INT32_MAX);
    for (size_t i = 0; i < count; i++)
        lines[i] = (uint32_t)keys.items[i];
    words_clear(&keys);
    return true;
}
