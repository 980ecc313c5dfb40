#include "server/read/lines/transform.h"

#include "engine/base/minmax.h"
#include "server/base/array.h"

#include <float.h>
#include <stdlib.h>

/* The step that holds x. An x that is a multiple of the step but for rounding starts one. */
static double step_of(double x, double step) {
    double place = x / step, nearest = rint(place);
    return fabs(place - nearest) <= 4 * DBL_EPSILON * fabs(nearest) ? nearest : floor(place);
}

/* Writes the steps of a line over the points already read. Its parts stay apart only where a whole
 * step lies between them. `part` is the next to read, and `out` what has been written. */
static bool resample_line(Lines *lines, uint32_t *part, uint32_t end_part, double step,
                          Lines *out) {
    double current = NAN, count = 0, direction = 0;
    for (; *part < end_part; ++*part) {
        uint32_t first = lines->first_point[*part], end = lines->first_point[*part + 1];
        for (uint32_t i = first; i < end; i++) {
            double index = step_of(lines->x[i], step), y = lines->y[i];
            if (!isfinite(index * step) || (index - current) * direction < 0)
                return false;
            if (index == current) {
                count++;
                lines->y[out->point_count - 1] +=
                    y / count - lines->y[out->point_count - 1] / count;
                continue;
            }
            if (i == first && !(fabs(index - current) <= 1))
                lines->first_point[out->part_count++] = out->point_count;
            direction = isnan(current) ? 0 : index - current;
            current = index;
            count = 1;
            lines->x[out->point_count] = index * step;
            lines->y[out->point_count++] = y;
        }
    }
    return true;
}

static bool resample(Reading *reading, Content *content) {
    Lines *lines = &content->lines, out = {0};
    Error *error = reading->error;
    if (reading->settings.resample_is_duration && !content->summary.x_is_time)
        return error_set(
            error, ERROR_PARAMETER,
            "resample=%.40s is a duration, but x is not a time. Give the step in the units of x.",
            reading->options->resample);
    for (uint32_t line = 0, part = 0; line < lines->count; line++) {
        lines->first_part[line] = out.part_count;
        if (!resample_line(lines, &part, lines->first_part[line + 1], reading->settings.resample,
                           &out))
            return error_set(error, ERROR_PARAMETER,
                             "resample needs an x that runs one way, in steps that can be counted, "
                             "and that of \"%.60s\" does not.",
                             names_at(&content->ids, line));
    }
    lines->part_count = lines->first_part[lines->count] = out.part_count;
    lines->point_count = lines->first_point[out.part_count] = out.point_count;
    free(lines->time);
    lines->time = NULL;
    content->summary.times = TIMES_NONE;
    report_choice(&reading->report, "resample", reading->options->resample);
    return array_resize(&lines->x, out.point_count, sizeof(double), error) &&
           array_resize(&lines->y, out.point_count, sizeof(double), error);
}

/* A value becomes (y - origin) / unit. Both are halved where that difference could overflow. */
typedef struct {
    double origin, unit;
    bool is_halved;
} Rescaling;

static Rescaling find_rescaling(Normalize how, const double *y, uint32_t count) {
    if (how == NORMALIZE_FIRST) {
        uint32_t first = 0;
        while (first + 1 < count && y[first] == 0)
            first++;
        return (Rescaling){0, y[first], false};
    }
    double low = y[0], high = y[0], mean = 0, squares = 0;
    for (uint32_t i = 0; i < count; i++) {
        low = min(y[i], low), high = max(y[i], high);
        mean += y[i] / count;
    }
    bool is_halved = isinf(high - low);
    double scale = is_halved ? 0.5 : 1, range = scale * high - scale * low;
    if (how == NORMALIZE_MINMAX || range == 0)
        return (Rescaling){scale * low, range, is_halved};
    for (uint32_t i = 0; i < count; i++) {
        double deviation = (scale * y[i] - scale * mean) / range;
        squares += deviation * deviation;
    }
    return (Rescaling){scale * mean, range * sqrt(squares / count), is_halved};
}

static void normalize(Reading *reading, Content *content) {
    static const char *const names[] = {"none", "zscore", "minmax", "first"};
    Normalize how = reading->settings.normalize;
    const Lines *lines = &content->lines;
    double least = content->summary.y_is_log ? DBL_MIN : -DBL_MAX;
    uint32_t from_zero = 0;
    for (uint32_t line = 0; line < lines->count; line++) {
        double *y = lines->y + lines_start(lines, line);
        uint32_t count = lines_size(lines, line);
        Rescaling rescaling = find_rescaling(how, y, count);
        double scale = rescaling.is_halved ? 0.5 : 1;
        from_zero += how == NORMALIZE_FIRST && y[0] == 0;
        for (uint32_t i = 0; i < count; i++)
            y[i] = rescaling.unit == 0
                       ? 0
                       : clamp((scale * y[i] - rescaling.origin) / rescaling.unit, least, DBL_MAX);
    }
    report_choice(&reading->report, "normalize", names[how]);
    if (from_zero)
        report_warn(&reading->report,
                    "%u of the lines start at 0, and are multiples of their first other value.",
                    from_zero);
}

bool transform_lines(Reading *reading, Content *content) {
    const ReadSettings *settings = &reading->settings;
    if (!settings->normalize && settings->resample == 0)
        return true;
    if (content->summary.kind != KIND_SERIES)
        return error_set(reading->error, ERROR_PARAMETER,
                         "%s applies only to series, and the kind of these lines is %s. Pass "
                         "kind=series as well, or leave it out.",
                         settings->normalize ? "normalize" : "resample",
                         summary_kind_name(content->summary.kind));
    if (settings->resample > 0 && !resample(reading, content))
        return false;
    if (settings->normalize)
        normalize(reading, content);
    content_summarise(content);
    return true;
}
