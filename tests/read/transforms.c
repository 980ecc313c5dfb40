/* The options normalize and resample. */
#include "tests/read/cases.h"

#define SERIES(rows) "id,step,value\n" rows

static void normalize_rescales_each_line_by_itself(void **state) {
    (void)state;
    static const char LINES[] = SERIES("a,0,2\na,1,\na,2,6\nb,0,-5\nb,1,-5\nc,0,0\nc,1,4\n");
    static const char WIDE[] = SERIES("a,0,-1.5e308\na,1,1.5e308\n");
    CHECK_CASES(
        {"normalize=none", LINES, "series a: 0,2 | 2,6; b: 0,-5 1,-5; c: 0,0 1,4", ""},
        {"normalize=zscore", LINES, "series a: 0,-1 | 2,1; b: 0,0 1,0; c: 0,-1 1,1", "zscore"},
        {"normalize=minmax", LINES, "series a: 0,0 | 2,1; b: 0,0 1,0; c: 0,0 1,1", "minmax"},
        {"normalize=first", LINES, "series a: 0,1 | 2,3; b: 0,1 1,1; c: 0,0 1,1", "start at 0"},
        {"normalize=first", SERIES("a,0,0\na,1,0\n"), "series a: 0,0 1,0", ""},
        {"normalize=zscore", SERIES("a,0,0.1\na,1,0.1\na,2,0.1\n"), "series a: 0,0 1,0 2,0", ""},
        {"normalize=zscore", SERIES("a,0,1000000000000001\na,1,1000000000000003\n"),
         "series a: 0,-1 1,1", ""},
        {"normalize=minmax", WIDE, "series a: 0,0 1,1", ""},
        {"normalize=zscore", WIDE, "series a: 0,-1 1,1", ""},
        {"normalize=first&y_scale=log", SERIES("a,0,10\na,1,1\n"), "series a: 0,1 1,0.1", ""});
}

static void resample_takes_the_mean_of_each_step(void **state) {
    (void)state;
    CHECK_CASES(
        {"resample=2", SERIES("a,-1,9\na,0,1\na,1,3\na,2,5\nb,3,7\nb,9,8\n"),
         "series a: -2,9 0,2 2,5; b: 2,7 8,8", "resample"},
        {"resample=0.1", SERIES("a,0.2,1\na,0.3,2\na,0.35,4\n"), "series a: 0.2,1 0.3,3", ""},
        {"resample=10", SERIES("a,0,1\na,1,\na,2,3\na,9,\na,10,4\na,20,\na,30,5\n"),
         "series a: 0,2 10,4 | 30,5", ""},
        {"resample=1h",
         "id,time,value\na,1970-01-01T00:10Z,1\na,1970-01-01T00:50Z,2\na,1970-01-01T01:00Z,5\n",
         "time a: 0,1.5 3600,5", ""},
        {"resample=2&kind=series", "{\"id\":\"a\",\"points\":[[5,1],[4,3],[1,7]]}",
         "series a: 4,2 0,7", ""},
        {"resample=2", SERIES("a,0,1.5e308\na,1,1.5e308\na,2,0\n"), "series a: 0,1.5e+308 2,0", ""},
        {"resample=2&normalize=minmax", SERIES("a,0,0\na,1,4\na,2,3\na,4,6\n"),
         "series a: 0,0 2,0.25 4,1", ""});
}

static void they_are_refused_where_they_mean_nothing(void **state) {
    (void)state;
    static const char LINES[] = SERIES("a,0,1\na,1,2\n"), TRACK[] = "id,lon,lat\na,0,0\na,1,1\n";
    CHECK_CASES(
        {"normalize=unit", LINES, "400 zscore, minmax or first", ""},
        {"normalize=zscore&y_scale=log", LINES, "400 y_scale=log", ""},
        {"normalize=first", TRACK, "400 only to series", ""},
        {"resample=1", TRACK, "400 only to series", ""}, {"resample=0", LINES, "400 resample", ""},
        {"resample=0m", LINES, "400 resample", ""}, {"resample=-1", LINES, "400 resample", ""},
        {"resample=15m", LINES, "400 x is not a time", ""},
        {"resample=1e-320", LINES, "400 resample", ""},
        {"resample=1&kind=series", "{\"id\":\"a\",\"points\":[[0,1],[5,3],[1,7]]}",
         "400 runs one way", ""});
}

int test_transforms(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(normalize_rescales_each_line_by_itself),
        cmocka_unit_test(resample_takes_the_mean_of_each_step),
        cmocka_unit_test(they_are_refused_where_they_mean_nothing),
    };
    return cmocka_run_group_tests_name("transforms", tests, NULL, NULL);
}
