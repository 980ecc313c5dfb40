#include "server/read/json/times.h"

#include "server/base/array.h"
#include "server/read/base/limits.h"
#include "server/read/values/moment.h"

#include <inttypes.h>
#include <stdlib.h>

double times_read(Cell text) {
    double number;
    Moment moment;
    text = cell_trim(text);
    if (number_plain(text, &number))
        return isfinite(number) ? number / timeline_counts_in_second(fabs(number)) : NAN;
    return moment_parse(text, &moment) && moment.has_date && !moment.year_last ? moment.day_first
                                                                               : NAN;
}

bool times_is_key(Cell key) {
    return cell_among(key, "coordtimes times timestamps time");
}

bool times_add(TimeList *list, Cell text, Error *error) {
    if (list->count == LIMIT_POINTS)
        return true;
    if (!array_reserve(&list->items, &list->capacity, list->count + 1, sizeof(double), error))
        return false;
    double time = list->items[list->count++] = times_read(text);
    list->unreadable += isnan(time) && !cell_is_missing(text);
    return true;
}

bool times_apply(TimeList *list, Builder *builder, Error *error) {
    size_t count = list->count, points = 0, known = 0;
    size_t first = builder->count - builder->pending[builder->pending_count - 1].size;
    list->count = 0;
    for (size_t i = 0; i < count; i++)
        known += !isnan(list->items[i]);
    for (size_t i = first; known && i < builder->count; i++)
        points += !isnan(builder->y[i]);
    list->misfits += known && points != count;
    if (!known || points != count)
        return true;
    if (!builder_start_times(builder, error))
        return false;
    for (size_t i = first, next = 0; i < builder->count; i++)
        builder->time[i] = isnan(builder->y[i]) ? NAN : list->items[next++];
    return true;
}

void times_finish(TimeList *list, Reading *reading) {
    const Builder *builder = &reading->builder;
    for (size_t i = 0; builder->has_times && i < builder->count; i++)
        reading->traits.times_are_unix |= timeline_is_unix(builder->time[i]);
    if (list->unreadable)
        report_warn(
            &reading->report,
            "%" PRIu64
            " points have a time that is neither ISO 8601 nor a number, and are kept without one.",
            list->unreadable);
    if (list->misfits)
        report_warn(&reading->report,
                    "%" PRIu64
                    " lines have more or fewer times than points, and are kept without times.",
                    list->misfits);
}
