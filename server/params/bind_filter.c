#include "server/params/bind_filter.h"

#include "server/params/definitions.h"
#include "server/read/values/coordinates.h"
#include "server/read/values/duration.h"

#include <float.h>

/* A query turns the + of now+1h into a space. */
static bool parse_relative(Cell text, int64_t now, double *time) {
    double seconds = 0;
    if (text.size &&
        !(strchr("+- ", text.text[0]) && duration_parse(cell_after(text, 1), &seconds)))
        return false;
    *time = (double)now + (text.size && text.text[0] == '-' ? -seconds : seconds);
    return true;
}

/* Four digits are a year, unless the times are clocks with no date, which all lie early in 1970. */
static bool parse_year(Cell text, TimeRange all, double *time) {
    enum { YEAR_SECONDS = 365 * 86400 };
    char date[] = "YYYY-01-01";
    if (all.kind != TIMES_UNIX || text.size != 4 || strspn(text.text, "0123456789") != 4 ||
        (all.first >= 0 && all.last < YEAR_SECONDS))
        return false;
    memcpy(date, text.text, 4);
    return coordinates_parse_time(cell_of(date), TIMES_UNIX, time);
}

static bool bind_time(Params *params, ParamId id, TimeRange all, double *time, Error *error) {
    TimeKind kind = all.kind;
    const Param *param = &PARAM_TABLE[id];
    if (kind == TIMES_NONE)
        return error_set(error, ERROR_PARAMETER,
                         "%s does not apply: the dataset was stored without times. Upload it "
                         "again, from a file that has them, and heed any warning about its dates.",
                         param->name);
    Cell text = cell_trim(cell_of(params->given[id]));
    bool relative = kind == TIMES_UNIX && cell_drop_prefix(&text, "now");
    params->is_relative |= relative;
    return (relative ? parse_relative(text, params->now, time)
                     : parse_year(text, all, time) || coordinates_parse_time(text, kind, time)) ||
           error_set(error, ERROR_PARAMETER, "%s must be %s, not \"%.80s\".", param->name,
                     kind == TIMES_UNIX ? param->accepts
                                        : "a number, as the dataset's times are no dates",
                     params->given[id]);
}

bool params_read_time(Params *params, ParamId id, double *time, Error *error) {
    return bind_time(params, id, (TimeRange){TIMES_UNIX, -DBL_MAX, DBL_MAX}, time, error);
}

/* A range that has no width within the view leaves the view as it is. */
static void frame_series(Params *params, const Summary *summary) {
    const Filter *filter = &params->filter;
    Box box = params->bbox;
    box.x0 = filter->has_from ? filter->from : box.x0;
    box.x1 = filter->has_to ? filter->to : box.x1;
    View view = view_of_box(summary_projection(summary), box, INT32_MAX, INT32_MAX);
    if (view_is_valid(&view))
        params->bbox = box;
}

bool params_bind_filter(Params *params, const Summary *summary, Error *error) {
    Filter *filter = &params->filter;
    TimeRange all = summary_time_range(summary);
    filter->has_from = params->given[PARAM_FROM] != NULL;
    filter->has_to = params->given[PARAM_TO] != NULL;
    if ((filter->has_from && !bind_time(params, PARAM_FROM, all, &filter->from, error)) ||
        (filter->has_to && !bind_time(params, PARAM_TO, all, &filter->to, error)))
        return false;
    if (filter->has_from && filter->has_to && filter->from > filter->to)
        return error_set(error, ERROR_PARAMETER, "from must not be later than to.");
    if (summary->kind == KIND_SERIES && !summary->times && !params->given[PARAM_BBOX] &&
        !params->given[PARAM_HOME_BBOX])
        frame_series(params, summary);
    for (int i = 0; i < filter->box_count; i++)
        if (!coordinates_parse_box(filter->boxes[i].avoid ? "avoid" : "through",
                                   params->filter_boxes[i], summary, &filter->boxes[i].box, error))
            return false;
    return true;
}
