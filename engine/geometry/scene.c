#include "engine/geometry/scene.h"

#include "engine/base/aligned.h"
#include "engine/base/minmax.h"
#include "engine/base/serial.h"
#include "engine/geometry/longitude.h"
#include "engine/geometry/runs.h"

#include <assert.h>
#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { TASK_LINES = 128, TASK_RUNS = 4096 };

/* Where the next point and run go. Lines are cut twice: first only to count, with `boxes` NULL. */
typedef struct {
    Scene *scene;
    IndexItem *boxes;
    size_t point, run;
    bool has_altered; /* dropped a repeated point, or doubled a lone one */
} Cursor;

typedef struct {
    const Lines *lines;
    Lines *lender; /* the same, if their points may be borrowed */
    Scene *scene;
    IndexItem *boxes;
    Cursor *starts; /* for each task */
} Cutter;

static void add_point(Cursor *cursor, double x, double y) {
    if (cursor->boxes) {
        cursor->scene->x[cursor->point] = x;
        cursor->scene->y[cursor->point] = view_project_y(cursor->scene->projection, y);
    }
    cursor->point++;
}

static IndexBox box_of_run(const Scene *scene, const Run *run) {
    const double *x = scene->x + run->first, *y = scene->y + run->first;
    Box box = {x[0], y[0], x[0], y[0]};
    for (uint32_t i = 1; i <= run->count; i++)
        box = (Box){min(x[i], box.x0), min(y[i], box.y0), max(x[i], box.x1), max(y[i], box.y1)};
    return runs_index_box(scene, box);
}

/* Makes runs of about equal length from the points added since `first`. */
static void add_runs(Cursor *cursor, size_t first, uint32_t line) {
    size_t left = cursor->point - first - 1;
    for (size_t runs = (left + RUN_SEGMENTS - 1) / RUN_SEGMENTS; runs > 0; runs--, cursor->run++) {
        Run run = {(uint32_t)first, line, (uint32_t)(left / runs)};
        if (cursor->boxes) {
            cursor->scene->runs[cursor->run] = run;
            cursor->boxes[cursor->run] = (IndexItem){box_of_run(cursor->scene, &run), line};
        }
        first += run.count;
        left -= run.count;
    }
}

/* add_points where there is no antimeridian, and y needs no projecting. */
static void add_plain_points(Cursor *cursor, const double *x, const double *y, uint32_t count) {
    if (cursor->scene->borrows_points) {
        cursor->point += count;
        return;
    }
    uint32_t moves = 0;
    for (uint32_t i = 1; i < count; i++)
        moves += (x[i] != x[i - 1]) | (y[i] != y[i - 1]);
    if (!cursor->boxes) {
        cursor->point += moves + 1;
        cursor->has_altered |= moves + 1 < count || count == 1;
    } else if (moves + 1 == count) {
        memcpy(cursor->scene->x + cursor->point, x, count * sizeof *x);
        memcpy(cursor->scene->y + cursor->point, y, count * sizeof *y);
        cursor->point += count;
    } else {
        for (uint32_t i = 0; i < count; i++)
            if (i == 0 || x[i] != x[i - 1] || y[i] != y[i - 1])
                add_point(cursor, x[i], y[i]);
    }
}

/* Adds a part's points up to `end`, and returns the first of them that is in no run yet. */
static size_t add_points(Cursor *cursor, const Lines *lines, uint32_t part, uint32_t end,
                         uint32_t line) {
    bool map = cursor->scene->projection == PROJECTION_MERCATOR;
    uint32_t begin = lines->first_point[part];
    assert(begin < end);
    size_t first = cursor->point;
    if (cursor->scene->projection == PROJECTION_LINEAR) {
        add_plain_points(cursor, lines->x + begin, lines->y + begin, end - begin);
        return first;
    }
    Point last = {map ? longitude_wrap(lines->x[begin]) : lines->x[begin], lines->y[begin]};
    add_point(cursor, last.x, last.y);
    for (uint32_t i = begin + 1; i < end; i++) {
        Point next = {map ? longitude_wrap(lines->x[i]) : lines->x[i], lines->y[i]};
        double turn = map ? longitude_turn(lines, part, i) : 0;
        if (next.x + turn != last.x || next.y != last.y)
            add_point(cursor, next.x + turn, next.y);
        if (turn != 0) {
            add_runs(cursor, first, line);
            first = cursor->point;
            add_point(cursor, next.x, next.y);
        }
        last = next;
    }
    return first;
}

static void cut_part(Cursor *cursor, const Lines *lines, uint32_t part, uint32_t line) {
    uint32_t end = lines->first_point[part + 1];
    size_t first_run = cursor->run, first = add_points(cursor, lines, part, end, line);
    if (cursor->run == first_run && cursor->point == first + 1) {
        bool map = cursor->scene->projection == PROJECTION_MERCATOR;
        add_point(cursor, map ? longitude_wrap(lines->x[end - 1]) : lines->x[end - 1],
                  lines->y[end - 1]);
    }
    add_runs(cursor, first, line);
}

/* A line that starts on the antimeridian, and crosses without moving, has points before its first
 * run: one for each such crossing. */
static size_t find_line_start(const Scene *scene, const Lines *lines, uint32_t line) {
    uint32_t part = lines->first_part[line], start = lines->first_point[part];
    size_t first = scene->runs[scene->first_run[line]].first;
    for (uint32_t i = start + 1;
         scene->projection == PROJECTION_MERCATOR && i < lines->first_point[part + 1]; i++) {
        double turn = longitude_turn(lines, part, i);
        if (longitude_wrap(lines->x[i]) + turn != longitude_wrap(lines->x[i - 1]) ||
            lines->y[i] != lines->y[start])
            break;
        first -= turn != 0;
    }
    return first;
}

size_t runs_find_point(const Scene *scene, const Lines *lines, uint32_t line, uint32_t point,
                       bool *is_second) {
    Cursor cursor = {.scene = (Scene *)scene};
    uint32_t part = lines->first_part[line];
    for (; lines->first_point[part + 1] <= point; part++)
        cut_part(&cursor, lines, part, line);
    size_t part_start = cursor.point, rest = add_points(&cursor, lines, part, point + 1, line);
    *is_second = rest > part_start && rest == cursor.point - 1;
    return find_line_start(scene, lines, line) + cursor.point - 1;
}

static bool cut_lines(void *argument, size_t task, int slot) {
    (void)slot;
    Cutter *cutter = argument;
    const Lines *lines = cutter->lines;
    Cursor cursor = {cutter->scene, cutter->boxes, cutter->starts[task].point,
                     cutter->starts[task].run, false};
    for (size_t line = task * TASK_LINES; line < lines->count && line < (task + 1) * TASK_LINES;
         line++) {
        cutter->scene->first_run[line] = (uint32_t)cursor.run;
        for (uint32_t part = lines->first_part[line]; part < lines->first_part[line + 1]; part++)
            cut_part(&cursor, lines, part, (uint32_t)line);
    }
    cutter->starts[task] = cursor;
    return true;
}

static bool pad(double **values, size_t count) {
    double *padded = realloc(*values, (count + RUN_POINTS + 1) * sizeof *padded);
    if (padded) {
        memset(padded + count, 0, (RUN_POINTS + 1) * sizeof *padded);
        *values = padded;
    }
    return padded != NULL;
}

static bool borrow_points(Scene *scene, Lines *lines) {
    scene->borrows_points = true;
    bool padded = pad(&lines->x, scene->point_count) && pad(&lines->y, scene->point_count);
    scene->x = lines->x;
    scene->y = lines->y;
    return padded;
}

static bool allocate_points(Scene *scene) {
    if (!pad(&scene->x, scene->point_count) || !pad(&scene->y, scene->point_count))
        return false;
    aligned_prefer_huge_pages(scene->x, scene->point_count * sizeof *scene->x);
    aligned_prefer_huge_pages(scene->y, scene->point_count * sizeof *scene->y);
    return true;
}

/* Turns each task's counts into its starting place, and allocates for the totals. */
static bool make_room(Cutter *cutter, size_t tasks, Error *error) {
    Scene *scene = cutter->scene;
    Cursor total = {0};
    for (size_t task = 0; task < tasks; task++) {
        Cursor counted = cutter->starts[task];
        cutter->starts[task] = total;
        total.point += counted.point;
        total.run += counted.run;
        total.has_altered |= counted.has_altered;
    }
    if (total.point > UINT32_MAX || total.run > SCENE_MAX_RUNS ||
        scene->line_count > SCENE_MAX_LINES)
        return error_set(error, ERROR_TOO_LARGE, "There are too many lines or points to draw.");
    scene->point_count = total.point;
    scene->run_count = scene->first_run[scene->line_count] = (uint32_t)total.run;
    scene->runs = malloc((total.run + 1) * sizeof *scene->runs);
    cutter->boxes = malloc((total.run + 1) * sizeof *cutter->boxes);
    bool borrows = cutter->lender && scene->projection == PROJECTION_LINEAR && !total.has_altered;
    return (scene->runs && cutter->boxes &&
            (borrows ? borrow_points(scene, cutter->lender) : allocate_points(scene))) ||
           error_memory(error);
}

static bool pack_runs(void *argument, size_t task, int slot) {
    (void)slot;
    Scene *scene = argument;
    Point origin = scene->grid_origin, per = {1 / scene->grid_step.x, 1 / scene->grid_step.y};
    for (size_t r = task * TASK_RUNS; r < scene->run_count && r < (task + 1) * TASK_RUNS; r++)
        for (uint32_t i = 0; i < RUN_POINTS; i++) {
            const Run *run = &scene->runs[r];
            size_t point = (size_t)run->first + min(i, run->count);
            scene->packed[r].x[i] = (int32_t)lrint((scene->x[point] - origin.x) * per.x);
            scene->packed[r].y[i] = (int32_t)lrint((scene->y[point] - origin.y) * per.y);
        }
    return true;
}

static bool pack(Scene *scene, Job *job, Error *error) {
    IndexBox all = index_bounds(&scene->index);
    /* Adding the origin back rounds, and the grid must still hold every point. */
    Point slack = {fabs(scene->origin.x) * 0x1p-40 + FLT_MIN,
                   fabs(scene->origin.y) * 0x1p-40 + FLT_MIN};
    scene->grid_origin =
        (Point){scene->origin.x + all.x0 - slack.x, scene->origin.y + all.y0 - slack.y};
    scene->grid_step = (Point){((double)all.x1 - all.x0 + 2 * slack.x) / (INT32_MAX - 1),
                               ((double)all.y1 - all.y0 + 2 * slack.y) / (INT32_MAX - 1)};
    if (!isfinite(scene->grid_step.x + scene->grid_step.y))
        return true;
    scene->packed = aligned_create(scene->run_count, sizeof(PackedRun));
    if (!scene->packed)
        return error_memory(error);
    return job_run(job, "index", ((size_t)scene->run_count + TASK_RUNS - 1) / TASK_RUNS, pack_runs,
                   scene, error);
}

static bool fill(Scene *scene, const Lines *lines, Lines *lender, Job *job, Error *error) {
    size_t tasks = ((size_t)lines->count + TASK_LINES - 1) / TASK_LINES;
    Cutter cutter = {lines, lender, scene, NULL, calloc(tasks + 1, sizeof(Cursor))};
    scene->first_run = malloc(((size_t)lines->count + 1) * sizeof *scene->first_run);
    bool filled = cutter.starts && scene->first_run
                      ? job_run(job, "index", tasks, cut_lines, &cutter, error) &&
                            make_room(&cutter, tasks, error) &&
                            job_run(job, "index", tasks, cut_lines, &cutter, error) &&
                            index_build(&scene->index, cutter.boxes, scene->run_count, job, error)
                      : error_memory(error);
    free(cutter.starts);
    free(cutter.boxes);
    return filled && pack(scene, job, error);
}

static Scene *create(const Lines *lines, Lines *lender, Projection projection, Job *job,
                     Error *error) {
    Scene *scene = malloc(sizeof *scene);
    if (!scene) {
        error_memory(error);
        return NULL;
    }
    *scene = (Scene){.serial = serial_next(), .projection = projection, .line_count = lines->count};
    if (lines->point_count)
        scene->origin = (Point){lines->x[0], view_project_y(projection, lines->y[0])};
    if (fill(scene, lines, lender, job, error))
        return scene;
    scene_destroy(scene);
    return NULL;
}

Scene *scene_create(const Lines *lines, Projection projection, Job *job, Error *error) {
    return create(lines, NULL, projection, job, error);
}

Scene *scene_create_over(Lines *lines, Projection projection, Job *job, Error *error) {
    return create(lines, lines, projection, job, error);
}

void scene_destroy(Scene *scene) {
    if (!scene)
        return;
    if (!scene->trims && !scene->borrows_points) {
        free(scene->x);
        free(scene->y);
    }
    if (!scene->trims) {
        index_clear(&scene->index);
        free(scene->runs);
        aligned_destroy(scene->packed);
        free(scene->first_run);
    }
    free(scene->trims);
    free(scene);
}

uint32_t scene_line_count(const Scene *scene) {
    return scene->line_count;
}

size_t scene_bytes(const Scene *scene) {
    if (scene->trims)
        return sizeof *scene + scene->run_count * sizeof(Trim);
    return sizeof *scene + (scene->borrows_points ? 0 : scene->point_count * 2 * sizeof(double)) +
           scene->run_count * (sizeof(Run) + sizeof(PackedRun)) +
           scene->line_count * sizeof(uint32_t) + scene->index.bytes;
}

size_t scene_most_runs(uint64_t point_count, uint32_t part_count) {
    /* A part of n points has n - 1 segments, and its last run may lack all but one. */
    return (point_count + (uint64_t)part_count * (RUN_SEGMENTS - 2)) / RUN_SEGMENTS + 1;
}

size_t scene_estimate(uint64_t point_count, uint32_t part_count) {
    /* A box, an id and a label in the index, and a fifteenth of a box on the levels above. */
    enum { INDEX_BYTES = sizeof(IndexBox) + 2 * sizeof(uint32_t) + 2 };
    return point_count * 2 * sizeof(double) + part_count * sizeof(uint32_t) +
           scene_most_runs(point_count, part_count) *
               (sizeof(Run) + sizeof(PackedRun) + INDEX_BYTES);
}
