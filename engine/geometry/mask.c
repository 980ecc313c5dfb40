#include "engine/geometry/mask.h"

#include "engine/base/minmax.h"
#include "engine/base/serial.h"
#include "engine/geometry/cutting.h"
#include "engine/geometry/rounds.h"

#include <assert.h>
#include <stdlib.h>

enum { TASK_LINES = 2048 };

static const Trim HIDDEN = {1, 0};

typedef struct {
    Scene *scene;
    const Lines *lines;
    const PointRange *ranges;
} Masking;

/* Shows the segments between the points `first` and `last` of one part, whose runs are those from
 * `run` up to `end`. Where none of them has a length, it shows a dot. */
static void mask_part(const Scene *scene, uint32_t run, uint32_t end, uint32_t first,
                      uint32_t last) {
    uint32_t dot = run;
    bool shows = false;
    for (; run < end; run++) {
        const Run *its = &scene->runs[run];
        int low = (int)clamp((int64_t)first - its->first, 0, its->count);
        int high = (int)clamp((int64_t)last - its->first, 0, its->count);
        low = low ? cutting_skip_pause(scene, its, low, high) : 0;
        scene->trims[run] = low < high ? (Trim){(uint8_t)low, (uint8_t)high} : HIDDEN;
        shows |= low < high;
        dot = its->first <= first ? run : dot;
    }
    /* A point that lies in no run is a repeat of the end of the one before, or of the first. */
    const Run *its = &scene->runs[dot];
    uint8_t at = (uint8_t)clamp((int64_t)first - its->first, 0, its->count);
    if (!shows)
        scene->trims[dot] = (Trim){at, at};
}

static void mask_line(const Masking *masking, uint32_t line) {
    const Scene *scene = masking->scene;
    const Lines *lines = masking->lines;
    PointRange range = masking->ranges[line];
    uint32_t run = scene->first_run[line];
    for (uint32_t part = lines->first_part[line]; part < lines->first_part[line + 1]; part++) {
        uint32_t part_end = lines->first_point[part + 1], end_run = run;
        uint32_t first = max(range.first, lines->first_point[part]), end = min(range.end, part_end);
        for (; end_run < scene->first_run[line + 1] && scene->runs[end_run].first < part_end;
             end_run++)
            scene->trims[end_run] = HIDDEN;
        if (first < end)
            mask_part(scene, run, end_run, first, end - 1);
        run = end_run;
    }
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
    scene->sample = NULL;
    uint32_t shown = 0;
    for (uint32_t line = 0; line < lines->count; line++)
        shown += ranges[line].first < ranges[line].end;
    size_t tasks = ((size_t)lines->count + TASK_LINES - 1) / TASK_LINES;
    if (job_run(job, "filter", tasks, mask_lines, &(Masking){scene, lines, ranges}, error) &&
        (!scene->tubes || (scene->sample = rounds_of_sample(scene, shown, job, error))))
        return scene;
    scene_destroy(scene);
    return NULL;
}
