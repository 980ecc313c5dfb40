#include "server/read/values/coordinates.h"

#include "server/read/values/moment.h"
#include "server/read/values/number.h"
#include "server/read/values/timeline.h"

static bool parse_as_written(Cell cell, bool dates, double *value) {
    Moment moment;
    if (number_plain(cell, value))
        return isfinite(*value);
    if (!dates || !moment_parse(cell, &moment) || !moment.has_date || moment.year_last)
        return false;
    *value = moment.day_first;
    return true;
}

/* A query turns + into a space, in 1e+3 and in a time zone alike. */
static bool parse_coordinate(Cell cell, bool dates, double *value) {
    char copy[64];
    cell = cell_trim(cell);
    if (parse_as_written(cell, dates, value))
        return true;
    const char *space = memrchr(cell.text, ' ', cell.size);
    if (!space || cell.size > sizeof copy)
        return false;
    memcpy(copy, cell.text, cell.size);
    copy[space - cell.text] = '+';
    return parse_as_written((Cell){copy, cell.size}, dates, value);
}

bool coordinates_parse_x(const char *name, const char *text, const Summary *summary, double *x,
                         Error *error) {
    return parse_coordinate(cell_of(text), summary->x_is_time, x) ||
           error_set(error, ERROR_PARAMETER, "%s must be a finite number%s, not \"%.*s\".", name,
                     summary->x_is_time ? " or an ISO 8601 date" : "", CELL_SHOWN(cell_of(text)));
}

bool coordinates_parse_time(Cell text, TimeKind kind, double *time) {
    if (!parse_coordinate(text, kind == TIMES_UNIX, time))
        return false;
    if (kind == TIMES_UNIX && parse_coordinate(text, false, &(double){0}))
        *time /= timeline_counts_in_second(fabs(*time));
    return true;
}

static bool parse_corners(const char *text, bool dates, Box *box) {
    double *corners[] = {&box->x0, &box->y0, &box->x1, &box->y1};
    for (int i = 0; i < 4; i++) {
        Cell cell = {text, (uint32_t)strcspn(text, ",")};
        if (!parse_coordinate(cell, dates && i % 2 == 0, corners[i]) ||
            text[cell.size] != (i < 3 ? ',' : '\0'))
            return false;
        text += cell.size + 1;
    }
    return true;
}

/* What is wrong with the box, or NULL. Latitudes are clipped to the map. */
static const char *find_fault(const Summary *summary, Box *box) {
    if (summary->kind == KIND_GEOGRAPHIC) {
        if (fabs(box->x0) > 540 || fabs(box->x1) > 540 || fabs(box->y0) > 90 || fabs(box->y1) > 90)
            return "must be west,south,east,north in degrees, with latitudes from -90 to 90 and "
                   "longitudes from -540 to 540";
        if (box->y0 >= box->y1)
            return "must have its south below its north";
        box->y0 = fmax(box->y0, -VIEW_MAX_LATITUDE);
        box->y1 = fmin(box->y1, VIEW_MAX_LATITUDE);
        if (box->y0 >= box->y1)
            return "must reach within 85.05 degrees of the equator, where the map ends";
    } else if (box->x0 >= box->x1 || box->y0 >= box->y1) {
        return "must have x0 below x1, and y0 below y1";
    } else if (summary->y_is_log && box->y0 <= 0) {
        return "must have y0 above 0 on a log axis";
    }
    /* The finest view of it is that of the deepest tiles: 2^24 across, of 2^9 pixels at
     * most, and a factor of two to spare. */
    View view = view_of_box(summary_projection(summary), *box, INT64_C(1) << 34, INT64_C(1) << 34);
    return view_is_valid(&view) ? NULL : "must have a width and a height that can be drawn";
}

bool coordinates_parse_box(const char *name, const char *text, const Summary *summary, Box *box,
                           Error *error) {
    Box parsed;
    const char *fault = parse_corners(text, summary->x_is_time, &parsed)
                            ? find_fault(summary, &parsed)
                        : summary->x_is_time
                            ? "must be x0,y0,x1,y1: four finite numbers, or ISO 8601 dates for the "
                              "x of a time axis"
                            : "must be x0,y0,x1,y1: four finite numbers";
    if (fault)
        return error_set(error, ERROR_PARAMETER, "%s %s, not \"%.120s\".", name, fault, text);
    *box = parsed;
    return true;
}
