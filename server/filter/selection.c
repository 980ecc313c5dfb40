#include "server/filter/selection.h"

#include "engine/base/minmax.h"
#include "engine/geometry/crossing.h"
#include "engine/geometry/mask.h"
#include "server/filter/where.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { TASK_LINES = 2048 };

typedef struct {
    const Lines *lines;
    const double *times; /* NULL without a range of time */
    bool times_rise;
    Selection *selection;
} Cutting;

bool selection_times_rise(const Content *content) {
    const double *times = content_times(content);
    bool rise = times != NULL;
    for (uint32_t line = 0; rise && line < content->lines.count; line++) {
        uint32_t i = lines_start(&content->lines, line),
                 end = lines_start(&content->lines, line + 1);
        for (rise = !isnan(times[i]); ++i < end;)
            rise &= times[i] >= times[i - 1];
    }
    return rise;
}

/* The first point whose time is past `limit`, or with `reaching` at it. */
static uint32_t search(const double *times, PointRange range, double limit, bool reaching) {
    while (range.first < range.end) {
        uint32_t middle = range.first + (range.end - range.first) / 2;
        if (reaching ? times[middle] >= limit : times[middle] > limit)
            range.end = middle;
        else
            range.first = middle + 1;
    }
    return range.first;
}

static PointRange cut(const Cutting *cutting, PointRange range) {
    const double *times = cutting->times;
    double from = cutting->selection->from, to = cutting->selection->to;
    if (cutting->times_rise) {
        if (times[range.first] < from)
            range.first = search(times, range, from, true);
        if (times[range.end - 1] > to)
            range.end = search(times, range, to, false);
        return range;
    }
    while (range.first < range.end && !(times[range.first] >= from && times[range.first] <= to))
        range.first++;
    while (range.first < range.end && !(times[range.end - 1] >= from && times[range.end - 1] <= to))
        range.end--;
    return range;
}

static bool cut_lines(void *argument, size_t task, int slot) {
    (void)slot;
    const Cutting *cutting = argument;
    Selection *selection = cutting->selection;
    uint32_t line = (uint32_t)task * TASK_LINES;
    for (uint32_t end = min(line + TASK_LINES, cutting->lines->count); line < end; line++) {
        PointRange range = {0, 0};
        if (selection->shown[line]) {
            range = (PointRange){lines_start(cutting->lines, line),
                                 lines_start(cutting->lines, line + 1)};
            range = cutting->times ? cut(cutting, range) : range;
        }
        selection->ranges[line] = range;
        selection->shown[line] = range.first < range.end;
    }
    return true;
}

static bool apply_where(const Content *content, const Filter *filter, uint8_t *shown, Job *job,
                        Error *error) {
    if (!filter->where) {
        memset(shown, 1, content->lines.count);
        return true;
    }
    Expression *expression = expression_parse(filter->where, content, error);
    bool ok = expression && where_evaluate(expression, content, shown, job, error);
    free(expression);
    return ok;
}

/* Marking passes over a line that is marked already, so the hidden ones start that way. */
static void apply_box(const Scene *scene, const FilterBox *box, uint32_t count, uint8_t *marks,
                      Selection *selection) {
    for (uint32_t line = 0; line < count; line++)
        marks[line] = !selection->shown[line];
    crossing_mark(scene, box->box, marks);
    for (uint32_t line = 0; line < count; line++)
        if (marks[line] == box->avoid) {
            selection->shown[line] = 0;
            selection->ranges[line] = (PointRange){0, 0};
        }
}

static bool apply_boxes(const SelectionSource *source, const Filter *filter, Selection *selection,
                        Job *job, Error *error) {
    const Lines *lines = &source->content->lines;
    bool timed = filter->has_from || filter->has_to;
    Scene *masked = timed ? mask_scene(source->scene, lines, selection->ranges, job, error) : NULL;
    if (timed && !masked)
        return false;
    double started = clock_seconds();
    uint8_t *marks = malloc((size_t)lines->count + 1);
    for (int i = 0; marks && i < filter->box_count; i++)
        apply_box(masked ? masked : source->scene, &filter->boxes[i], lines->count, marks,
                  selection);
    bool done = marks || error_memory(error);
    free(marks);
    scene_destroy(masked);
    job_record(job, "filter", started);
    return done;
}

Selection *selection_create(const SelectionSource *source, const Filter *filter, Job *job,
                            Error *error) {
    const Lines *lines = &source->content->lines;
    Selection *selection = malloc(selection_bytes(lines->count));
    if (!selection) {
        error_memory(error);
        return NULL;
    }
    *selection = (Selection){.from = filter->has_from ? filter->from : -INFINITY,
                             .to = filter->has_to ? filter->to : INFINITY,
                             .shown = (uint8_t *)(selection->ranges + lines->count)};
    bool timed = filter->has_from || filter->has_to;
    Cutting cutting = {lines, timed ? content_times(source->content) : NULL, source->times_rise,
                       selection};
    if (!apply_where(source->content, filter, selection->shown, job, error) ||
        !job_run(job, "filter", ((size_t)lines->count + TASK_LINES - 1) / TASK_LINES, cut_lines,
                 &cutting, error) ||
        (filter->box_count && !apply_boxes(source, filter, selection, job, error))) {
        free(selection);
        return NULL;
    }

    for (uint32_t line = 0; line < lines->count; line++) {
        selection->count += selection->shown[line];
        selection->points += selection->ranges[line].end - selection->ranges[line].first;
    }
    selection->is_whole = selection->points == lines->point_count && (!timed || source->times_rise);
    return selection;
}

bool selection_cost(const SelectionSource *source, const Filter *filter, uint64_t *cost,
                    Error *error) {
    const Lines *lines = &source->content->lines;
    /* A box looks at a run of about 16 points at a time. */
    *cost = lines->count + (uint64_t)filter->box_count * lines->point_count / 16;
    if ((filter->has_from || filter->has_to) && !source->times_rise)
        *cost += lines->point_count;
    if (!filter->where)
        return true;
    Expression *expression = expression_parse(filter->where, source->content, error);
    if (!expression)
        return false;
    *cost += where_cost(expression, source->content);
    free(expression);
    return true;
}
