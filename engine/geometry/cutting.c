#include "engine/geometry/cutting.h"

#include "engine/base/minmax.h"
#include "engine/geometry/longitude.h"

#include <assert.h>
#include <stdlib.h>

enum { TASK_LINES = 256 };

/* What a task found when it counted its runs. */
typedef struct {
    size_t first_run;
    bool is_plain; /* all its parts are, so its points need not be read again */
    bool x_falls;
} Batch;

typedef struct {
    Scene *scene;
    const Lines *lines;
    Batch *batches;
} Cutter;

/* Where the next run goes. Lines are cut twice: first only to count, with `runs` NULL. */
typedef struct {
    const Scene *scene;
    Run *runs;
    size_t next;
} Cursor;

/* `turns` is that of the segment's end. */
static bool has_length(const Scene *scene, uint32_t point, int turns) {
    const double *x = scene->x + point, *y = scene->y + point;
    if (scene->projection != PROJECTION_MERCATOR)
        return x[0] != x[1] || y[0] != y[1];
    return longitude_wrap(x[0]) != longitude_wrap(x[1]) + 360.0 * turns || y[0] != y[1];
}

int cutting_skip_pause(const Scene *scene, const Run *run, int from, int to) {
    while (run->may_pause && from < to &&
           !has_length(scene, run->first + (uint32_t)from, from + 1 == run->count ? run->turns : 0))
        from++;
    return from;
}

/* Whether every step has a length, and none can cross the antimeridian or lie beyond it. */
static bool is_plain(const Scene *scene, uint32_t first, uint32_t last) {
    const double *x = scene->x, *y = scene->y;
    bool pauses = false;
    double low = x[first], high = x[first];
    for (uint32_t i = first; i < last; i++) {
        pauses |= x[i] == x[i + 1] && y[i] == y[i + 1];
        low = min(x[i + 1], low);
        high = max(x[i + 1], high);
    }
    return !pauses && (scene->projection != PROJECTION_MERCATOR ||
                       (low >= -180 && high <= 180 && high - low <= 180));
}

static bool x_falls(const Lines *lines, uint32_t line) {
    bool falls = false;
    for (uint32_t i = lines_start(lines, line) + 1, end = lines_start(lines, line + 1); i < end;
         i++)
        falls |= lines->x[i] < lines->x[i - 1];
    return falls;
}

static void add_run(Cursor *cursor, Run run) {
    if (cursor->runs)
        cursor->runs[cursor->next] = run;
    cursor->next++;
}

/* Makes runs of about equal length up to the point `last`, all like `kind`, which has the first
 * point and the turns of the last. */
static void add_runs(Cursor *cursor, Run kind, uint32_t last) {
    for (uint32_t first = kind.first; first < last;) {
        uint32_t left = last - first;
        if (kind.may_pause && !has_length(cursor->scene, first, left == 1 ? kind.turns : 0)) {
            first++;
            continue;
        }
        uint32_t count = left / ((left + RUN_SEGMENTS - 1) / RUN_SEGMENTS);
        add_run(cursor,
                (Run){first, count, count == left ? kind.turns : 0, kind.wraps, kind.may_pause});
        first += count;
    }
}

static void cut_part(Cursor *cursor, const Lines *lines, uint32_t part, bool plain) {
    uint32_t last = lines->first_point[part + 1] - 1;
    size_t first_run = cursor->next;
    Run kind = {.first = lines->first_point[part],
                .wraps = !plain && cursor->scene->projection == PROJECTION_MERCATOR,
                .may_pause = !plain};
    assert(kind.first <= last);
    for (uint32_t point = kind.first + 1; kind.wraps && point <= last; point++) {
        kind.turns = (int)(longitude_turn(lines, part, point) / 360);
        if (kind.turns) {
            add_runs(cursor, kind, point);
            kind.first = point;
        }
    }
    kind.turns = 0;
    add_runs(cursor, kind, last);
    if (cursor->next == first_run)
        add_run(cursor, (Run){.first = last, .wraps = kind.wraps});
}

static bool cut_lines(void *argument, size_t task, int slot) {
    (void)slot;
    const Cutter *cutter = argument;
    const Lines *lines = cutter->lines;
    Scene *scene = cutter->scene;
    Batch *batch = &cutter->batches[task];
    Cursor cursor = {scene, scene->runs, batch->first_run};
    bool all_plain = true, falls = scene->projection == PROJECTION_MERCATOR;
    for (size_t line = task * TASK_LINES; line < min((task + 1) * TASK_LINES, lines->count);
         line++) {
        scene->first_run[line] = (uint32_t)cursor.next;
        falls = falls || (!cursor.runs && x_falls(lines, (uint32_t)line));
        for (uint32_t part = lines->first_part[line]; part < lines->first_part[line + 1]; part++) {
            bool plain = batch->is_plain || is_plain(scene, lines->first_point[part],
                                                     lines->first_point[part + 1] - 1);
            all_plain &= plain;
            cut_part(&cursor, lines, part, plain);
        }
    }
    *batch = (Batch){cursor.next, all_plain, falls};
    return true;
}

/* Turns each task's count into its starting place, and allocates for the total. */
static bool make_room(Cutter *cutter, size_t tasks, Error *error) {
    Scene *scene = cutter->scene;
    size_t total = 0;
    scene->x_rises = true;
    for (Batch *batch = cutter->batches; batch < cutter->batches + tasks; batch++) {
        size_t count = batch->first_run;
        batch->first_run = total;
        total += count;
        scene->x_rises &= !batch->x_falls;
    }
    if (total > SCENE_MAX_RUNS || scene->line_count > SCENE_MAX_LINES)
        return error_set(error, ERROR_TOO_LARGE, "There are too many lines or points to draw.");
    scene->run_count = scene->first_run[scene->line_count] = (uint32_t)total;
    scene->runs = aligned_create(total, sizeof *scene->runs);
    return scene->runs || error_memory(error);
}

bool cutting_make_runs(Scene *scene, const Lines *lines, Job *job, Error *error) {
    size_t tasks = ((size_t)lines->count + TASK_LINES - 1) / TASK_LINES;
    Cutter cutter = {scene, lines, calloc(tasks + 1, sizeof(Batch))};
    scene->first_run = malloc(((size_t)lines->count + 1) * sizeof *scene->first_run);
    bool done = cutter.batches && scene->first_run
                    ? job_run(job, "index", tasks, cut_lines, &cutter, error) &&
                          make_room(&cutter, tasks, error) &&
                          job_run(job, "index", tasks, cut_lines, &cutter, error)
                    : error_memory(error);
    free(cutter.batches);
    return done;
}
