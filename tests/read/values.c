/* Numbers and times, one at a time. */
#include "tests/read/cases.h"

#include "server/read/values/moment.h"
#include "server/read/values/number.h"

#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static void expect_as_strtod(const char *text) {
    double value = NAN, wanted = strtod(text, NULL);
    assert_that(number_plain(cell_of(text), &value) && value == wanted, "%s gave %.17g", text,
                value);
}

static void numbers_are_rounded_as_strtod_rounds_them(void **state) {
    (void)state;
    static const char *const edges[] = {"9007199254740993",
                                        "9007199254740993.001",
                                        "18446744073709551617",
                                        "1e23",
                                        "4.9e-324",
                                        "1.7976931348623157e308",
                                        "1e999999999999",
                                        "0.000000000000000000000000123",
                                        "-.30",
                                        "+5.",
                                        "00000000000000000000007"};
    for (size_t i = 0; i < sizeof edges / sizeof *edges; i++)
        expect_as_strtod(edges[i]);
    uint64_t seed = 1;
    for (int i = 0; i < 200000; i++) {
        char text[64];
        double value = support_random(&seed) * pow(10, i % 31 - 12);
        /* Half-way between two doubles is where a second rounding would show. */
        long double middle = ((long double)value + nextafter(value, INFINITY)) / 2;
        snprintf(text, sizeof text, "%.*Lg", i % 2 ? 19 : 1 + i % 22, middle);
        expect_as_strtod(text);
    }
}

static bool same(double a, double b) {
    return a == b || (isnan(a) && isnan(b));
}

static void numbers_as_people_write_them(void **state) {
    (void)state;
    static const struct {
        const char *text;
        double point, comma;
    } cases[] = {
        {"12", 12, 12},
        {"1,5", NAN, 1.5},
        {"1,500", 1500, 1.5},
        {"0,500", NAN, 0.5},
        {"1234.567", 1234.567, NAN},
        {"1,234,567", 1234567, NAN},
        {"12,34,567.5", 1234567.5, NAN},
        {"1.234,5", NAN, 1234.5},
        {"1'234.5", 1234.5, NAN},
        {"1 234", 1234, 1234},
        {"1,5E+03", NAN, 1500},
        {"(2.5)", -2.5, NAN},
        {"2.5-", -2.5, NAN},
        {"\u22122", -2, -2},
        {"-$3", -3, -3},
        {"3 \u20ac", 3, 3},
        {"45%", 45, 45},
        {"1,23,4", NAN, NAN},
        {"1 2", NAN, NAN},
        {"--2", NAN, NAN},
        {"1e", NAN, NAN},
        {"0x10", NAN, NAN},
        {"12W", NAN, NAN},
        {"1.2.2024", NAN, NAN},
        {"192.168.100.1", NAN, NAN},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        NumberCandidates got = number_candidates(cell_of(cases[i].text), false);
        assert_that(same(got.point, cases[i].point) && same(got.comma, cases[i].comma),
                    "%s gave %g and %g", cases[i].text, got.point, got.comma);
    }
}

static void spellings_of_a_time(void **state) {
    (void)state;
    const double day = 1706659200, noon = day + 43200; /* 31 January 2024 */
    const struct {
        const char *text;
        double seconds;
    } cases[] = {
        {"2024-01-31", day},
        {"2024/1/31", day},
        {"2024.01.31", day},
        {"31.01.2024", day},
        {"31-Jan-24", day},
        {"31JAN2024", day},
        {"January 31st, 2024", day},
        {"2024-Jan-31", day},
        {"2024-W05-3", day},
        {"2024-031", day},
        {"2024-01-30T24:00", day},
        {"31/01/2024 12:00 AM", day},
        {"2024-02", day + 86400},
        {"Feb 2024", day + 86400},
        {"2024M02", day + 86400},
        {"2024-Q1", day - 30 * 86400},
        {"2024-01-31 12:00:00", noon},
        {"2024-01-31T12", noon},
        {"2024-01-31T12:00:00,25Z", noon + 0.25},
        {"2024-01-31T17:30+05:30", noon},
        {"20240131T070000-0500", noon},
        {"2024-01-31 13:00:00+01", noon},
        {"2024-01-31 12:00:00 +0000 UTC", noon},
        {"Wed, 31 Jan 2024 12:00:00 GMT", noon},
        {"Jan 31 2024 7:00 am EST", noon},
        {"31/1/2024, 12:00:00 PM", noon},
        {"2024-01-31 11:59:60", noon},
        {"2023-02-29", NAN},
        {"2024-13-01", NAN},
        {"2024-01-31T25:00", NAN},
        {"2024-01-31 12:00 IST", NAN},
        {"2024-01-31x", NAN},
        {"2024.5", NAN},
        {"20240131", NAN},
        {"4261-2228", NAN},
        {"May", NAN},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        Moment moment;
        double got = moment_parse(cell_of(cases[i].text), &moment) ? moment.day_first : NAN;
        assert_that(same(got, cases[i].seconds), "%s gave %.3f", cases[i].text, got);
    }
}

static void the_calendar_agrees_with_the_c_library(void **state) {
    (void)state;
    for (time_t seconds = -12000000000; seconds < 14000000000; seconds += 999983) {
        char text[32];
        struct tm date;
        Moment moment;
        strftime(text, sizeof text, "%Y-%m-%dT%H:%M:%SZ", gmtime_r(&seconds, &date));
        assert_that(moment_parse(cell_of(text), &moment) && moment.day_first == (double)seconds,
                    "%s", text);
    }
}

int test_values(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(numbers_are_rounded_as_strtod_rounds_them),
        cmocka_unit_test(numbers_as_people_write_them),
        cmocka_unit_test(spellings_of_a_time),
        cmocka_unit_test(the_calendar_agrees_with_the_c_library),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
