#include "server/filter/selection.h"

#include "engine/base/minmax.h"
#include "engine/geometry/crossing.h"
#include "engine/geometry/mask.h"
#include "server/filter/where.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { TASK_LINES = 2048 };

/* Copying a point and indexing it, against looking at it. */
enum { COPY_STEPS = 16 };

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

typedef struct {
    const double *times;
    const Selection *selection;
} Period;

static bool is_in_period(const void *context, uint32_t point) {
    const Period *period = context;
    return period->times[point] >= period->selection->from &&
           period->times[point] <= period->selection->to;
}

bool selection_copy(const Content *content, const Selection *selection, Excerpt *excerpt,
                    Error *error) {
    bool timed = isfinite(selection->from) || isfinite(selection->to);
    ExcerptRule rule = {selection->ranges, timed ? is_in_period : NULL,
                        &(Period){content_times(content), selection}, true};
    return excerpt_create(&content->lines, &rule, excerpt) || error_memory(error);
}

/* Whether a line leaves the range of time and comes back, which no mask can show. */
static bool has_detours(const Content *content, const Selection *selection) {
    Period period = {content_times(content), selection};
    for (const PointRange *range = selection->ranges;
         range < selection->ranges + content->lines.count; range++)
        for (uint32_t i = range->first; i < range->end; i++)
            if (!is_in_period(&period, i))
                return true;
    return false;
}

/* Marking passes over a line that is marked already, so the hidden ones start that way. Without a
 * `source_line`, the scene has all the lines. */
static void apply_box(const Scene *scene, const uint32_t *source_line, const FilterBox *box,
                      uint8_t *marks, Selection *selection) {
    uint32_t count = scene_line_count(scene);
    for (uint32_t i = 0; i < count; i++)
        marks[i] = !selection->shown[source_line ? source_line[i] : i];
    crossing_mark(scene, box->box, marks);
    for (uint32_t i = 0; i < count; i++)
        if (marks[i] == box->avoid) {
            uint32_t line = source_line ? source_line[i] : i;
            selection->shown[line] = 0;
            selection->ranges[line] = (PointRange){0, 0};
        }
}

/* What the range of time leaves: a mask where that will do, and otherwise the scene of a copy. */
static Scene *cut_scene(const SelectionSource *source, const Selection *selection, Excerpt *copy,
                        Job *job, Error *error) {
    const Content *content = source->content;
    if (source->times_rise || !has_detours(content, selection))
        return mask_scene(source->scene, &content->lines, selection->ranges, job, error);
    return selection_copy(content, selection, copy, error)
               ? scene_create(&copy->lines, summary_projection(&content->summary), job, error)
               : NULL;
}

static bool apply_boxes(const SelectionSource *source, const Filter *filter, Selection *selection,
                        Job *job, Error *error) {
    bool timed = filter->has_from || filter->has_to;
    Excerpt copy = {0};
    Scene *left = timed ? cut_scene(source, selection, &copy, job, error) : NULL;
    double started = clock_seconds();
    uint8_t *marks = malloc((size_t)source->content->lines.count + 1);
    bool done = (left || !timed) && (marks || error_memory(error));
    for (int i = 0; done && marks && i < filter->box_count; i++)
        apply_box(left ? left : source->scene, copy.source_line, &filter->boxes[i], marks,
                  selection);
    free(marks);
    scene_destroy(left);
    excerpt_clear(&copy);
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

static bool may_copy(const SelectionSource *source, const Filter *filter) {
    return (filter->has_from || filter->has_to) && filter->box_count && !source->times_rise;
}

/* Twice its own size covers the marks of a box, and a byte a point the mask under them. */
size_t selection_work_bytes(const SelectionSource *source, const Filter *filter) {
    const Lines *lines = &source->content->lines;
    size_t copy = (size_t)lines->point_count * 3 * sizeof(double) +
                  (size_t)lines->part_count * 3 * sizeof(uint32_t) +
                  scene_estimate(lines->point_count, lines->part_count);
    return 2 * selection_bytes(lines->count) +
           (may_copy(source, filter) ? copy : lines->point_count);
}

bool selection_cost(const SelectionSource *source, const Filter *filter, uint64_t *cost,
                    Error *error) {
    const Lines *lines = &source->content->lines;
    /* A box looks at a run of about 16 points at a time. */
    *cost = lines->count + (uint64_t)filter->box_count * lines->point_count / 16;
    if ((filter->has_from || filter->has_to) && !source->times_rise)
        *cost += (uint64_t)lines->point_count * (may_copy(source, filter) ? COPY_STEPS : 1);
    if (!filter->where)
        return true;
    Expression *expression = expression_parse(filter->where, source->content, error);
    if (!expression)
        return false;
    *cost += where_cost(expression, source->content);
    free(expression);
    return true;
}
