#include "server/figure/axis.h"

#include <math.h>

/* A tick this many pixels past an end is there by rounding, and counts as on it. */
static const double END_TOLERANCE = 0.01;

static Projection projection_of(const Axis *axis) {
    if (axis->kind == AXIS_LATITUDE)
        return PROJECTION_MERCATOR;
    return axis->kind == AXIS_LOG ? PROJECTION_LOG_Y : PROJECTION_LINEAR;
}

double axis_place(const Axis *axis, double value) {
    if (axis->kind == AXIS_DENSITY)
        return value > 0 ? scale_level(axis->tone, value) * axis->length : 0;
    double projected = view_project_y(projection_of(axis), value);
    return (projected - axis->low) / (axis->high - axis->low) * axis->length;
}

Range axis_range(const Axis *axis) {
    if (axis->kind == AXIS_DENSITY)
        return (Range){0, axis->tone->vmax};
    Range range = {view_unproject_y(projection_of(axis), axis->low),
                   view_unproject_y(projection_of(axis), axis->high)};
    /* A view that was widened to keep shapes may reach past the map. */
    if (axis->kind == AXIS_LATITUDE)
        return (Range){fmax(range.low, -VIEW_MAX_LATITUDE), fmin(range.high, VIEW_MAX_LATITUDE)};
    double middle = range.low / 2 + range.high / 2;
    if (axis->kind == AXIS_LONGITUDE && range.high - range.low > 4 * 360)
        return (Range){middle - 2 * 360, middle + 2 * 360};
    return range;
}

bool axis_multiples(Range range, double step, int64_t *first, int64_t *last) {
    double low = floor(range.low / step), high = ceil(range.high / step);
    if (!(high - low < TICKS_MAX && fmax(fabs(low), fabs(high)) < 1e15))
        return false;
    *first = (int64_t)low;
    *last = (int64_t)high;
    return true;
}

Tick *axis_add_tick(const Axis *axis, double value, Ticks *ticks) {
    double place = axis_place(axis, value);
    if (!(place >= -END_TOLERANCE && place <= axis->length + END_TOLERANCE) ||
        (axis->kind == AXIS_DENSITY && value > axis->tone->vmax) || ticks->count == TICKS_MAX)
        return NULL;
    Tick *tick = &ticks->at[ticks->count++];
    *tick = (Tick){.value = value, .place = fmax(0, fmin(place, axis->length))};
    return tick;
}
