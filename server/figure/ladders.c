#include "server/figure/ladders.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A tick this many pixels past an end is there by rounding, and counts as on it. */
static const double END_TOLERANCE = 0.01;

static Projection projection_of(const Axis *axis) {
    if (axis->kind == AXIS_LATITUDE)
        return PROJECTION_MERCATOR;
    return axis->kind == AXIS_LOG ? PROJECTION_LOG_Y : PROJECTION_LINEAR;
}

double ticks_place(const Axis *axis, double value) {
    if (axis->kind == AXIS_DENSITY)
        return value > 0 ? scale_level(axis->tone, value) * axis->length : 0;
    double projected = view_project_y(projection_of(axis), value);
    return (projected - axis->low) / (axis->high - axis->low) * axis->length;
}

Range ladder_range(const Axis *axis) {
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

bool ladder_multiples(Range range, double step, int64_t *first, int64_t *last) {
    double low = floor(range.low / step), high = ceil(range.high / step);
    if (!(high - low < TICKS_MAX && fmax(fabs(low), fabs(high)) < 1e15))
        return false;
    *first = (int64_t)low;
    *last = (int64_t)high;
    return true;
}

Tick *ladder_add(const Axis *axis, double value, Ticks *ticks) {
    double place = ticks_place(axis, value);
    if (!(place >= -END_TOLERANCE && place <= axis->length + END_TOLERANCE) ||
        (axis->kind == AXIS_DENSITY && value > axis->tone->vmax) || ticks->count == TICKS_MAX)
        return NULL;
    Tick *tick = &ticks->at[ticks->count++];
    *tick = (Tick){.value = value, .place = fmax(0, fmin(place, axis->length))};
    return tick;
}

bool ladder_numbers(const Axis *axis, int rung, Ticks *ticks) {
    Range range = ladder_range(axis);
    int64_t first, last;
    if (!(range.high > range.low) || !isfinite(range.high))
        return false;
    Decimal step = decimal_step(range.high - range.low, rung);
    if (!ladder_multiples(range, decimal_value(step), &first, &last))
        return false;
    Notation notation = decimal_notation(fmax(fabs(range.low), fabs(range.high)), step.exponent);
    for (int64_t i = first; i <= last; i++) {
        Decimal number = {i * step.digits, step.exponent};
        Tick *tick = ladder_add(axis, decimal_value(number), ticks);
        if (tick)
            decimal_write(number, notation, tick->label);
    }
    return true;
}

bool ladder_logarithms(const Axis *axis, int rung, Ticks *ticks) {
    static const struct {
        int decades;
        const char *leads;
    } RUNGS[] = {{200, "1"}, {100, "1"}, {50, "1"}, {20, "1"}, {10, "1"},  {5, "1"},
                 {3, "1"},   {2, "1"},   {1, "1"},  {1, "13"}, {1, "125"}, {1, "123456789"}};
    /* Within a decade, evenly spaced values are the round ones. */
    if (axis->high - axis->low < 1)
        return ladder_numbers(axis, rung, ticks);
    int64_t first, last;
    if (rung == sizeof RUNGS / sizeof *RUNGS ||
        !ladder_multiples((Range){axis->low, axis->high}, RUNGS[rung].decades, &first, &last))
        return false;
    Notation notation = axis->low < -4.5 || axis->high > 6.9
                            ? NOTATION_SCIENTIFIC
                            : decimal_notation(fmax(pow(10, axis->high), 1), 0);
    for (int64_t i = first; i <= last; i++)
        for (const char *lead = RUNGS[rung].leads; *lead; lead++) {
            Decimal number = {*lead - '0', (int)i * RUNGS[rung].decades};
            Tick *tick = ladder_add(axis, decimal_value(number), ticks);
            if (tick)
                decimal_write(number, notation, tick->label);
        }
    return ticks->count < TICKS_MAX;
}

static void write_degrees(Decimal angle, AxisKind kind, char label[DECIMAL_TEXT_SIZE]) {
    int64_t half_turn = (int64_t)decimal_value((Decimal){180, -angle.exponent});
    int64_t wrapped = angle.digits % (2 * half_turn);
    if (llabs(wrapped) > half_turn)
        wrapped += wrapped < 0 ? 2 * half_turn : -2 * half_turn;
    decimal_write((Decimal){llabs(wrapped), angle.exponent}, NOTATION_PLAIN, label);
    char *end = stpcpy(label + strlen(label), "°");
    if (wrapped % half_turn != 0)
        stpcpy(end, kind == AXIS_LATITUDE ? (wrapped < 0 ? "S" : "N") : (wrapped < 0 ? "W" : "E"));
}

bool ladder_degrees(const Axis *axis, int rung, Ticks *ticks) {
    /* Each divides 180, so that the ticks are round on both sides of the antimeridian. */
    static const int WIDE[] = {180, 90, 60, 30, 20, 10};
    enum { WIDE_COUNT = sizeof WIDE / sizeof *WIDE, FINEST_EXPONENT = -15 };
    Decimal step =
        rung < WIDE_COUNT ? (Decimal){WIDE[rung], 0} : decimal_step(1, rung - WIDE_COUNT);
    Range range = ladder_range(axis);
    int64_t first, last;
    if (step.exponent < FINEST_EXPONENT || range.low > range.high ||
        !ladder_multiples(range, decimal_value(step), &first, &last))
        return false;
    for (int64_t i = first; i <= last; i++) {
        Decimal angle = {i * step.digits, step.exponent};
        double value = decimal_value(angle);
        if (axis->kind == AXIS_LATITUDE && fabs(value) > VIEW_MAX_LATITUDE)
            continue;
        Tick *tick = ladder_add(axis, value, ticks);
        if (tick)
            write_degrees(angle, axis->kind, tick->label);
    }
    return true;
}
