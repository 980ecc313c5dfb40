#include "engine/geometry/scene.h"

#include "engine/base/minmax.h"
#include "engine/base/serial.h"
#include "engine/geometry/cutting.h"
#include "engine/geometry/indexing.h"
#include "engine/geometry/kernels.h"
#include "engine/geometry/long_series.h"
#include "engine/geometry/rounds.h"
#include "engine/geometry/run_keys.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

enum {
    TASK_RUNS = 4096,

    MOST_PACKED_RUNS = 1 << 19, /* 64 MB */
};

static size_t tasks_of(const Scene *scene) {
    return ((size_t)scene->run_count + TASK_RUNS - 1) / TASK_RUNS;
}

static bool pack_runs(void *argument, size_t task, int slot) {
    (void)slot;
    Scene *scene = argument;
    for (size_t run = task * TASK_RUNS; run < min((task + 1) * TASK_RUNS, scene->run_count); run++)
        geometry_kernels()->pack(scene, (uint32_t)run, &scene->packed[run]);
    return true;
}

static bool lay_grid(Scene *scene, Job *job, Error *error) {
    IndexBox all = index_bounds(&scene->index);
    /* Adding the origin back rounds, and the grid must still hold every point. */
    Point slack = {fabs(scene->origin.x) * 0x1p-40 + FLT_MIN,
                   fabs(scene->origin.y) * 0x1p-40 + FLT_MIN};
    scene->grid_origin =
        (Point){scene->origin.x + all.x0 - slack.x, scene->origin.y + all.y0 - slack.y};
    scene->grid_step = (Point){((double)all.x1 - all.x0 + 2 * slack.x) / (INT32_MAX - 1),
                               ((double)all.y1 - all.y0 + 2 * slack.y) / (INT32_MAX - 1)};
    if (!isfinite(scene->grid_step.x + scene->grid_step.y) || scene->run_count > MOST_PACKED_RUNS)
        return true;
    scene->packed = aligned_create(scene->run_count, sizeof(PackedRun));
    return scene->packed ? job_run(job, "index", tasks_of(scene), pack_runs, scene, error)
                         : error_memory(error);
}

static bool has_long_series(const Scene *scene) {
    return scene->x_rises && long_series_pays(scene->point_count, scene->line_count) &&
           isfinite(scene->grid_step.x + scene->grid_step.y);
}

Scene *scene_create(const Lines *lines, Projection projection, Job *job, Error *error) {
    return scene_restore(lines, projection, NULL, job, error);
}

Scene *scene_restore(const Lines *lines, Projection projection, const SceneSource *source, Job *job,
                     Error *error) {
    Scene *scene = malloc(sizeof *scene);
    if (!scene) {
        error_memory(error);
        return NULL;
    }
    *scene = (Scene){.serial = serial_next(),
                     .projection = projection,
                     .line_count = lines->count,
                     .point_count = lines->point_count,

                     .x = lines->x,
                     .y = lines->y};
    if (lines->point_count)
        scene->origin = (Point){lines->x[0], view_project_y(projection, lines->y[0])};
    if (cutting_make_runs(scene, lines, job, error) && indexing_make(scene, source, job, error) &&
        lay_grid(scene, job, error) &&
        (!has_long_series(scene) || (scene->long_series = long_series_create(scene, job, error))) &&
        (!scene->tubes || (scene->sample = rounds_of_sample(scene, lines->count, job, error))))
        return scene;
    scene_destroy(scene);
    return NULL;
}

void scene_destroy(Scene *scene) {
    if (!scene)
        return;
    if (!scene->trims) {
        index_clear(&scene->index);
        aligned_destroy(scene->runs);
        aligned_destroy(scene->packed);
        aligned_destroy(scene->tubes);
        aligned_destroy(scene->long_series);
        free(scene->first_run);
    }
    free(scene->sample);
    free(scene->trims);
    free(scene);
}

SceneArray scene_array(const Scene *scene, int number) {
    return scene->tubes ? indexing_array(scene, number) : (SceneArray){0};
}

uint64_t scene_serial(const Scene *scene) {
    return scene->serial;
}

uint32_t scene_line_count(const Scene *scene) {
    return scene->line_count;
}

static size_t bytes_of(size_t lines, size_t runs, size_t packed_runs) {
    size_t bytes = sizeof(Scene) + lines * sizeof(uint32_t) + runs * sizeof(Run) +
                   index_bytes(runs) + packed_runs * sizeof(PackedRun);
    if (lines > ROUNDS_FEW_LINES)
        bytes += indexing_tube_count(runs) * sizeof(Tube) + rounds_bytes(runs);
    return bytes;
}

size_t scene_bytes(const Scene *scene) {
    if (scene->trims)
        return sizeof *scene + scene->run_count * sizeof(Trim) +
               (scene->sample ? rounds_bytes(scene->run_count) : 0);
    return bytes_of(scene->line_count, scene->run_count, scene->packed ? scene->run_count : 0) +
           (scene->long_series ? long_series_bytes(scene->run_count, scene->line_count) : 0);
}

size_t scene_most_runs(uint64_t point_count, uint32_t part_count) {
    /* A part of n points has n - 1 segments, and its last run may lack all but one. */
    return (point_count + (uint64_t)part_count * (RUN_SEGMENTS - 2)) / RUN_SEGMENTS + 1;
}

size_t scene_estimate(uint64_t point_count, uint32_t part_count) {
    /* Runs are packed only once their order is freed. */
    size_t runs = scene_most_runs(point_count, part_count);
    size_t series =
        long_series_pays(point_count, part_count) ? long_series_bytes(runs, part_count) : 0;
    return max(bytes_of(part_count, runs, min(runs, MOST_PACKED_RUNS)) + series,
               bytes_of(part_count, runs, 0) + runs * sizeof(Likeness));
}
