#include "tests/commands/ticks.h"
#include "tests/commands/suites.h"

#include <time.h>

double ticks_label_width(void *context, const char *label) {
    (void)context;
    double width = 0;
    for (; *label; label++)
        width += (*label & 0xc0) == 0x80 ? 0 : 8;
    return width;
}

Axis ticks_axis(AxisKind kind, double low, double high, double length) {
    Projection projection = kind == AXIS_LOG        ? PROJECTION_LOG_Y
                            : kind == AXIS_LATITUDE ? PROJECTION_MERCATOR
                                                    : PROJECTION_LINEAR;
    return (Axis){kind,
                  view_project_y(projection, low),
                  view_project_y(projection, high),
                  .length = length,
                  .spacing = 68,
                  .gap = 12,
                  .extent = ticks_label_width};
}

/* `expected` has the labels between bars, each with its second line after a slash. */
static void assert_labels(Axis axis, const char *expected) {
    Ticks ticks;
    ticks_choose(&axis, &ticks);
    Bytes text = {0};
    bytes_text(&text, "");
    for (int i = 0; i < ticks.count; i++)
        bytes_format(&text, "%s%s%s%s", i ? "|" : "", ticks.at[i].label,
                     *ticks.at[i].period ? "/" : "", ticks.at[i].period);
    assert_string_equal(text.data, expected);
    bytes_clear(&text);
}

static void numbers_are_round_and_written_exactly(void **state) {
    (void)state;
    assert_labels(ticks_axis(AXIS_NUMBER, 0.5, 52.5, 500), "10|20|30|40|50");
    assert_labels(ticks_axis(AXIS_NUMBER, 0.1 + 0.2, 0.7, 400), "0.3|0.4|0.5|0.6|0.7");
    assert_labels(ticks_axis(AXIS_NUMBER, -1, 1, 400), "−1.0|−0.5|0.0|0.5|1.0");
    assert_labels(ticks_axis(AXIS_NUMBER, 1960, 2023, 300), "1960|1980|2000|2020");
    assert_labels(ticks_axis(AXIS_NUMBER, 0, 16000, 300), "0|5,000|10,000|15,000");
    assert_labels(ticks_axis(AXIS_NUMBER, 0, 1.6e12, 300), "0|5×10¹¹|10¹²|1.5×10¹²");
    assert_labels(ticks_axis(AXIS_NUMBER, -2e-7, 2e-7, 200), "−2×10⁻⁷|0|2×10⁻⁷");
    assert_labels(ticks_axis(AXIS_NUMBER, 1e9, 1e9 + 2, 400),
                  "1,000,000,000|1,000,000,001|1,000,000,002");
    assert_labels(ticks_axis(AXIS_NUMBER, 0, 1.7e308, 300), "0|5×10³⁰⁷|10³⁰⁸|1.5×10³⁰⁸");
}

static void an_axis_with_no_room_or_no_round_value_has_one_tick(void **state) {
    (void)state;
    assert_labels(ticks_axis(AXIS_NUMBER, 3, 14, 1), "10");
    assert_labels(ticks_axis(AXIS_NUMBER, 1 + 0x1p-52, 1 + 0x1p-51, 500), "1.0000000000000002");
}

static void log_axes_show_decades_and_fill_them_as_room_allows(void **state) {
    (void)state;
    assert_labels(ticks_axis(AXIS_LOG, 0.01, 227000, 600),
                  "0.01|0.1|1|10|100|1,000|10,000|100,000");
    assert_labels(ticks_axis(AXIS_LOG, 1, 100, 500), "1|2|5|10|20|50|100");
    assert_labels(ticks_axis(AXIS_LOG, 1e-20, 1e20, 400), "10⁻²⁰|10⁻¹⁰|10⁰|10¹⁰|10²⁰");
    assert_labels(ticks_axis(AXIS_LOG, 31, 36.5, 500), "31|32|33|34|35|36");
}

static void degrees_name_their_hemisphere_and_wrap(void **state) {
    (void)state;
    assert_labels(ticks_axis(AXIS_LONGITUDE, -180, 180, 380), "180°|90°W|0°|90°E|180°");
    assert_labels(ticks_axis(AXIS_LONGITUDE, 155, 205, 400), "160°E|170°E|180°|170°W|160°W");
    assert_labels(ticks_axis(AXIS_LONGITUDE, 179.8, 180.2, 400),
                  "179.8°E|179.9°E|180.0°|179.9°W|179.8°W");
    assert_labels(ticks_axis(AXIS_LATITUDE, -89, 89, 800), "60°S|30°S|0°|30°N|60°N");
    assert_labels(ticks_axis(AXIS_LATITUDE, 45.8, 47.85, 400), "46.0°N|46.5°N|47.0°N|47.5°N");
    assert_labels(ticks_axis(AXIS_LATITUDE, 86, 89, 400), "");
    /* Mercator puts 60 degrees at ln(2 + sqrt 3), and 45 at ln(1 + sqrt 2). */
    Axis axis = ticks_axis(AXIS_LATITUDE, 0, 60, 1316.958);
    assert_float_equal(axis_place(&axis, 45), 881.374, 0.01);
}

static double seconds_of(const char *text) {
    struct tm date = {0};
    assert_non_null(strptime(text, "%Y-%m-%d %H:%M", &date));
    return (double)timegm(&date);
}

static Axis dates(const char *low, const char *high, double length) {
    return ticks_axis(AXIS_TIME, seconds_of(low), seconds_of(high), length);
}

static void dates_follow_the_calendar(void **state) {
    (void)state;
    assert_labels(dates("1851-06-25 00:00", "2024-11-18 00:00", 300), "1900|1950|2000");
    assert_labels(dates("2015-06-10 00:00", "2016-07-20 00:00", 400),
                  "Jul/2015|Oct|Jan/2016|Apr|Jul");
    assert_labels(dates("2024-02-27 12:00", "2024-03-02 12:00", 400),
                  "28 Feb/2024|29 Feb|1 Mar|2 Mar");
    assert_labels(dates("2023-12-15 00:00", "2024-01-12 00:00", 400),
                  "18 Dec/2023|25 Dec|1 Jan/2024|8 Jan");
    assert_labels(dates("1969-12-31 11:00", "1970-01-01 13:00", 400),
                  "12:00/31 Dec 1969|18:00|00:00/1 Jan 1970|06:00|12:00");
    assert_labels(dates("2020-05-05 09:00", "2020-05-05 09:01", 300),
                  "09:00:00/5 May 2020|09:00:30|09:01:00");
    assert_labels(ticks_axis(AXIS_TIME, -0.25, 0.25, 400),
                  "23:59:59.8/31 Dec 1969|00:00:00.0/1 Jan 1970|00:00:00.2");
    assert_labels(ticks_axis(AXIS_TIME, 0, 3e18, 300), "0|10¹⁸|2×10¹⁸|3×10¹⁸");
}

static void assert_densities(ResolvedScale tone, bool clamped, const char *expected) {
    Axis axis = ticks_axis(AXIS_DENSITY, 0, 1, 400);
    axis.tone = &tone;
    axis.clamped = clamped;
    assert_labels(axis, expected);
}

static void colour_bars_are_labelled_in_density(void **state) {
    (void)state;
    assert_densities((ResolvedScale){SCALE_POWER, 1, 437, {0}}, false, "0|100|200|300|400");
    assert_densities((ResolvedScale){SCALE_POWER, 1, 20, {0}}, true, "0|5|10|15|≥ 20");
    assert_densities((ResolvedScale){SCALE_POWER, 0.5, 437, {0}}, false, "0|10|50|100|200|400");
    assert_densities((ResolvedScale){SCALE_LOG, 1, 1000, {0}}, true, "0|2|10|30|100|300|≥ 1000");
    assert_densities((ResolvedScale){SCALE_POWER, 1, 0, {0}}, false, "0");
}

int run_tick_tests(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(numbers_are_round_and_written_exactly),
        cmocka_unit_test(an_axis_with_no_room_or_no_round_value_has_one_tick),
        cmocka_unit_test(log_axes_show_decades_and_fill_them_as_room_allows),
        cmocka_unit_test(degrees_name_their_hemisphere_and_wrap),
        cmocka_unit_test(dates_follow_the_calendar),
        cmocka_unit_test(colour_bars_are_labelled_in_density),
    };
    return cmocka_run_group_tests_name("ticks", tests, NULL, NULL);
}
