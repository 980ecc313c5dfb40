#include "server/read/lines/kind.h"

static bool runs_one_way(const Builder *builder) {
    size_t at = 0;
    for (size_t line = 0; line < builder->pending_count; line++) {
        bool rises = false, falls = false;
        double previous = NAN;
        for (size_t end = at + builder->pending[line].size; at < end; at++) {
            if (isnan(builder->y[at]))
                continue;
            rises |= builder->x[at] > previous;
            falls |= builder->x[at] < previous;
            previous = builder->x[at];
        }
        if (rises && falls)
            return false;
    }
    return true;
}

/* AIS sends this longitude for "not available". */
enum { UNAVAILABLE = 181 };

typedef struct {
    size_t on, off;
    size_t example; /* a point that is off */
    bool any_unavailable;
} GlobeCount;

static GlobeCount count_on_globe(const Builder *builder) {
    GlobeCount count = {0};
    for (size_t i = 0; i < builder->count; i++) {
        count.any_unavailable |= builder->x[i] == UNAVAILABLE;
        if (kind_on_globe(builder->x[i], builder->y[i]))
            count.on++;
        else if (!isnan(builder->y[i]) && count.off++ == 0)
            count.example = i;
    }
    return count;
}

/* Where nothing else comes near, that is what it means, rather than 179 degrees west. */
static void banish_unavailable(Builder *builder) {
    for (size_t i = 0; i < builder->count; i++) {
        double x = builder->x[i];
        if (x != UNAVAILABLE && x > 170 && x <= 360)
            return;
    }
    for (size_t i = 0; i < builder->count; i++)
        if (builder->x[i] == UNAVAILABLE)
            builder->x[i] = INFINITY;
}

static bool check_named_degrees(Reading *reading, GlobeCount count) {
    const Builder *builder = &reading->builder;
    size_t unavailable = 0;
    for (size_t i = 0; count.off && i < builder->count; i++)
        unavailable += builder->y[i] == 91;
    if (count.off == (reading->table_rules ? unavailable : 0) ||
        (count.on && (reading->settings.has_kind || count.off - unavailable <= count.on)))
        return true;
    return error_set(reading->error, ERROR_UNREADABLE,
                     "%zu of %zu positions are off the globe, such as longitude %.10g, latitude "
                     "%.10g. Pass kind=plane if they are not degrees, x and y if the two are "
                     "swapped%s.",
                     count.off, count.off + count.on, builder->x[count.example],
                     builder->y[count.example],
                     count.on ? ", or kind=geographic to skip those positions" : "");
}

static bool fits_degrees(Reading *reading) {
    const Builder *builder = &reading->builder;
    GlobeCount count = count_on_globe(builder);
    if (count.off)
        report_warn(&reading->report,
                    "Coordinates such as %.10g, %.10g are not degrees, so there is no map. Convert "
                    "them to longitude and latitude, or pass kind=geographic to skip such points.",
                    builder->x[count.example], builder->y[count.example]);
    return count.off == 0;
}

static Kind default_kind(Reading *reading) {
    const Traits *traits = &reading->traits;
    if (traits->degrees == DEGREES_YES)
        return KIND_GEOGRAPHIC;
    if (traits->degrees == DEGREES_IF_THEY_FIT)
        return fits_degrees(reading) ? KIND_GEOGRAPHIC : KIND_PLANE;
    return traits->x_is_time || traits->is_series || runs_one_way(&reading->builder) ? KIND_SERIES
                                                                                     : KIND_PLANE;
}

bool kind_decide(Reading *reading, Summary *summary) {
    const ReadSettings *settings = &reading->settings;
    summary->kind = settings->has_kind ? settings->kind : default_kind(reading);
    summary->x_is_time = reading->traits.x_is_time && summary->kind != KIND_GEOGRAPHIC;
    summary->y_is_log = settings->y_is_log;
    if (summary->y_is_log && summary->kind != KIND_SERIES)
        return error_set(reading->error, ERROR_PARAMETER,
                         "y_scale=log applies only to series, and the kind of these lines is %s. "
                         "Pass kind=series as well, or leave y_scale out.",
                         summary_kind_name(summary->kind));
    if (summary->kind != KIND_GEOGRAPHIC)
        return true;
    GlobeCount count = count_on_globe(&reading->builder);
    if (!check_named_degrees(reading, count))
        return false;
    if (count.any_unavailable)
        banish_unavailable(&reading->builder);
    return true;
}
