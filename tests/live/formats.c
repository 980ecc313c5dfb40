/* Batches in each format and layout. */
#include "tests/live/common.h"

#include <stdio.h>
#include <string.h>

/* A file, a batch, and the one file that has the rows of both. */
typedef struct {
    const char *options, *first, *batch, *whole;
} Case;

#define TABLE(options, head, first, batch)                                                         \
    { options, head first, head batch, head first batch }
#define FEATURE(id, points)                                                                        \
    "{\"type\":\"Feature\"," id "\"geometry\":{\"type\":\"LineString\",\"coordinates\":[" points   \
    "]}}\n"
#define GPX(segments) "<gpx><trk><name>ride</name><trkseg>" segments "</trkseg></trk></gpx>"
#define FIX(lon, minute)                                                                           \
    "<trkpt lat='47' lon='" lon "'><time>2024-01-31T12:0" minute ":00Z</time></trkpt>"
#define METRIC(job, values)                                                                        \
    "{\"status\":\"success\",\"data\":{\"resultType\":\"matrix\",\"result\":[{\"metric\":{\"__"    \
    "name__\":\"up\",\"job\":\"" job "\"},\"values\":[" values "]}]}}"
#define SAMPLE(second) "[17000000" second ",\"" second "\"]"

static const Case CASES[] = {
    /* One row could be read in many ways, and is read as the first file was. */
    TABLE("", "sensor,t,reading\n", "7,1,5\n7,2,6\n7,3,5\n8,1,1\n8,2,2\n8,3,1\n", "8,4,3\n"),
    TABLE("", "station,variable,date,value\n",
          "s,rain,2024-01-01,1\ns,wind,2024-01-01,9\nt,rain,2024-01-01,3\nt,wind,2024-01-01,8\ns,"
          "rain,2024-01-02,2\ns,wind,2024-01-02,7\nt,rain,2024-01-02,2\nt,wind,2024-01-02,7\n",
          "s,wind,2024-01-03,5\n"),
    TABLE("", "id;Datum;Wert\n", "a;31.01.2024;1,5\na;01.02.2024;2,25\n", "a;02.03.2024;1,234\n"),
    TABLE("", "id,year,month,day,value\n", "a,2024,1,30,1\na,2024,1,31,2\n", "a,2024,2,1,3\n"),
    TABLE("", "id,date,time,lon,lat\n", "a,2024-01-31,12:00,4,52\na,2024-01-31,13:00,5,52\n",
          "a,2024-02-01,01:00,6,53\n"),
    /* As a date, this time would be noon on 1 February 1712. */
    TABLE("", "id,date,value\n", "a,1712020000,1\na,1712020099,2\n", "a,1712020112,3\n"),
    TABLE("id=1&x=2&y=3", "", "a,1700000000,1\na,1700000060,2\nb,1700000000,3\n",
          "b,1700000060,4\n"),
    TABLE("x=none&y=level", "id,level\n", "a,1\na,2\nb,5\n", "a,3\nb,\nb,6\n"),
    TABLE("y_scale=log", "id,t,value\n", "a,1,1\na,2,10\n", "a,3,0\na,4,100\n"),
    TABLE("keep=all", "mmsi,time,lon,lat,speed,flag\n",
          "1,1,4,52,3,NL\n1,2,5,52,4,NL\n2,1,4,51,5,BE\n2,2,4,50,6,BE\n",
          "1,3,181,91,9,NL\n3,3,6,50,7,FR\n"),
    TABLE("", "id,x,y\n", "a,0,0\na,2,1\na,1,2\n", "a,0,0\nb,1,1\nb,1,1\n"),
    TABLE("", "time,value\n", "1700000000,1\n1700000060,2\n", "1700000120,3\n"),
    TABLE("", "date,north,south\n", "2024-01-29,3.5,9.1\n2024-01-30,4,8.7\n",
          "2024-01-31,,8\n2024-02-01,5,7\n"),
    TABLE("", "id,shape\n", "a,\"LINESTRING (8 47, 9 48)\"\n", "b,\"LINESTRING (6 46, 7 47)\"\n"),
    TABLE("", "start_lon,start_lat,end_lon,end_lat\n", "1,2,3,4\n2,3,4,5\n", "5,6,7,8\n"),
    {"", "country,2020,2021\nChad,52,53\nPeru,73,72\n", "country,2022\nPeru,74\n",
     "country,2020,2021,2022\nChad,52,53,\nPeru,73,72,74\n"},
    TABLE("", "", FEATURE("", "[1,2],[3,4]"), FEATURE("", "[5,6],[7,8]")),
    {"", FEATURE("\"id\":\"a\",", "[1,2],[3,4]"), FEATURE("\"id\":\"a\",", "[3,4],[7,8]"),
     FEATURE("\"id\":\"a\",", "[1,2],[3,4],[3,4],[7,8]")},
    {"", GPX(FIX("8.1", "1") FIX("8.3", "3")),
     GPX(FIX("8.2", "2") FIX("8.4", "4") "</trkseg><trkseg>" FIX("8.5", "5")),
     GPX(FIX("8.1", "1") FIX("8.2", "2") FIX("8.3", "3")
             FIX("8.4", "4") "</trkseg><trkseg>" FIX("8.5", "5"))},
    {"keep=all", METRIC("a", SAMPLE("10") "," SAMPLE("20")),
     METRIC("a", SAMPLE("20") "," SAMPLE("30") "," SAMPLE("60")),
     METRIC("a", SAMPLE("10") "," SAMPLE("20") "," SAMPLE("30") "," SAMPLE("60"))},
    TABLE("", "id,time,lon,lat\n,,degrees_east,degrees_north\n",
          "a,2024-01-31T12:00:00Z,4,52\na,2024-01-31T13:00:00Z,5,52\na,2024-01-31T14:00:00Z,5,"
          "53\nb,2024-01-31T14:00:00Z,7,53\n",
          "a,2024-02-01T01:00:00Z,6,53\n"),
    /* A quiet minute. */
    TABLE("", "host,time,cpu\n", "a,1,1\na,2,2\n", ""),
    {"", "host,time,cpu\na,1,1\na,2,2\n", "[]", "host,time,cpu\na,1,1\na,2,2\n"},
    TABLE("", "mmsi,time,lon,lat\n", "1,1,4,52\n1,2,5,52\n", "1,3,181,91\n"),
    TABLE("", "mmsi,time,lon,lat\n", "1,1,4,52\n1,2,5,52\n", "1,3,,\n"),
    /* A decimal comma goes with its separator. */
    {"", "id;t;value\na;1;1,5\na;2;2,25\n", "id,t,value\na,3,1.234\n",
     "id,t,value\na,1,1.5\na,2,2.25\na,3,1.234\n"},
    /* A batch need not have the format of the first file. */
    {"", "host,time,cpu\na,1700000000,1\n",
     "{\"lines\":[{\"id\":\"a\",\"points\":[[1700000060000,null],[1700000120000,2]]}]}",
     "host,time,cpu\na,1700000000,1\na,1700000060,\na,1700000120,2\n"},
    {"", GPX(FIX("8.1", "1")), "name,time,lon,lat\nride,2024-01-31T12:02:00Z,8.2,47\n",
     GPX(FIX("8.1", "1") FIX("8.2", "2"))},
};

static void try_case(const Case *test, const char *method, size_t number) {
    char name[32], path[128];
    snprintf(name, sizeof name, "%s%zu", method, number);
    snprintf(path, sizeof path, "whole?grid=32x32&%s", test->options);
    upload(path, test->whole);
    snprintf(path, sizeof path, "%s%s?grid=32x32&%s", name, method[1] == 'O' ? "/points" : "",
             test->options);
    change(method, path, test->first, 201);
    snprintf(path, sizeof path, "%s/points", name);
    change("POST", path, test->batch, 200);
    assert_same_dataset(name, "whole");
}

static void a_batch_is_read_as_the_first_file_was(void **state) {
    (void)state;
    for (size_t i = 0; i < COUNT(CASES); i++) {
        try_case(&CASES[i], "PUT", i);
        try_case(&CASES[i], "POST", i);
    }
}

static void the_kind_follows_all_the_batches(void **state) {
    (void)state;
    change("POST", "turning/points", "id,time,x,y\na,1,0,0\n", 201);
    change("POST", "turning/points", "id,time,x,y\na,2,1,1\na,3,0,2\n", 200);
    upload("whole", "id,time,x,y\na,1,0,0\na,2,1,1\na,3,0,2\n");
    assert_same_dataset("turning", "whole");
}

static void one_time_is_enough_to_find_the_ids(void **state) {
    (void)state;
    change("POST", "minute/points",
           "server,metric,time,value\na,cpu,1700000000,1\na,mem,1700000000,2\nb,cpu,1700000000,"
           "3\nb,mem,1700000000,4\n",
           201);
    assert_true(fetch_number("lines", D "minute") == 4);
    json_t *answer =
        change_json("POST", "servers/points",
                    "server,time,cpu\na,1700000000,1.5\nb,1700000000,2.5\nc,1700000000,3.5\n", 201);
    assert_true(number_at(answer, "lines") == 3 &&
                json_array_size(member_at(answer, "batch.warnings")) > 0);
    json_decref(answer);
    answer = change_json("POST", "servers/points",
                         "server,time,cpu\na,1700000060,1\na,1700000060,2\n", 200);
    assert_non_null(strstr(text_at(answer, "batch.warnings.0"), "1 points were replaced"));
    json_decref(answer);
}

static void times_that_only_ordered_the_upload_order_a_batch_too(void **state) {
    (void)state;
    change("PUT", "ordered", "id,time,lon,lat\na,01/02/2024 10:00,4,52\na,01/02/2024 11:00,5,52\n",
           201);
    json_t *answer =
        change_json("POST", "ordered/points",
                    "id,time,lon,lat\na,01/02/2024 13:00,7,52\na,01/02/2024 12:00,6,53\n", 200);
    assert_non_null(strstr(text_at(answer, "batch.warnings.0"), "stored without times"));
    json_decref(answer);
    upload("whole", "id,lon,lat\na,4,52\na,5,52\na,6,53\na,7,52\n");
    assert_same_dataset("ordered", "whole");
}

static void options_may_be_repeated_in_other_words(void **state) {
    (void)state;
    change("POST", "worded/points?gap=1800&bbox=0,0,10,10", "id,t,value\na,1,1\na,2,2\n", 201);
    change("POST", "worded/points?gap=1.8e3&bbox=0,0,10.0,10&normalize=none&kind=series&radius=5",
           "id,t,value\na,3,1\n", 200);
}

static void a_wide_dataset_takes_a_long_batch_that_says_so(void **state) {
    (void)state;
    change("PUT", "wide", "date,north,south\n2024-01-01,1,2\n2024-01-02,3,4\n", 201);
    change("POST", "wide/points?layout=long&id=host&x=day&y=value",
           "host,day,value\nnorth,2024-01-03,5\n", 200);
    upload("whole", "date,north,south\n2024-01-01,1,2\n2024-01-02,3,4\n2024-01-03,5,\n");
    assert_same_dataset("wide", "whole");
}

static void a_batch_may_name_its_own_columns(void **state) {
    (void)state;
    change("POST", "renamed/points", "host,time,cpu\na,1700000000,1\n", 201);
    change("POST", "renamed/points?id=machine&x=at&y=load",
           "machine,at,load\na,2023-11-14T22:14:20Z,2\n", 200);
    upload("whole", "host,time,cpu\na,1700000000,1\na,1700000060,2\n");
    assert_same_dataset("renamed", "whole");
}

int run_format_tests(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_batch_is_read_as_the_first_file_was),
        cmocka_unit_test(the_kind_follows_all_the_batches),
        cmocka_unit_test(one_time_is_enough_to_find_the_ids),
        cmocka_unit_test(times_that_only_ordered_the_upload_order_a_batch_too),
        cmocka_unit_test(options_may_be_repeated_in_other_words),
        cmocka_unit_test(a_wide_dataset_takes_a_long_batch_that_says_so),
        cmocka_unit_test(a_batch_may_name_its_own_columns),
    };
    return cmocka_run_group_tests_name("formats", tests, NULL, NULL);
}
