#include "engine/geometry/mask.h"

#include "engine/base/minmax.h"
#include "engine/base/serial.h"
#include "engine/geometry/runs.h"

#include <assert.h>
#include <stdlib.h>

enum { TASK_LINES = 2048 };

static const Trim HIDDEN = {1, 0};

typedef struct {
    Scene *scene;
    const Lines *lines;
    const PointRange *ranges;
} Masking;

/* Whether the scene has the line's points just as they are, with no repeat dropped and no cut. */
static bool is_unchanged(const Scene *scene, const Lines *lines, uint32_t line) {
    const Run *first = &scene->runs[scene->first_run[line]];
    const Run *last = &scene->runs[scene->first_run[line + 1] - 1];
    uint32_t segments = 0, size = lines_size(lines, line);
    for (const Run *run = first; run <= last; run++)
        segments += run->count;
    return segments == size - 1 && last->first + last->count - first->first == segments;
}

/* `first` and `last` are points of the scene. A point that two runs share is a dot of neither if
 * one of them has a segment to show, and otherwise of the later one. */
static Trim trim_run(const Scene *scene, uint32_t index, size_t first, size_t last) {
    const Run *run = &scene->runs[index];
    size_t start = run->first, end = start + run->count, low = max(first, start),
           high = min(last, end);
    if (low > high)
        return HIDDEN;
    if (low == high &&
        ((low == end && index + 1 < scene->run_count && run[1].first == end) ||
         (low == start && first < start && index > 0 && run[-1].first + run[-1].count == start)))
        return HIDDEN;
    return (Trim){(uint8_t)(low - start), (uint8_t)(high - start)};
}

static bool is_in_a_run(const Scene *scene, uint32_t line, size_t point) {
    for (uint32_t run = scene->first_run[line]; run < scene->first_run[line + 1]; run++)
        if (point >= scene->runs[run].first &&
            point - scene->runs[run].first <= scene->runs[run].count)
            return true;
    return false;
}

/* Where a range starts or ends in the scene. At the antimeridian a point has a copy on each side.
 * A range ends with the one that its line arrives at and starts with the one that it leaves from,
 * unless that copy is in no run. */
static size_t find_cut(const Masking *masking, uint32_t line, uint32_t point, bool is_end) {
    bool is_second;
    const Scene *scene = masking->scene;
    size_t cut = runs_find_point(scene, masking->lines, line, point, &is_second);
    bool is_drawn = is_in_a_run(scene, line, cut);
    if (is_second && (is_end || !is_drawn) && is_in_a_run(scene, line, cut - 1))
        return cut - 1;
    return cut + (is_end && !is_drawn);
}

static void mask_line(const Masking *masking, uint32_t line) {
    const Scene *scene = masking->scene;
    const Lines *lines = masking->lines;
    PointRange range = masking->ranges[line];
    uint32_t first_run = scene->first_run[line], end_run = scene->first_run[line + 1];
    if (range.first == range.end) {
        for (uint32_t run = first_run; run < end_run; run++)
            scene->trims[run] = HIDDEN;
        return;
    }
    uint32_t start = lines_start(lines, line);
    bool cut_first = range.first > start, cut_last = range.end < lines_start(lines, line + 1);
    bool direct = (cut_first || cut_last) && is_unchanged(scene, lines, line);
    size_t origin = scene->runs[first_run].first, first = origin, last = SIZE_MAX;
    if (cut_first)
        first = direct ? origin + range.first - start : find_cut(masking, line, range.first, false);
    if (cut_last)
        last =
            direct ? origin + range.end - 1 - start : find_cut(masking, line, range.end - 1, true);
    for (uint32_t run = first_run; run < end_run; run++)
        scene->trims[run] = trim_run(scene, run, min(first, last), last);
}

static bool mask_lines(void *argument, size_t task, int slot) {
    (void)slot;
    const Masking *masking = argument;
    for (size_t line = task * TASK_LINES;
         line < min((task + 1) * TASK_LINES, masking->lines->count); line++)
        mask_line(masking, (uint32_t)line);
    return true;
}

Scene *mask_scene(const Scene *whole, const Lines *lines, const PointRange *ranges, Job *job,
                  Error *error) {
    assert(!whole->trims && whole->line_count == lines->count);
    Scene *scene = malloc(sizeof *scene);
    Trim *trims = malloc(((size_t)whole->run_count + 1) * sizeof *trims);
    if (!scene || !trims) {
        free(scene);
        free(trims);
        error_memory(error);
        return NULL;
    }
    *scene = *whole;
    scene->serial = serial_next();
    scene->trims = trims;
    size_t tasks = ((size_t)lines->count + TASK_LINES - 1) / TASK_LINES;
    if (job_run(job, "filter", tasks, mask_lines, &(Masking){scene, lines, ranges}, error))
        return scene;
    scene_destroy(scene);
    return NULL;
}
