/* The times that each reader keeps beside a track's points. */
#include "tests/read/cases.h"

#define FEATURE(properties, type, coordinates)                                                     \
    "{\"type\":\"Feature\",\"id\":\"a\",\"properties\":{" properties "},"                          \
    "\"geometry\":{\"type\":\"" type "\",\"coordinates\":" coordinates "}}\n"
#define LINE(properties) FEATURE(properties, "LineString", "[[0,0],[1,1]]")

static void tables_and_records_keep_their_time_column(void **state) {
    (void)state;
    CHECK_KEPT({"", "id,time,lon,lat\na,1970-01-02,1,1\nb,1970-01-03,5,5\na,1970-01-01,0,0\n",
                "geographic a: 0,0@0 1,1@86400; b: 5,5@172800", ""},
               {"", "id,timestamp,lon,lat\na,1700000000500,0,0\na,1700000001000,1,1\n",
                "geographic a: 0,0@1700000000.5 1,1@1700000001", ""},
               {"", "id,time,lon,lat\na,1,0,0\na,,9,9\na,2,,\na,3,1,1\n",
                "geographic a: 0,0@1 1,1@3", "missing_time"},
               {"time=none", "id,time,lon,lat\na,2,0,0\na,1,1,1\n", "geographic a: 0,0 1,1", ""},
               {"", "id,date,value\na,1970-01-01,5\na,1970-01-02,6\n", "time a: 0,5 86400,6", ""},
               {"",
                "{\"id\":\"a\",\"time\":\"1970-01-02\",\"lon\":1,\"lat\":1}\n"
                "{\"id\":\"a\",\"time\":\"1970-01-01\",\"lon\":0,\"lat\":0}\n",
                "geographic a: 0,0@0 1,1@86400", ""});
}

static void json_has_them_beside_or_within_its_points(void **state) {
    (void)state;
    CHECK_KEPT(
        {"", LINE("\"coordTimes\":[\"1970-01-01T00:01:00Z\",null]"), "geographic a: 0,0@60 1,1@?",
         ""},
        {"", LINE("\"timestamps\":[1700000001000,1700000000000]"),
         "geographic a: 0,0@1700000001 1,1@1700000000", ""},
        {"", LINE("") LINE("\"timestamps\":[1,2]") LINE(""),
         "geographic a: 0,0@? 1,1@?; a#2: 0,0@1 1,1@2; a#3: 0,0@? 1,1@?", ""},
        {"", FEATURE("\"coordTimes\":[[1,2],[3]]", "MultiLineString", "[[[0,0],[1,1]],[[2,2]]]"),
         "geographic a: 0,0@1 1,1@2 | 2,2@3", ""},
        {"", FEATURE("", "LineString", "[[0,0,9,1700000000],[1,1,9,1700000005]]"),
         "geographic a: 0,0@1700000000 1,1@1700000005", ""},
        {"kind=geographic", FEATURE("\"timestamps\":[1,2,3]", "LineString", "[[0,0],[0,91],[2,2]]"),
         "geographic a: 0,0@1 2,2@3", "off_globe"},
        {"kind=plane", "{\"id\":\"a\",\"points\":[[0,0],null,[1,1]],\"timestamps\":[1,3]}",
         "plane a: 0,0@1 | 1,1@3", ""},
        {"kind=plane", "{\"id\":\"a\",\"points\":[[0,0],null,[1,1]],\"timestamps\":[1,2,3]}",
         "plane a: 0,0 | 1,1", "more or fewer times"},
        {"",
         "{\"id\":\"a\",\"points\":[{\"lon\":0,\"lat\":0,\"time\":\"1970-01-02\"},{\"lon\":1,"
         "\"lat\":1}]}",
         "geographic a: 0,0@86400 1,1@?", ""});
}

#define POINT(degrees, time) "<trkpt lat=\"" degrees "\" lon=\"" degrees "\">" time "</trkpt>"
#define TRACK(points) "<gpx><trk><name>a</name><trkseg>" points "</trkseg></trk></gpx>"

static void gpx_has_one_in_each_point(void **state) {
    (void)state;
    CHECK_KEPT({"",
                TRACK(POINT("0", "") POINT("1", "<time>1970-01-01T02:00:00.5+01:00</time>")
                          POINT("2", "")),
                "geographic a: 0,0@? 1,1@3600.5 2,2@?", ""},
               {"", TRACK(POINT("0", "") POINT("1", "")), "geographic a: 0,0 1,1", ""});
}

static void times_that_cannot_be_read_give_a_warning_and_no_refusal(void **state) {
    (void)state;
    CHECK_KEPT(
        {"", LINE("\"coordTimes\":[1,2,3]"), "geographic a: 0,0 1,1", "more or fewer times"},
        {"", LINE("\"coordTimes\":[\"noon\",\"later\"]"), "geographic a: 0,0 1,1", "kept without"},
        {"", LINE("\"coordTimes\":[1,\"later\"]"), "geographic a: 0,0@1 1,1@?", "kept without"},
        {"", "{\"id\":\"a\",\"points\":[{\"lon\":0,\"lat\":0,\"time\":\"noon\"}]}",
         "geographic a: 0,0", "kept without"},
        {"", TRACK(POINT("0", "<time>noon</time>") POINT("1", "")), "geographic a: 0,0 1,1",
         "not ISO 8601"});
}

int test_times(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(tables_and_records_keep_their_time_column),
        cmocka_unit_test(json_has_them_beside_or_within_its_points),
        cmocka_unit_test(gpx_has_one_in_each_point),
        cmocka_unit_test(times_that_cannot_be_read_give_a_warning_and_no_refusal),
    };
    return cmocka_run_group_tests_name("times", tests, NULL, NULL);
}
