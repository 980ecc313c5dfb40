/* The rules that hold for every format: order, breaks, the globe, the view and the grid. */
#include "server/read/values/coordinates.h"
#include "tests/read/cases.h"

#include <math.h>
#include <string.h>

static void order_breaks_and_gaps(void **state) {
    (void)state;
    CHECK_CASES(
        {"", "id,t,x,y\na,2,1,1\nb,1,5,5\na,1,2,2\na,2,3,3\n", "plane a: 2,2 1,1 3,3; b: 5,5", ""},
        {"", "id,x,y\na,3,1\na,1,2\na,2,3\n", "plane a: 3,1 1,2 2,3", ""},
        {"", "x,y\n0,2\n1,3\n2,NaN\n3,NaN\n4,5\n5,4\n", "series 1: 0,2 1,3 | 4,5 5,4",
         "\"missing_value\":2"},
        {"", "t,y\n3,1\n1,2\n2,null\n", "series 1: 1,2 | 3,1", ""},
        {"", "id,t,x,y\na,1,1,1\na,2,,\na,,9,9\na,3,3,3\n", "series a: 1,1 3,3",
         "\"missing_time\":1"},
        {"gap=60", "id,time,x,y\na,0,1,1\na,10,2,2\na,7200,3,3\na,7210,4,4\n",
         "series a: 1,1 2,2; a#2: 3,3 4,4", ""},
        {"gap=10", "id,t,y\na,0,1\na,10,1\na,21,1\na#2,0,2\n",
         "series a: 0,1 10,1; a#3: 21,1; a#2: 0,2", ""},
        {"gap=1", "id,time_ms,x,y\na,0,1,1\na,900,2,2\na,2000,3,3\n", "series a: 1,1 2,2; a#2: 3,3",
         ""},
        {"gap=60", "x,y\n1,2\n", "400 gap needs times", ""},
        {"y_scale=log", "x,y\n1,1\n2,0\n3,10\n", "series 1: 1,1 | 3,10", "\"not_positive\":1"},
        {"y_scale=log", "x,y\n1,-1\n", "422 above 0", ""},
        {"y_scale=log", "lon,lat\n1,1\n", "400 only to series", ""},
        {"kind=plane", "lon,lat\n500,1\n", "plane 1: 500,1", ""},
        {"", "x,y\n1,-9999\n2,5\n", "series 1: 1,-9999 2,5", "missing value"});
}

static void positions_on_the_globe(void **state) {
    (void)state;
    CHECK_CASES({"", "lon,lat\n1,1\n181,91\n181,5\n2,89\n400,0\n3,1\n",
                 "geographic 1: 1,1 2,89 3,1", "\"off_globe\":3"},
                {"", "lon,lat\n179,1\n181,2\n359,3\n", "geographic 1: 179,1 181,2 359,3", ""},
                {"", "lon,lat\n1,100\n2,110\n3,80\n", "422 swapped", ""},
                {"kind=geographic", "lon,lat\n1,100\n2,110\n3,80\n", "geographic 1: 3,80", ""});
}

static void bad_options_are_named(void **state) {
    (void)state;
    CHECK_CASES(
        {"format=xlsx", "x,y\n1,2\n", "400 format", ""},
        {"encoding=klingon", "x,y\n1,2\n", "400 encoding", ""},
        {"encoding=utf-8//IGNORE", "x,y\n1,2\n", "400 encoding", ""},
        {"separator=ab", "x,y\n1,2\n", "400 separator", ""},
        {"decimal=;", "x,y\n1,2\n", "400 decimal", ""},
        {"header=-1", "x,y\n1,2\n", "400 header", ""},
        {"layout=wide", "x,y\n1,2\n", "400 layout", ""},
        {"dayfirst=maybe", "x,y\n1,2\n", "400 dayfirst", ""},
        {"kind=map", "x,y\n1,2\n", "400 kind", ""}, {"gap=0", "x,y\n1,2\n", "400 gap", ""},
        {"gap=nan", "x,y\n1,2\n", "400 gap", ""}, {"y_scale=sqrt", "x,y\n1,2\n", "400 y_scale", ""},
        {"grid=0x5", "x,y\n1,2\n", "400 grid", ""}, {"grid=5000x5", "x,y\n1,2\n", "400 grid", ""},
        {"grid=9", "x,y\n1,2\n", "400 grid", ""}, {"radius=2.5", "x,y\n1,2\n", "400 radius", ""},
        {"radius=33", "x,y\n1,2\n", "400 radius", ""},
        {"bbox=0,nan,1,1", "x,y\n1,2\n", "400 bbox", ""},
        {"bbox=0,0,1", "x,y\n1,2\n", "400 bbox", ""},
        {"bbox=0,0,1,1,1", "x,y\n1,2\n", "400 bbox", ""},
        {"bbox=1,0,0,1", "x,y\n1,2\n", "400 bbox", ""},
        {"bbox=0,1,1,1", "x,y\n1,2\n", "400 bbox", ""},
        {"bbox=-1e308,0,1e308,1", "x,y\n1,2\n", "400 bbox", ""},
        {"bbox=2024-01-01,0,2025-01-01,1", "x,y\n1,2\n", "400 bbox", ""},
        {"y_scale=log&bbox=0,0,1,1", "x,y\n1,2\n", "400 above 0", ""});
}

static Summary summary_of(const char *query, const char *text) {
    Bytes file = cases_text(text);
    Content content = cases_read(query, &file);
    Summary summary = content.summary;
    summary.report = NULL;
    content_clear(&content);
    bytes_clear(&file);
    return summary;
}

static void expect_box(Box got, Box wanted, double slack) {
    assert_that(fabs(got.x0 - wanted.x0) <= slack && fabs(got.y0 - wanted.y0) <= slack &&
                    fabs(got.x1 - wanted.x1) <= slack && fabs(got.y1 - wanted.y1) <= slack,
                "the box is %g,%g,%g,%g", got.x0, got.y0, got.x1, got.y1);
}

static void views_hold_the_data_and_grids_keep_its_shape(void **state) {
    (void)state;
    Summary series = summary_of("", "x,y\n0,0\n100,200\n");
    expect_box(series.view, (Box){-1, -2, 101, 202}, 1e-9);
    assert_true(series.grid_width == 1024 && series.grid_height == 512 && series.radius == 5);
    Summary plane = summary_of("kind=plane", "x,y\n0,0\n100,400\n");
    assert_true(plane.grid_width == 256 && plane.grid_height == 1024);
    /* At 60 degrees north, a degree of latitude is twice as long as one of longitude. */
    Summary map = summary_of("", "lon,lat\n0,59.5\n4,60.5\n");
    assert_true(map.grid_width == 1024 && map.grid_height == 512);

    Summary flat = summary_of("", "x,y\n0,7\n1,7\n2,7\n");
    assert_true(flat.view.y0 < 6.9 && flat.view.y1 > 7.1);
    Summary given = summary_of("bbox=170,-90,-170,90&grid=30x20&radius=3", "lon,lat\n0,0\n");
    expect_box(given.view, (Box){170, -VIEW_MAX_LATITUDE, -170, VIEW_MAX_LATITUDE}, 0);
    assert_true(given.grid_width == 30 && given.grid_height == 20 && given.radius == 3);
}

static void a_map_shows_the_narrowest_range_of_longitude(void **state) {
    (void)state;
    expect_box(summary_of("", "lon,lat\n179,10\n-179,11\n").view, (Box){179, 10, -179, 11}, 0.03);
    expect_box(summary_of("", "lon,lat\n359,10\n1,11\n").view, (Box){-1, 10, 1, 11}, 0.03);
    expect_box(summary_of("", "lon,lat\n200,10\n202,11\n").view, (Box){-160, 10, -158, 11}, 0.03);
    /* The widest gap between points is one that a segment crosses. */
    expect_box(summary_of("", "lon,lat\n-100,0\n70,0\n170,40\n").view, (Box){-100, 0, 170, 40}, 3);
    expect_box(summary_of("", "lon,lat\n0,-90\n120,0\n-120,0\n10,90\n").view,
               (Box){-180, -VIEW_MAX_LATITUDE, 180, VIEW_MAX_LATITUDE}, 1e-9);
}

static void far_points_are_kept_outside_the_view(void **state) {
    (void)state;
    const char *const headers[] = {"x,y\n", "lon,lat\n"};
    for (int i = 0; i < 2; i++) {
        Bytes file = cases_text(headers[i]);
        for (int point = 0; point < 1000; point++)
            bytes_format(&file, "%g,%g\n", 10 + point / 1000.0, point % 11 / 10.0);
        bytes_text(&file, "150,80\n");
        Content content = cases_read("", &file);
        expect_box(content.summary.view, (Box){10, 0, 11, 1}, 0.02);
        expect_box(content.summary.bounds, (Box){10, 0, 150, 80}, 0);
        assert_non_null(strstr(content.summary.report, "far from the rest"));
        content_clear(&content);
        bytes_clear(&file);
    }
}

static void a_bbox_that_leaves_out_many_lines_gets_a_warning(void **state) {
    (void)state;
    const char *const queries[] = {"bbox=170,-5,-170,5", "bbox=170,-5,30,5"};
    for (int i = 0; i < 2; i++) {
        Bytes file =
            cases_text("id,lon,lat\na,175,0\na,176,1\nb,-175,0\nb,-176,1\nc,20,0\nc,21,1\n");
        Content content = cases_read(queries[i], &file);
        assert_int_equal(strstr(content.summary.report, "1 of 3 lines have no point") != NULL,
                         i == 0);
        content_clear(&content);
        bytes_clear(&file);
    }
}

/* cases_read checks that the view is valid. */
static void any_values_give_a_valid_view(void **state) {
    (void)state;
    static const double values[] = {0,     5e-324,  1e-300,   1,         1 + 3e-16,
                                    1e15,  1.7e308, -1.7e308, -90,       90,
                                    85.06, -180,    180,      179.99999, 360};
    static const char *const queries[] = {"kind=plane",      "kind=plane&grid=1x4096",
                                          "kind=series",     "kind=series&y_scale=log",
                                          "kind=geographic", "kind=geographic&grid=4096x1"};
    uint64_t seed = 5;
    for (int round = 0; round < 3000; round++) {
        const char *query = queries[round % 6];
        double v[4];
        for (int i = 0; i < 4; i++)
            do
                v[i] = values[(int)(support_random(&seed) * 15)];
            while ((strstr(query, "geo") && fabs(v[i] - (i % 2 ? 0 : 90)) > (i % 2 ? 90 : 270)) ||
                   (strstr(query, "log") && v[i] <= 0));
        Bytes file = {0};
        bytes_format(&file, "[[%.17g,%.17g],[%.17g,%.17g]]", v[0], v[1], v[2], v[3]);
        Content content = cases_read(query, &file);
        assert_int_equal(content.lines.point_count, 2);
        content_clear(&content);
        bytes_clear(&file);
    }
}

static void parameters_take_dates_and_a_space_for_plus(void **state) {
    (void)state;
    Summary timed = {.kind = KIND_SERIES, .x_is_time = true}, map = {.kind = KIND_GEOGRAPHIC};
    Box box;
    Error error;
    double x;
    assert_ok(coordinates_parse_box("bbox", "2024-01-01, 0,2024-01-02T02:00 02:00,1e 3", &timed,
                                    &box, &error),
              error);
    expect_box(box, (Box){1704067200, 0, 1704153600, 1000}, 0);
    assert_ok(coordinates_parse_box("bbox", "100,0,470,10", &map, &box, &error), error);
    assert_false(coordinates_parse_box("rank_bbox", "0,86,10,89", &map, &box, &error));
    assert_non_null(strstr(error.message, "rank_bbox"));
    assert_ok(coordinates_parse_x("x", "1970-01-02", &timed, &x, &error), error);
    assert_true(x == 86400);
    assert_false(coordinates_parse_x("x", "1970-01-02", &map, &x, &error));
    assert_false(coordinates_parse_x("x", "01/02/2024", &timed, &x, &error));
}

int test_lines(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(order_breaks_and_gaps),
        cmocka_unit_test(positions_on_the_globe),
        cmocka_unit_test(bad_options_are_named),
        cmocka_unit_test(views_hold_the_data_and_grids_keep_its_shape),
        cmocka_unit_test(a_map_shows_the_narrowest_range_of_longitude),
        cmocka_unit_test(far_points_are_kept_outside_the_view),
        cmocka_unit_test(a_bbox_that_leaves_out_many_lines_gets_a_warning),
        cmocka_unit_test(any_values_give_a_valid_view),
        cmocka_unit_test(parameters_take_dates_and_a_space_for_plus),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
