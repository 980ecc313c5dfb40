/* On random axes: each label, read as a person would, names the value at its place. */
#include "tests/commands/suites.h"
#include "tests/commands/ticks.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { ROUNDS = 1500, ROOMY = 900 };

static double between(uint64_t *seed, double low, double high) {
    return low + (high - low) * support_random(seed);
}

static double power_between(uint64_t *seed, double low, double high) {
    return pow(10, between(seed, low, high));
}

/* Turns "−1.5×10⁻⁷" into "-1.5e-7" and reads it. */
static double read_number(const char *label) {
    static const char *const SWAPS[][2] = {
        {"−", "-"}, {",", ""},  {"×10", "e"}, {"⁻", "-"}, {"⁰", "0"}, {"¹", "1"}, {"²", "2"},
        {"³", "3"}, {"⁴", "4"}, {"⁵", "5"},   {"⁶", "6"}, {"⁷", "7"}, {"⁸", "8"}, {"⁹", "9"}};
    enum { SWAP_COUNT = sizeof SWAPS / sizeof *SWAPS };
    char text[DECIMAL_TEXT_SIZE], *end = text;
    const char *at = label;
    if (strncmp(at, "−", strlen("−")) == 0) {
        *end++ = '-';
        at += strlen("−");
    }
    if (strncmp(at, "10", 2) == 0 && at[2] & 0x80) {
        end = stpcpy(end, "1e");
        at += 2;
    }
    while (*at) {
        size_t i = 0;
        while (i < SWAP_COUNT && strncmp(at, SWAPS[i][0], strlen(SWAPS[i][0])) != 0)
            i++;
        end = i < SWAP_COUNT ? stpcpy(end, SWAPS[i][1]) : mempcpy(end, at, 1);
        at += i < SWAP_COUNT ? strlen(SWAPS[i][0]) : 1;
    }
    *end = '\0';
    double value = strtod(text, &end);
    assert_that(!*end, "\"%s\" is no number", label);
    return value;
}

static double read_degrees(const char *label) {
    return strtod(label, NULL) * (strpbrk(label, "WS") ? -1 : 1);
}

static double read_date(const char *label, const char *period) {
    static const char *const FORMS[] = {"%H:%M:%S|%d %b %Y", "%H:%M|%d %b %Y", "%d %b|%Y", "%b|%Y",
                                        "%Y|"};
    char text[2 * DECIMAL_TEXT_SIZE];
    size_t whole = strcspn(label, ".");
    snprintf(text, sizeof text, "%.*s|%s", (int)whole, label, period);
    for (size_t i = 0; i < sizeof FORMS / sizeof *FORMS; i++) {
        struct tm date = {.tm_mday = 1};
        const char *end = strptime(text, FORMS[i], &date);
        if (end && !*end)
            return (double)timegm(&date) + strtod(label + whole, NULL);
    }
    support_fail(__FILE__, __LINE__, "\"%s\" is no date", text);
}

static double misreading(const Axis *axis, const Tick *tick, const char *period) {
    if (axis->kind == AXIS_TIME)
        return read_date(tick->label, period) - tick->value;
    if (axis->kind == AXIS_LONGITUDE || axis->kind == AXIS_LATITUDE)
        return remainder(read_degrees(tick->label) - tick->value, 360);
    return read_number(tick->label) - tick->value;
}

static double width_of(const Tick *tick) {
    return fmax(ticks_label_width(NULL, tick->label), ticks_label_width(NULL, tick->period));
}

#define check(condition)                                                                           \
    assert_that(condition, "%s, on %.17g to %.17g in %g pixels, at \"%s\"", #condition, axis.low,  \
                axis.high, axis.length, tick->label)

static void check_axis(Axis axis) {
    Ticks ticks;
    ticks_choose(&axis, &ticks);
    const Tick *tick = ticks.at;
    assert_in_range(ticks.count, 1, TICKS_MAX);
    check(axis.length < ROOMY || ticks.count >= 2);
    for (const char *period = ""; tick < ticks.at + ticks.count; tick++) {
        period = *tick->period ? tick->period : period;
        double rounding = axis.kind == AXIS_LONGITUDE ? 1e-13
                          : axis.kind == AXIS_TIME    ? 3e-16 * fmax(fabs(tick->value), 1)
                                                      : 0;
        check(fabs(misreading(&axis, tick, period)) <= rounding);
        check(tick->place >= 0 && tick->place <= axis.length);
        check(fabs(tick->place - axis_place(&axis, tick->value)) < 0.02);
        if (tick > ticks.at) {
            check(tick->value > tick[-1].value);
            check(tick->place - tick[-1].place >=
                  (width_of(tick) + width_of(tick - 1)) / 2 + axis.gap);
        }
    }
}

static double random_length(uint64_t *seed) {
    return floor(power_between(seed, 0, log10(8193)));
}

static void number_labels_are_true_and_apart(void **state) {
    (void)state;
    uint64_t seed = 1;
    for (int i = 0; i < ROUNDS; i++) {
        double span = i % 4 ? power_between(&seed, -8, 12) : power_between(&seed, -280, 280);
        double low = span * power_between(&seed, -2, i % 3 ? 2 : 12) * (i % 2 ? 1 : -1);
        check_axis(ticks_axis(AXIS_NUMBER, low, low + span, random_length(&seed)));
    }
}

static void log_labels_are_true_and_apart(void **state) {
    (void)state;
    uint64_t seed = 2;
    for (int i = 0; i < ROUNDS; i++) {
        double low = i % 4 ? power_between(&seed, -6, 8) : power_between(&seed, -300, 0);
        double high = low * pow(10, power_between(&seed, -6, log10(290)));
        check_axis(ticks_axis(AXIS_LOG, low, high, random_length(&seed)));
    }
}

static void degree_labels_are_true_and_apart(void **state) {
    (void)state;
    uint64_t seed = 3;
    for (int i = 0; i < ROUNDS; i++) {
        double west = between(&seed, -180, 180), south = between(&seed, -85, 85);
        double share = power_between(&seed, -9, 0);
        check_axis(ticks_axis(AXIS_LONGITUDE, west, west + 360 * share, random_length(&seed)));
        check_axis(
            ticks_axis(AXIS_LATITUDE, south, south + (85 - south) * share, random_length(&seed)));
    }
}

static void date_labels_are_true_and_apart(void **state) {
    (void)state;
    uint64_t seed = 4;
    for (int i = 0; i < ROUNDS; i++) {
        double low = between(&seed, -5e9, 5e9), high = low + power_between(&seed, -3, 11);
        check_axis(ticks_axis(AXIS_TIME, low, high, random_length(&seed)));
    }
}

static void density_labels_are_true_and_apart(void **state) {
    (void)state;
    uint64_t seed = 5;
    for (int i = 0; i < ROUNDS; i++) {
        ResolvedScale tone = {.kind = i % 3 ? SCALE_POWER : SCALE_LOG};
        tone.exponent = power_between(&seed, -1, 0.7);
        tone.vmax = power_between(&seed, -6, 12);
        Axis axis = ticks_axis(AXIS_DENSITY, 0, tone.vmax, random_length(&seed));
        axis.tone = &tone;
        check_axis(axis);
    }
}

int run_tick_property_tests(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(number_labels_are_true_and_apart),
        cmocka_unit_test(log_labels_are_true_and_apart),
        cmocka_unit_test(degree_labels_are_true_and_apart),
        cmocka_unit_test(date_labels_are_true_and_apart),
        cmocka_unit_test(density_labels_are_true_and_apart),
    };
    return cmocka_run_group_tests_name("tick properties", tests, NULL, NULL);
}
