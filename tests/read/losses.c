/* Files of which a part could be lost or bent with no word of it. */
#include "tests/read/cases.h"

#include <string.h>

#define POINT "<trkpt lat='2' lon='1'/>"
#define MATRIX(series)                                                                             \
    "{\"status\":\"success\",\"data\":{\"resultType\":\"matrix\",\"result\":[" series "]}}"
#define SERIES(name, values) "{\"metric\":{\"__name__\":\"" name "\"},\"values\":[" values "]}"
#define HISTOGRAM                                                                                  \
    "{\"metric\":{\"job\":\"h\"},\"histograms\":[[0,{\"count\":\"1\",\"buckets\":[[0,\"1\",\"2\"," \
    "\"1\"]]}]]}"
#define QUIET "\"warnings\":[]"

static void the_last_letter_is_kept_in_any_encoding(void **state) {
    (void)state;
    CHECK_CASES({"encoding=windows-1258", "x,y,id\n0,1,ab\n1,2,ab", "series ab: 0,1 1,2", ""},
                {"encoding=windows-1255", "x,y,id\n0,1,\340\341\n1,2,\340\341",
                 "series \327\220\327\221: 0,1 1,2", ""},
                {"encoding=tcvn5712-1", "x,y,id\n0,1,ba\n1,2,ba", "series ba: 0,1 1,2", ""},
                {"encoding=ISO_8859-1:1987", "x,y,id\n0,1,\351", "series é: 0,1", ""},
                {"encoding=ANSI_X3.4-1968", "x,y\n0,1", "series 1: 0,1", ""},
                {"encoding=ascii//IGNORE", "x,y\n0,1", "400 not known", ""});
}

static void foreign_elements_are_no_part_of_gpx(void **state) {
    (void)state;
    CHECK_CASES(
        {"",
         "<gpx xmlns:e='e'><trk><name>ride</name><e:name>device7</e:name><trkseg>" POINT
         "</trkseg></trk></gpx>",
         "geographic ride: 1,2", ""},
        {"group=type",
         "<gpx><trk><name>a</name><name "
         "xmlns='e'>b</name><type>run</type><e:type>c</e:type><trkseg>" POINT
         "</trkseg></trk></gpx>",
         "geographic a(run): 1,2", ""},
        {"gap=9",
         "<gpx><e:wpt/><e:trk><trkseg>" POINT
         "</trkseg></e:trk><rte><e:rtept lat='9' lon='9'/><rtept lat='2' "
         "lon='1'><time>2024-01-01T00:00:00Z</time><e:time>soon</e:time></rtept></rte></gpx>",
         "geographic 1: 1,2", "\"skipped\":{}"},
        {"",
         "<gpx xmlns='u' xmlns:g='u'><g:trk><g:name>a</g:name><g:name "
         "xmlns:g='e'>b</g:name><g:trkseg xmlns=''>" POINT "</g:trkseg></g:trk></gpx>",
         "geographic a: 1,2", ""},
        {"",
         "<gpx xmlns='u'><trk xmlns='http://www.topografix.com/GPX/1/0'><trkseg>" POINT
         "</trkseg></trk></gpx>",
         "geographic 1: 1,2", ""});
}

static void an_outage_breaks_a_series_of_prometheus(void **state) {
    (void)state;
    CHECK_CASES(
        {"", MATRIX(SERIES("a", "[0,1],[15,2],[150,3],[165,4]") "," SERIES("b", "[15,5],[45,6]")),
         "time a: 0,1 15,2 | 150,3 165,4; b: 15,5 | 45,6", "1 of the series have no two samples"},
        /* A slower series has its own pace, and one that comes and goes has none. */
        {"", MATRIX(SERIES("a", "[0,1],[15,2]") "," SERIES("b", "[0,1],[60,2],[120,3],[240,4]")),
         "time a: 0,1 15,2; b: 0,1 60,2 120,3 | 240,4", "\"warnings\":[]"},
        {"", MATRIX(SERIES("a", "[0,1],[15,2]") "," SERIES("b", "[7,1],[607.1,2],[1207,3]")),
         "time a: 0,1 15,2; b: 7,1 607.1,2 1207,3", "\"warnings\":[]"},
        {"", MATRIX(SERIES("a", "[0,1],[15,2]") "," SERIES("b", "[0,1],[30,2],[150,3],[600,4]")),
         "time a: 0,1 15,2; b: 0,1 | 30,2 | 150,3 | 600,4", "drawn as dots"},
        {"", MATRIX(SERIES("a", "[0,1],[3600,2],[7200,3]")), "time a: 0,1 3600,2 7200,3", ""},
        /* Raw samples, at two paces. */
        {"",
         MATRIX(SERIES("a", "[0,1],[15.002,2],[30.001,3],[900,4]") "," SERIES("b", "[7,5],[67,6]")),
         "time a: 0,1 15.002,2 30.001,3 | 900,4; b: 7,5 67,6", ""},
        {"", MATRIX(""), "422 empty result", ""},
        {"", "{\"data\":{\"result\":[],\"resultType\":\"matrix\"}}", "422 empty result", ""},
        {"", MATRIX(HISTOGRAM "," HISTOGRAM), "422 only native histograms", ""},
        {"", MATRIX(HISTOGRAM "," HISTOGRAM "," SERIES("a", "[0,1]")), "time a: 0,1",
         "native histograms of 2 series"});
}

static void assert_warning(const char *file, const char *wanted, const char *unwanted) {
    Bytes text = cases_text(file);
    Content content = cases_read("", &text);
    const char *report = content.summary.report;
    assert_that(strstr(report, wanted) && !strstr(report, unwanted), "%s\n%s", file, report);
    content_clear(&content);
    bytes_clear(&text);
}

static void times_too_close_to_hold_are_named_as_such(void **state) {
    (void)state;
    assert_warning(
        "time,value\n1700000000000000001,1\n1700000000000000002,2\n1700000000000000003,3\n",
        "240 nanoseconds", "mixed");
    assert_warning("time,value\n2024-01-01T00:00:00.000000001Z,1\n2024-01-01T00:00:00.000000002Z,"
                   "2\n2024-01-01T00:00:00.000000003Z,3\n",
                   "240 nanoseconds", "mixed");
    assert_warning(
        "[[\"2024-01-01T00:00:00.000000001Z\",1],[\"2024-01-01T00:00:00.000000002Z\",2]]",
        "240 nanoseconds", "mixed");
    assert_warning("[[1700000000000000001,1],[1700000000000000002,2]]", "resolution of 256",
                   "mixed");
    assert_warning("time,value\n1700000000000000001,1\n1700000000000000001,2\n1700000001000000001,"
                   "3\n1700000001000000001,4\n",
                   "mixed", "resolution");
}

static void times_microseconds_apart_are_spread_over_the_view(void **state) {
    (void)state;
    Bytes text =
        cases_text("time,value\n1700000000000000,1\n1700000000000004,2\n1700000000000008,1\n");
    Content content = cases_read("", &text);
    Box view = content.summary.view, bounds = content.summary.bounds;
    assert_true(content.summary.x_is_time && bounds.x1 - bounds.x0 > (view.x1 - view.x0) / 5);
    content_clear(&content);
    bytes_clear(&text);
}

static void a_last_row_that_is_cut_gets_a_warning(void **state) {
    (void)state;
    static const char WHOLE[] = "id,x,y\nship,0,1.125\nship,1,2.250\nship,2,3.375\nship,3,4.500\n";
    size_t start = (size_t)(strstr(WHOLE, "ship,3") - WHOLE);
    for (size_t size = start; size < sizeof WHOLE; size++) {
        char file[sizeof WHOLE] = {0};
        memcpy(file, WHOLE, size);
        if (size > start && size < sizeof WHOLE - 2)
            assert_warning(file, "The last row, 5, is shorter", QUIET);
        else
            assert_warning(file, QUIET, "cut short");
    }
    assert_warning("x,y\n0,1.5\n1,2.5\n2,3.5\n3,4", QUIET, "cut short");
    assert_warning("x,y\n0,1.25\n1,2.25\n2,3.25\n3,NA", QUIET, "cut short");
    assert_warning("x,y\n0,1.25\n1,2.25\n2,3.25\nSource: a survey", QUIET, "cut short");
}

int test_losses(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_last_letter_is_kept_in_any_encoding),
        cmocka_unit_test(foreign_elements_are_no_part_of_gpx),
        cmocka_unit_test(an_outage_breaks_a_series_of_prometheus),
        cmocka_unit_test(times_too_close_to_hold_are_named_as_such),
        cmocka_unit_test(times_microseconds_apart_are_spread_over_the_view),
        cmocka_unit_test(a_last_row_that_is_cut_gets_a_warning),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
