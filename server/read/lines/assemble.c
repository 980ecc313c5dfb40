#include "server/read/lines/assemble.h"

#include "engine/base/minmax.h"
#include "server/base/array.h"
#include "server/read/lines/attributes.h"
#include "server/read/lines/kind.h"
#include "server/read/lines/warnings.h"
#include "server/read/values/moment.h"

#include <stdlib.h>

/* Points are copied down over those that were dropped, so the builder's arrays become the lines'.
 */
typedef struct {
    Reading *reading;
    Builder *builder;
    const Summary *summary;
    Lines *lines;
    const double *times; /* or NULL */
    double *x_list;
    size_t x_list_size;
    /* For each finished line, the builder's line that it came from, and its name among the ids. */
    uint32_t *pending_lines, *names;
    size_t pending_capacity, name_capacity, line_capacity, part_capacity;
    size_t same_time; /* points at the time of the point before them, but elsewhere */
    size_t dotted;    /* series that long steps broke into single points */
} Assembly;

static bool start_part(Assembly *assembly) {
    Lines *lines = assembly->lines;
    if (!array_reserve(&lines->first_point, &assembly->part_capacity, (size_t)lines->part_count + 2,
                       sizeof(uint32_t), assembly->reading->error))
        return false;
    lines->first_point[lines->part_count++] = lines->point_count;
    return true;
}

static bool start_line(Assembly *assembly, uint32_t pending_line, bool after_gap) {
    Lines *lines = assembly->lines;
    Error *error = assembly->reading->error;
    uint32_t name = pending_line;
    if ((after_gap && !builder_name_after(assembly->builder, pending_line, &name, error)) ||
        !array_reserve(&lines->first_part, &assembly->line_capacity, (size_t)lines->count + 2,
                       sizeof(uint32_t), error) ||
        !array_reserve(&assembly->pending_lines, &assembly->pending_capacity,
                       (size_t)lines->count + 1, sizeof(uint32_t), error) ||
        !array_reserve(&assembly->names, &assembly->name_capacity, (size_t)lines->count + 1,
                       sizeof(uint32_t), error))
        return false;
    assembly->pending_lines[lines->count] = pending_line;
    assembly->names[lines->count] = name;
    lines->first_part[lines->count++] = lines->part_count;
    return true;
}

/* Whether the table has an x strictly between `from` and `to`, at which the line then has no value.
 * `cursor` is the line's place in `x_list`, from which the search starts. */
static bool skips_listed_x(const Assembly *assembly, size_t *cursor, double from, double to) {
    const double *x_list = assembly->x_list;
    size_t low = *cursor, high = assembly->x_list_size;
    if (low + 1 < high && x_list[low + 1] > from)
        high = low + 1;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (x_list[middle] > from)
            high = middle;
        else
            low = middle + 1;
    }
    *cursor = low;
    return low < assembly->x_list_size && x_list[low] < to;
}

/* Whether a step in time would be taken otherwise if the dates were month-first. */
static bool depends_on_date_order(double from, double to, double gap) {
    if (floor(from / SECONDS_PER_DAY) == floor(to / SECONDS_PER_DAY))
        return false;
    double other = moment_swap(to) - moment_swap(from);
    return other < 0 || (gap > 0 && (other > gap) != (to - from > gap));
}

/* Whether the point is kept. One that is not may end the part. */
static inline bool is_drawable(const Assembly *assembly, double x, double y, bool *broken) {
    uint64_t *skipped = assembly->reading->report.skipped;
    if (isnan(y) || (assembly->summary->y_is_log && y <= 0)) {
        skipped[SKIP_NOT_POSITIVE] += !isnan(y);
        *broken = true;
        return false;
    }
    if (assembly->summary->kind == KIND_GEOGRAPHIC && !kind_on_globe(x, y)) {
        skipped[SKIP_OFF_GLOBE]++;
        return false;
    }
    return true;
}

/* In time. NaN unless the point and the one before it both have values. */
static double step_to(const Assembly *assembly, size_t i) {
    const double *y = assembly->builder->y;
    return isnan(y[i]) || isnan(y[i - 1]) ? NAN : assembly->times[i] - assembly->times[i - 1];
}

/* A series that is sampled more slowly than the others misses a step only by its own pace. That is
 * its shortest step, if it takes about that step twice or more, and more often than not. */
static double longest_step(const Assembly *assembly, size_t start, size_t end) {
    const double *times = assembly->times;
    double of_all = assembly->reading->traits.longest_step, own = INFINITY;
    if (of_all == 0 || !times)
        return INFINITY;
    bool any_longer = false;
    for (size_t i = start + 1; i < end; i++)
        any_longer |= times[i] - times[i - 1] > of_all;
    for (size_t i = start + 1; any_longer && i < end; i++)
        if (step_to(assembly, i) > 0)
            own = min(STEP_SLACK * step_to(assembly, i), own);
    size_t steps = 0, kept = 0;
    for (size_t i = start + 1; any_longer && i < end; i++) {
        steps += step_to(assembly, i) > 0;
        kept += step_to(assembly, i) > 0 && step_to(assembly, i) <= own;
    }
    return kept >= 2 && kept > steps / 2 ? fmax(own, of_all) : of_all;
}

/* Takes the points from `start` on that simply continue the part, as nearly all do, and returns how
 * many. `longest` is the longest such step in time, and `before` the time of the last point. */
static size_t continue_part(Assembly *assembly, size_t start, size_t end, double longest,
                            double *before) {
    Builder *builder = assembly->builder;
    const double *xs = builder->x, *ys = builder->y, *times = assembly->times;
    bool is_map = assembly->summary->kind == KIND_GEOGRAPHIC;
    double least = assembly->summary->y_is_log ? 0 : -INFINITY, last = *before;
    size_t i = start;
    for (; i < end && ys[i] > least && (!is_map || kind_on_globe(xs[i], ys[i])); i++) {
        if (!times)
            continue;
        if (!(times[i] > last && times[i] - last <= longest))
            break;
        last = times[i];
    }
    *before = last;
    if (assembly->lines->point_count < start)
        builder_move_points(builder, assembly->lines->point_count, builder, start, i - start);
    assembly->lines->point_count += (uint32_t)(i - start);
    return i - start;
}

static bool assemble_draft(Assembly *assembly, uint32_t pending_line, size_t start, size_t end) {
    Reading *reading = assembly->reading;
    Lines *lines = assembly->lines;
    double *xs = assembly->builder->x, *ys = assembly->builder->y;
    double gap = reading->settings.gap, longest = longest_step(assembly, start, end), before = NAN;
    bool undecided = timeline_is_undecided(&reading->traits.dates), begun = false, broken = true;
    size_t cursor = 0, outages = 0;
    uint32_t first = lines->point_count;
    for (size_t i = start; i < end; i++) {
        double x = xs[i], y = ys[i], time = assembly->times ? assembly->times[i] : NAN;
        if (!is_drawable(assembly, x, y, &broken))
            continue;
        if (undecided && depends_on_date_order(before, time, gap))
            return timeline_refuse(&reading->traits.dates, reading->error);
        bool new_line = !begun || (gap > 0 && time - before > gap);
        outages += time - before > longest;
        broken |= time - before > longest;
        broken |= new_line || (assembly->x_list && skips_listed_x(assembly, &cursor, before, time));
        if ((new_line && !start_line(assembly, pending_line, begun)) ||
            (broken && !start_part(assembly)))
            return false;
        uint32_t at = lines->point_count++;
        assembly->same_time += time == before && (x != xs[at - 1] || y != ys[at - 1]);
        xs[at] = x;
        ys[at] = y;
        if (assembly->builder->has_times)
            assembly->builder->time[at] = time;
        before = isnan(time) ? before : time;
        begun = true;
        broken = false;
        if (!undecided && !assembly->x_list)
            i += continue_part(assembly, i + 1, end, gap > 0 && gap < longest ? gap : longest,
                               &before);
    }
    assembly->dotted += outages && outages + 1 == lines->point_count - first;
    reading->report.skipped[SKIP_EMPTY_LINE] += !begun;
    return true;
}

static bool assemble_drafts(Assembly *assembly) {
    Reading *reading = assembly->reading;
    const Builder *builder = assembly->builder;
    size_t start = 0;
    uint32_t pending_line = 0;
    if (reading->traits.has_x_list) {
        start = assembly->x_list_size = builder->pending[pending_line++].size;
        if (!array_resize(&assembly->x_list, start, sizeof(double), reading->error))
            return false;
        memcpy(assembly->x_list, builder->x, start * sizeof(double));
    }
    for (; pending_line < builder->pending_count; pending_line++) {
        size_t end = start + builder->pending[pending_line].size;
        if (!assemble_draft(assembly, pending_line, start, end) ||
            (start >> 16 != end >> 16 && !read_progress_check(&reading->progress, reading->error)))
            return false;
        start = end;
    }
    return true;
}

static bool take_points(Assembly *assembly) {
    Builder *builder = assembly->builder;
    Lines *lines = assembly->lines;
    Error *error = assembly->reading->error;
    if (!assembly->names) {
        error_set(error, ERROR_UNREADABLE,
                  assembly->reading->report.skipped[SKIP_NOT_POSITIVE]
                      ? "No value is above 0, as y_scale=log needs."
                      : "The file has no point that can be drawn: every value is missing.");
        return false;
    }
    lines->first_part[lines->count] = lines->part_count;
    lines->first_point[lines->part_count] = lines->point_count;
    lines->x = builder->x;
    lines->y = builder->y;
    builder->x = builder->y = NULL;
    return array_resize(&lines->first_part, (size_t)lines->count + 1, sizeof(uint32_t), error) &&
           array_resize(&lines->first_point, (size_t)lines->part_count + 1, sizeof(uint32_t),
                        error) &&
           array_resize(&lines->x, lines->point_count, sizeof(double), error) &&
           array_resize(&lines->y, lines->point_count, sizeof(double), error);
}

/* Groups are numbered afresh, so that none is left without a line. */
static bool copy_groups(const Assembly *assembly, Content *content) {
    const Builder *builder = assembly->builder;
    Error *error = assembly->reading->error;
    NameTable groups = {0};
    bool ok = array_resize(&content->group_of_line, content->lines.count, sizeof(uint32_t), error);
    for (uint32_t line = 0; ok && line < content->lines.count; line++) {
        uint32_t group = builder->pending[assembly->pending_lines[line]].group;
        Cell name =
            group == NAME_ABSENT ? cell_of("(none)") : name_table_at(&builder->groups, group);
        ok = name_table_add(&groups, name, &content->group_of_line[line], error);
    }
    content->groups = groups.names;
    free(groups.slots);
    return ok;
}

/* Dates that have two readings can put points in order, but say neither when nor how fast. */
static bool take_times(Reading *reading, Content *content) {
    Builder *builder = &reading->builder;
    if (!builder->has_times || content->summary.x_is_time)
        return true;
    if (timeline_is_undecided(&reading->traits.dates)) {
        report_warn(
            &reading->report,
            "Dates such as \"%s\" can be read day-first or month-first, so they only put the "
            "points in order. To keep them as times, pass dayfirst=true or dayfirst=false.",
            reading->traits.dates.example);
        return true;
    }
    content->summary.times = reading->traits.times_are_unix ? TIMES_UNIX : TIMES_COUNTED;
    content->lines.time = builder->time;
    builder->time = NULL;
    return array_resize(&content->lines.time, content->lines.point_count, sizeof(double),
                        reading->error);
}

bool assemble_lines(Reading *reading, Content *content) {
    Builder *builder = &reading->builder;
    const Traits *traits = &reading->traits;
    bool timed_x = traits->x_is_time || traits->order == ORDER_BY_X;
    Assembly assembly = {reading, builder, &content->summary, &content->lines,
                         .times = builder->has_times ? builder->time
                                  : timed_x          ? builder->x
                                                     : NULL};
    if (reading->settings.gap > 0 && !assembly.times)
        return error_set(reading->error, ERROR_PARAMETER,
                         "gap needs times, and none were found. Name their column with time.");
    bool ok = assemble_drafts(&assembly) && take_points(&assembly) &&
              names_copy(&builder->ids.names, assembly.names, content->lines.count, &content->ids,
                         reading->error) &&
              (!reading->options->group || copy_groups(&assembly, content)) &&
              take_times(reading, content) &&
              attributes_finish(reading, assembly.pending_lines, content);
    if (assembly.dotted)
        report_warn(&reading->report,
                    "%zu of the series have no two samples in a row, and are drawn as dots. To "
                    "join them, ask Prometheus for last_over_time of them.",
                    assembly.dotted);
    if (ok) {
        content_summarise(content);
        ok = warnings_report(reading, content, assembly.same_time);
    }
    free(assembly.x_list);
    free(assembly.pending_lines);
    free(assembly.names);
    return ok;
}
