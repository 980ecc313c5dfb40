#include "server/figure/dates.h"

#include "server/figure/locators.h"

#include <math.h>
#include <stdio.h>
#include <time.h>

enum { MINUTE = 60, HOUR = 3600, DAY = 86400, FIRST_MONDAY = 4 * DAY };

/* The years 1 to 9999. Other values are hardly dates, and are shown as numbers. */
static const double EARLIEST = -62135596800, LATEST = 253402300799;

static const int MONTH_STEPS[] = {60000, 24000, 12000, 6000, 2400, 1200, 600, 240,
                                  120,   60,    24,    12,   6,    3,    2,   1};
static const int SECOND_STEPS[] = {
    14 * DAY, 7 * DAY, 2 * DAY,     DAY,         12 * HOUR,   6 * HOUR,   3 * HOUR,
    2 * HOUR, HOUR,    30 * MINUTE, 15 * MINUTE, 10 * MINUTE, 5 * MINUTE, 2 * MINUTE,
    MINUTE,   30,      15,          10,          5,           2,          1};
enum {
    MONTH_LEVELS = sizeof MONTH_STEPS / sizeof *MONTH_STEPS,
    SECOND_LEVELS = sizeof SECOND_STEPS / sizeof *SECOND_STEPS,
    FRACTION_LEVELS = 6 * 3, /* six decades down to a microsecond, each in steps of 5, 2 and 1 */
};

static const char MONTHS[][4] = {"Jan", "Feb", "Mar", "Apr", "May", "Jun",
                                 "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"};

static struct tm calendar_of(double seconds) {
    time_t whole = (time_t)floor(seconds);
    struct tm date = {0};
    gmtime_r(&whole, &date);
    date.tm_year += 1900;
    return date;
}

static bool add_months(const Axis *axis, int step, Ticks *ticks) {
    struct tm low = calendar_of(axis->low), high = calendar_of(axis->high);
    Range months = {low.tm_year * 12 + low.tm_mon, high.tm_year * 12 + high.tm_mon};
    int64_t first, last;
    if (!axis_multiples(months, step, &first, &last))
        return false;
    for (int64_t i = first; i <= last; i++) {
        int year = (int)(i * step / 12), month = (int)(i * step % 12);
        struct tm start = {.tm_year = year - 1900, .tm_mon = month, .tm_mday = 1};
        Tick *tick = axis_add_tick(axis, (double)timegm(&start), ticks);
        if (!tick)
            continue;
        snprintf(step < 12 ? tick->period : tick->label, DECIMAL_TEXT_SIZE, "%d", year);
        if (step < 12)
            snprintf(tick->label, sizeof tick->label, "%s", MONTHS[month]);
    }
    return true;
}

/* Labels a time of day, and returns the label's length. */
static int write_clock(Tick *tick, double whole, bool seconds) {
    struct tm date = calendar_of(whole);
    snprintf(tick->period, sizeof tick->period, "%d %s %d", date.tm_mday, MONTHS[date.tm_mon],
             date.tm_year);
    return snprintf(tick->label, sizeof tick->label, seconds ? "%02d:%02d:%02d" : "%02d:%02d",
                    date.tm_hour, date.tm_min, date.tm_sec);
}

static bool add_seconds(const Axis *axis, int step, Ticks *ticks) {
    int origin = step > DAY ? FIRST_MONDAY : 0;
    int64_t first, last;
    if (!axis_multiples((Range){axis->low - origin, axis->high - origin}, step, &first, &last))
        return false;
    ticks->has_clock = step < DAY;
    for (int64_t i = first; i <= last; i++) {
        Tick *tick = axis_add_tick(axis, (double)(origin + i * step), ticks);
        if (tick && ticks->has_clock) {
            write_clock(tick, tick->value, step < MINUTE);
        } else if (tick) {
            struct tm date = calendar_of(tick->value);
            snprintf(tick->label, sizeof tick->label, "%d %s", date.tm_mday, MONTHS[date.tm_mon]);
            snprintf(tick->period, sizeof tick->period, "%d", date.tm_year);
        }
    }
    return true;
}

static bool add_fractions(const Axis *axis, Decimal step, Ticks *ticks) {
    int64_t first, last, per_second = (int64_t)decimal_value((Decimal){1, -step.exponent});
    if (!axis_multiples(axis_range(axis), decimal_value(step), &first, &last))
        return false;
    ticks->has_clock = true;
    for (int64_t i = first; i <= last; i++) {
        Tick *tick =
            axis_add_tick(axis, decimal_value((Decimal){i * step.digits, step.exponent}), ticks);
        if (!tick)
            continue;
        int64_t fraction = (i * step.digits % per_second + per_second) % per_second;
        int64_t whole = (i * step.digits - fraction) / per_second;
        int length = write_clock(tick, (double)whole, true);
        snprintf(tick->label + length, sizeof tick->label - (size_t)length, ".%0*d", -step.exponent,
                 (int)fraction);
    }
    return true;
}

bool locate_dates(const Axis *axis, int level, Ticks *ticks) {
    if (axis->low < EARLIEST || axis->high > LATEST)
        return locate_numbers(axis, level, ticks);
    if (level < MONTH_LEVELS)
        return add_months(axis, MONTH_STEPS[level], ticks);
    level -= MONTH_LEVELS;
    if (level < SECOND_LEVELS)
        return add_seconds(axis, SECOND_STEPS[level], ticks);
    level -= SECOND_LEVELS;
    return level < FRACTION_LEVELS && add_fractions(axis, decimal_step(0.5, level), ticks);
}
