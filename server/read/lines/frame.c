#include "server/read/lines/frame.h"

#include "engine/base/minmax.h"
#include "engine/geometry/longitude.h"
#include "server/base/array.h"
#include "server/read/values/coordinates.h"

#include <stdlib.h>

enum { GRID_SIDE = 1024, MOST_SAMPLES = 1 << 15, LONGITUDE_BINS = 720 };

/* Without a margin, a line along the edge of the bounds would fall just outside the last pixel. */
static const double MARGIN = 0.01;
/* A thinner view is widened, so that the grid keeps at least 128 pixels across. */
static const double MOST_ASPECT = 8;
/* The view stays within these, so that its width and its pixels are finite. */
static const double LARGEST = 1e300, NARROWEST = 1e-280;

/* A stretch of one axis, projected. */
typedef struct {
    double low, high;
} Range;

static double length_of(Range range) {
    return range.high - range.low;
}

static double wrap_from(double west, double longitude) {
    return longitude - 360 * floor((longitude - west) / 360);
}

/* Two at a time, so that a comparison does not wait for the last. */
static Range range_of(const double *values, uint32_t count) {
    Range range = {values[0], values[0]};
    for (uint32_t i = count % 2; i < count; i += 2)
        range = (Range){min(min(values[i], values[i + 1]), range.low),
                        max(max(values[i], values[i + 1]), range.high)};
    return range;
}

/* The longitudes that a part passes. It starts within 180. */
static Range sweep_of_part(const Lines *lines, uint32_t part) {
    const double *x = lines->x;
    uint32_t first = lines->first_point[part], end = lines->first_point[part + 1];
    /* Most parts have nothing to wrap, and no step that could go the other way round. */
    Range range = range_of(x + first, end - first);
    if (range.low >= -180 && range.high <= 179 && length_of(range) <= 180)
        return range;
    range = (Range){longitude_wrap(x[first]), longitude_wrap(x[first])};
    double turns = 0;
    for (uint32_t i = first + 1; i < end; i++) {
        turns += longitude_turn(lines, part, i);
        double at = longitude_wrap(x[i]) + turns;
        range = (Range){at < range.low ? at : range.low, at > range.high ? at : range.high};
    }
    double shift = -360 * floor((range.low + 180) / 360);
    return (Range){range.low + shift, range.high + shift};
}

/* All of the circle but the widest stretch that no part passes. Parts are merged by the bin in
 * which they start, which can hide only gaps that are narrower than a bin. */
static Range narrowest_longitudes(const Lines *lines) {
    Range bins[LONGITUDE_BINS];
    for (int bin = 0; bin < LONGITUDE_BINS; bin++)
        bins[bin] = (Range){INFINITY, -INFINITY};
    double east = -INFINITY;
    for (uint32_t part = 0; part < lines->part_count; part++) {
        Range sweep = sweep_of_part(lines, part);
        Range *bin =
            &bins[min((int)((sweep.low + 180) / 360 * LONGITUDE_BINS), LONGITUDE_BINS - 1)];
        *bin = (Range){min(bin->low, sweep.low), max(bin->high, sweep.high)};
        east = max(east, sweep.high);
    }
    Range best = {-180, 180};
    for (int bin = 0; bin < LONGITUDE_BINS; bin++) {
        if (isinf(bins[bin].low))
            continue;
        /* `east` is how far the parts reach before they come round to this one again. */
        if (east - bins[bin].low < length_of(best))
            best = (Range){bins[bin].low, east};
        east = fmax(east, bins[bin].high + 360);
    }
    return best;
}

typedef struct {
    const double *values;
    uint32_t count;
    bool is_longitude;
    Projection projection; /* that applies to these values */
} Axis;

static double project(const Axis *axis, Range whole, double value) {
    if (axis->is_longitude) /* the slack keeps the westernmost point from going round */
        return wrap_from(whole.low - 1e-9, value);
    return fmax(whole.low, fmin(view_project_y(axis->projection, value), whole.high));
}

/* Whether counting alone shows that the sample, less `ends` values at each end, spans over a tenth
 * of `range`. It nearly always does, and sorting would take a third of the time of a small file. */
static bool is_plainly_spread(const double *sample, uint32_t count, uint32_t ends, Range range) {
    enum { BINS = 64 };
    uint32_t counts[BINS] = {0};
    for (uint32_t i = 0; i < count; i++) {
        double bin = (sample[i] - range.low) / length_of(range) * BINS;
        counts[bin > 0 ? (int)fmin(bin, BINS - 1) : 0]++;
    }
    int first = 0, last = BINS - 1;
    for (uint32_t below = counts[first]; below <= ends && first < last;)
        below += counts[++first];
    for (uint32_t above = counts[last]; above <= ends && first < last;)
        above += counts[--last];
    return last - first - 1 > BINS / 10;
}

/* Where the central 99% of the points span under a tenth of `range`, narrows it to them and to the
 * points close by. `sample` has room for MOST_SAMPLES. */
static bool leave_out_far_points(const Axis *axis, Range *range, double *sample) {
    uint32_t count = axis->count < MOST_SAMPLES ? axis->count : MOST_SAMPLES;
    for (uint32_t i = 0; i < count; i++) {
        /* Steps of the golden ratio fall in with no period that the lines may have. */
        uint64_t spread = (uint64_t)(uint32_t)(i * 0x9e3779b9u) * axis->count >> 32;
        sample[i] = project(axis, *range, axis->values[count == axis->count ? i : spread]);
    }
    uint32_t low = count / 200, high = count - 1 - low;
    if (is_plainly_spread(sample, count, low, *range))
        return false;
    qsort(sample, count, sizeof *sample, array_compare_doubles);
    double span = sample[high] - sample[low];
    /* Where nearly all values are the same, the others are what there is to see. */
    if (low == 0 || span == 0 || span >= length_of(*range) / 10)
        return false;
    Range near = {sample[low] - span / 4, sample[high] + span / 4};
    while (low > 0 && sample[low - 1] >= near.low)
        low--;
    while (high + 1 < count && sample[high + 1] <= near.high)
        high++;
    *range = (Range){sample[low], sample[high]};
    return true;
}

static Range widen_to(Range range, double length) {
    double more = fmax(0, length - length_of(range)) / 2;
    return (Range){range.low - more, range.high + more};
}

/* A range that is no longer than this holds only some dozens of doubles. */
static double least_length(Range range) {
    return fmax(fmax(fabs(range.low), fabs(range.high)) * 1e-14, NARROWEST);
}

/* Adds the margin. A range of zero, or one that doubles can hardly divide, gets `fallback`. */
static Range pad(Range range, double fallback) {
    double least = least_length(range);
    return widen_to(range, length_of(range) > least ? length_of(range) * (1 + 2 * MARGIN)
                                                    : fmax(fallback, least * 1000));
}

/* Slides the range into `limit`, and cuts what still does not fit. */
static Range confine(Range range, double limit) {
    double shift = fmax(0, -limit - range.low) - fmax(0, range.high - limit);
    return (Range){fmax(range.low + shift, -limit), fmin(range.high + shift, limit)};
}

static double flat_length(Range range) {
    return range.low == 0 ? 2 : fabs(range.low) / 5;
}

static void shape_series(const Summary *summary, Range *x, Range *y) {
    /* Times that differ by microseconds are no rounding error, and should not share a pixel. */
    if (summary->x_is_time && length_of(*x) > 0)
        *x = widen_to(*x, 2 * least_length(*x));
    *x = pad(*x, summary->x_is_time ? 120 : flat_length(*x));
    *y = pad(*y, summary->y_is_log ? 1 : flat_length(*y));
}

/* Maps and planes have the same scale on both axes. */
static void shape_true(Reading *reading, bool is_map, Range *x, Range *y) {
    const ReadSettings *settings = &reading->settings;
    double longer = fmax(length_of(*x), length_of(*y));
    double fallback = longer > 0 ? longer / 2 : is_map ? 0.02 : 2;
    *x = pad(*x, fallback);
    *y = pad(*y, fallback);
    double width = length_of(*x), height = length_of(*y);
    if (settings->grid_width && !is_map)
        return;
    if (!is_map && fmax(width / height, height / width) > 100)
        report_warn(&reading->report, "One axis is over 100 times as long as the other, and both "
                                      "have the same scale. If their units differ, pass "
                                      "kind=series.");
    double aspect = settings->grid_width ? (double)settings->grid_width / settings->grid_height
                                         : fmax(1 / MOST_ASPECT, fmin(width / height, MOST_ASPECT));
    *x = widen_to(*x, height * aspect);
    *y = widen_to(*y, width / aspect);
}

/* Back to degrees, with the west above the east only if the lines cross the antimeridian. */
static Box map_box(Range x, Range y, Range data_x) {
    double turns = 360 * floor((data_x.low + 180) / 360);
    x = (Range){x.low - turns, x.high - turns};
    if (length_of(x) >= 360 || data_x.high - turns <= 180)
        x = confine(x, 180);
    else
        x = (Range){wrap_from(-180, x.low), wrap_from(-180, x.high)};
    y = confine(y, 180);
    return (Box){x.low, fmax(view_unproject_y(PROJECTION_MERCATOR, y.low), -VIEW_MAX_LATITUDE),
                 x.high, fmin(view_unproject_y(PROJECTION_MERCATOR, y.high), VIEW_MAX_LATITUDE)};
}

static Range clip(double low, double high, double limit) {
    return (Range){fmax(-limit, fmin(low, limit)), fmax(-limit, fmin(high, limit))};
}

static bool choose_view(Reading *reading, Content *content) {
    Summary *summary = &content->summary;
    const Lines *lines = &content->lines;
    Projection projection = summary_projection(summary);
    bool is_map = summary->kind == KIND_GEOGRAPHIC;
    double y_limit = is_map ? 180 : summary->y_is_log ? log10(LARGEST) : LARGEST;
    Box bounds = summary->bounds;
    Range x = is_map ? narrowest_longitudes(lines) : clip(bounds.x0, bounds.x1, LARGEST);
    Range y =
        clip(view_project_y(projection, bounds.y0), view_project_y(projection, bounds.y1), y_limit);

    double *sample = malloc(MOST_SAMPLES * sizeof *sample);
    if (!sample)
        return error_memory(reading->error);
    Axis x_axis = {lines->x, lines->point_count, is_map, PROJECTION_LINEAR};
    Axis y_axis = {lines->y, lines->point_count, false, projection};
    bool far_x = leave_out_far_points(&x_axis, &x, sample);
    bool far_y = leave_out_far_points(&y_axis, &y, sample);
    free(sample);
    if (far_x || far_y)
        report_warn(&reading->report,
                    "A few points lie far from the rest, so the default view leaves them outside. "
                    "Nothing is dropped: pass a bbox%s to see them.",
                    far_y && summary->kind == KIND_SERIES && !summary->y_is_log ? " or y_scale=log"
                                                                                : "");

    Range data_x = x;
    if (summary->kind == KIND_SERIES)
        shape_series(summary, &x, &y);
    else
        shape_true(reading, is_map, &x, &y);
    if (is_map) {
        summary->view = map_box(x, y, data_x);
        return true;
    }
    x = confine(x, LARGEST * 2);
    y = confine(y, summary->y_is_log ? y_limit + 2 : y_limit * 2);
    summary->view = (Box){x.low, view_unproject_y(projection, y.low), x.high,
                          view_unproject_y(projection, y.high)};
    return true;
}

static void choose_grid(Summary *summary) {
    double aspect =
        summary->kind == KIND_SERIES ? 2 : view_aspect(summary_projection(summary), summary->view);
    int shorter = (int)fmax(1, rint(GRID_SIDE * fmin(aspect, 1 / aspect)));
    summary->grid_width = aspect >= 1 ? GRID_SIDE : shorter;
    summary->grid_height = aspect >= 1 ? shorter : GRID_SIDE;
}

static bool has_point_inside(const Content *content, uint32_t line) {
    const Lines *lines = &content->lines;
    bool is_map = content->summary.kind == KIND_GEOGRAPHIC;
    Box box = content->summary.view;
    box.x1 += box.x0 > box.x1 ? 360 : 0;
    uint32_t end = lines->first_point[lines->first_part[line + 1]];
    for (uint32_t i = lines->first_point[lines->first_part[line]]; i < end; i++) {
        double x = is_map ? wrap_from(box.x0, lines->x[i]) : lines->x[i];
        if (x >= box.x0 && x <= box.x1 && lines->y[i] >= box.y0 && lines->y[i] <= box.y1)
            return true;
    }
    return false;
}

/* Lines outside the ranking window score 1, and many of them leave mu nothing to show. */
static void warn_of_lines_outside(Reading *reading, const Content *content) {
    uint32_t outside = 0;
    for (uint32_t line = 0; line < content->lines.count; line++)
        outside += !has_point_inside(content, line);
    if (outside > content->lines.count / 10)
        report_warn(
            &reading->report,
            "%u of %u lines have no point inside bbox, and a line that stays outside ranks as a "
            "strong outlier. To rank one area, upload without bbox and ask for rank_bbox.",
            outside, content->lines.count);
}

bool frame_lines(Reading *reading, Content *content) {
    Summary *summary = &content->summary;
    const char *bbox = reading->options->bbox;
    if (bbox ? !coordinates_parse_box("bbox", bbox, summary, &summary->view, reading->error)
             : !choose_view(reading, content))
        return false;
    if (bbox)
        warn_of_lines_outside(reading, content);
    summary->radius = reading->settings.radius;
    summary->grid_width = reading->settings.grid_width;
    summary->grid_height = reading->settings.grid_height;
    if (!summary->grid_width)
        choose_grid(summary);
    return true;
}
