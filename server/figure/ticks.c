#include "server/figure/ticks.h"

#include "server/figure/dates.h"
#include "server/figure/locators.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* With fewer ticks than this, an axis takes more even if they stand closer than it likes. */
enum { ENOUGH_TICKS = 4 };

static double extent_of(const Axis *axis, const Tick *tick) {
    double extent = axis->extent(axis->context, tick->label);
    return *tick->period ? fmax(extent, axis->extent(axis->context, tick->period)) : extent;
}

static bool stand_apart(const Axis *axis, const Tick *low, const Tick *high, double spacing) {
    double distance = high->place - low->place;
    return distance >= spacing &&
           distance >= (extent_of(axis, low) + extent_of(axis, high)) / 2 + axis->gap;
}

static bool all_stand_apart(const Axis *axis, const Ticks *ticks, double spacing) {
    for (int i = 1; i < ticks->count; i++)
        if (!stand_apart(axis, &ticks->at[i - 1], &ticks->at[i], spacing))
            return false;
    return true;
}

static void drop_repeated_periods(Ticks *ticks) {
    for (int i = ticks->count - 1; i > 0; i--)
        if (strcmp(ticks->at[i].period, ticks->at[i - 1].period) == 0)
            ticks->at[i].period[0] = '\0';
}

/* Takes the level with the most ticks that fit, and of equals the roundest. */
static void choose_level(const Axis *axis, Locator locator, Ticks *best) {
    Ticks ticks;
    for (int level = 0;; level++) {
        ticks.count = 0;
        ticks.has_clock = false;
        if (!locator(axis, level, &ticks))
            return;
        if (ticks.count <= best->count)
            continue;
        if (best->count == 0) {
            /* One tick always fits. */
            best->at[best->count++] = ticks.at[ticks.count / 2];
            best->has_clock = ticks.has_clock;
        }
        drop_repeated_periods(&ticks);
        double spacing = best->count < 2 ? 0 : axis->spacing / (best->count < ENOUGH_TICKS ? 2 : 1);
        if (all_stand_apart(axis, &ticks, spacing))
            *best = ticks;
    }
}

static void mark_clamp(const Axis *axis, Tick *tick) {
    static const char SIGN[] = "≥ ";
    if (!axis->clamped || tick->value < axis->tone->vmax)
        return;
    memmove(tick->label + strlen(SIGN), tick->label, strlen(tick->label) + 1);
    memcpy(tick->label, SIGN, sizeof SIGN - 1);
}

static bool locate_even_densities(const Axis *axis, int level, Ticks *ticks) {
    if (!locate_numbers(axis, level, ticks))
        return false;
    if (ticks->count)
        mark_clamp(axis, &ticks->at[ticks->count - 1]);
    return true;
}

/* Adds a density where it stands clear of the ticks that are already there. */
static void offer(const Axis *axis, Decimal density, double spacing, Ticks *ticks) {
    Tick tick = {.value = decimal_value(density)};
    if (tick.value > axis->tone->vmax || ticks->count == TICKS_MAX)
        return;
    tick.place = axis_place(axis, tick.value);
    decimal_write(density, decimal_notation(tick.value, density.exponent), tick.label);
    mark_clamp(axis, &tick);
    int index = 0;
    while (index < ticks->count && ticks->at[index].value < tick.value)
        index++;
    if ((index > 0 && !stand_apart(axis, &ticks->at[index - 1], &tick, spacing)) ||
        (index < ticks->count && !stand_apart(axis, &tick, &ticks->at[index], spacing)))
        return;
    memmove(&ticks->at[index + 1], &ticks->at[index],
            (size_t)(ticks->count++ - index) * sizeof tick);
    ticks->at[index] = tick;
}

/* On a curved scale no single step suits both ends, so values are offered one by one, the
 * roundest first. */
static void scatter_densities(const Axis *axis, Ticks *ticks) {
    static const struct {
        int digits;
        double room; /* that it needs on each side, in the axis's spacings */
    } LEADS[] = {{1, 0.6}, {5, 0.6}, {2, 0.6}, {3, 0.8}, {4, 0.8}, {15, 1},
                 {25, 1},  {6, 1.5}, {8, 1.5}, {7, 1.5}, {9, 1.5}};
    enum { DECADES = 8 };
    int top = (int)floor(log10(axis->tone->vmax));
    offer(axis, (Decimal){0, 0}, 0, ticks);
    /* The highest tick is near the end: a second digit only where the first falls short. */
    for (int exponent = top; exponent >= top - 1; exponent--) {
        double digits = floor(axis->tone->vmax / decimal_value((Decimal){1, exponent}) + 1e-9);
        Decimal highest = {(int64_t)fmin(digits, 99), exponent};
        if (exponent < top || axis_place(axis, decimal_value(highest)) >= 0.85 * axis->length) {
            offer(axis, highest, 0, ticks);
            break;
        }
    }
    for (size_t i = 0; i < sizeof LEADS / sizeof *LEADS; i++)
        for (int exponent = top; exponent > top - DECADES; exponent--)
            offer(axis, (Decimal){LEADS[i].digits, exponent}, axis->spacing * LEADS[i].room, ticks);
}

static void choose_densities(const Axis *axis, Ticks *ticks) {
    const ResolvedScale *tone = axis->tone;
    if (!(tone->vmax >= 1e-300))
        ticks->at[ticks->count++] = (Tick){.label = "0"};
    else if (tone->kind == SCALE_POWER && fabs(tone->exponent - 1) < 0.15)
        choose_level(axis, locate_even_densities, ticks);
    else
        scatter_densities(axis, ticks);
}

void ticks_choose(const Axis *axis, Ticks *ticks) {
    static const Locator LOCATORS[] = {
        [AXIS_NUMBER] = locate_numbers,   [AXIS_LOG] = locate_logarithms,
        [AXIS_TIME] = locate_dates,       [AXIS_LONGITUDE] = locate_degrees,
        [AXIS_LATITUDE] = locate_degrees,
    };
    ticks->count = 0;
    ticks->has_clock = false;
    if (axis->kind == AXIS_DENSITY)
        choose_densities(axis, ticks);
    else
        choose_level(axis, LOCATORS[axis->kind], ticks);
    Range range = axis_range(axis);
    if (ticks->count == 0 && range.low <= range.high) {
        /* The range is a few doubles wide, and holds no round value. */
        Tick *tick = &ticks->at[ticks->count++];
        *tick = (Tick){.value = range.low};
        snprintf(tick->label, sizeof tick->label, "%.17g", range.low);
    }
}
