#include "server/figure/locators.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

bool locate_numbers(const Axis *axis, int level, Ticks *ticks) {
    Range range = axis_range(axis);
    int64_t first, last;
    if (!(range.high > range.low) || !isfinite(range.high))
        return false;
    Decimal step = decimal_step(range.high - range.low, level);
    if (!axis_multiples(range, decimal_value(step), &first, &last))
        return false;
    Notation notation = decimal_notation(fmax(fabs(range.low), fabs(range.high)), step.exponent);
    for (int64_t i = first; i <= last; i++) {
        Decimal number = {i * step.digits, step.exponent};
        Tick *tick = axis_add_tick(axis, decimal_value(number), ticks);
        if (tick)
            decimal_write(number, notation, tick->label);
    }
    return true;
}

bool locate_logarithms(const Axis *axis, int level, Ticks *ticks) {
    static const struct {
        int decades;
        const char *leads;
    } LEVELS[] = {{200, "1"}, {100, "1"}, {50, "1"}, {20, "1"}, {10, "1"},  {5, "1"},
                  {3, "1"},   {2, "1"},   {1, "1"},  {1, "13"}, {1, "125"}, {1, "123456789"}};
    /* Within a decade, evenly spaced values are the round ones. */
    if (axis->high - axis->low < 1)
        return locate_numbers(axis, level, ticks);
    int64_t first, last;
    if (level == sizeof LEVELS / sizeof *LEVELS ||
        !axis_multiples((Range){axis->low, axis->high}, LEVELS[level].decades, &first, &last))
        return false;
    Notation notation = axis->low < -4.5 || axis->high > 6.9
                            ? NOTATION_SCIENTIFIC
                            : decimal_notation(fmax(pow(10, axis->high), 1), 0);
    for (int64_t i = first; i <= last; i++)
        for (const char *lead = LEVELS[level].leads; *lead; lead++) {
            Decimal number = {*lead - '0', (int)i * LEVELS[level].decades};
            Tick *tick = axis_add_tick(axis, decimal_value(number), ticks);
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

bool locate_degrees(const Axis *axis, int level, Ticks *ticks) {
    /* Each divides 180, so that the ticks are round on both sides of the antimeridian. */
    static const int WIDE[] = {180, 90, 60, 30, 20, 10};
    enum { WIDE_COUNT = sizeof WIDE / sizeof *WIDE, FINEST_EXPONENT = -15 };
    Decimal step =
        level < WIDE_COUNT ? (Decimal){WIDE[level], 0} : decimal_step(1, level - WIDE_COUNT);
    Range range = axis_range(axis);
    int64_t first, last;
    if (step.exponent < FINEST_EXPONENT || range.low > range.high ||
        !axis_multiples(range, decimal_value(step), &first, &last))
        return false;
    for (int64_t i = first; i <= last; i++) {
        Decimal angle = {i * step.digits, step.exponent};
        double value = decimal_value(angle);
        if (axis->kind == AXIS_LATITUDE && fabs(value) > VIEW_MAX_LATITUDE)
            continue;
        Tick *tick = axis_add_tick(axis, value, ticks);
        if (tick)
            write_degrees(angle, axis->kind, tick->label);
    }
    return true;
}
