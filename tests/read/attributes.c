/* The option keep, in each reader. */
#include "tests/read/cases.h"

#include <string.h>

#define FEATURE(id, properties)                                                                    \
    "{\"type\":\"Feature\",\"id\":\"" id "\",\"properties\":{" properties "},"                     \
    "\"geometry\":{\"type\":\"LineString\",\"coordinates\":[[0,0],[1,1]]}}\n"

static void tables_keep_the_columns_that_are_asked_for(void **state) {
    (void)state;
    static const char SHIPS[] = "id,lon,lat,type,size,speed,blank\n"
                                "a,0,0,,3,1,\nb,5,5,yacht,NA,1,\na,1,1,tug,3,2,\nb,6,6,yacht,,2,\n";
    CHECK_KEPT(
        {"", SHIPS, "geographic a: 0,0 1,1; b: 5,5 6,6", ""},
        {"keep=all", SHIPS,
         "geographic a{type='tug' size=3}: 0,0 1,1; b{type='yacht' size=?}: 5,5 6,6", ""},
        {"keep=speed, 4,speed", SHIPS,
         "geographic a{speed=1 type='tug'}: 0,0 1,1; b{speed=1 type='yacht'}: 5,5 6,6",
         "changes along 2 of the lines"},
        {"keep=blank", SHIPS, "geographic a{blank=?}: 0,0 1,1; b{blank=?}: 5,5 6,6", ""},
        {"keep=colour", SHIPS, "400 colour", ""},
        {"keep=all", "id,lon,lat\na,0,0\na,1,1\n", "geographic a: 0,0 1,1", "nothing to keep"},
        {"keep=a,b", "id,lon,lat,\"a,b\"\na,0,0,7\na,1,1,7\n", "geographic a{a,b=7}: 0,0 1,1", ""},
        {"keep=all&id=id", "id,lon,lat,n,n,\na,0,0,1,2,3\n",
         "geographic a{n=1 column_5=2 column_6=3}: 0,0", ""},
        {"keep=all&id=id", "id,lon,lat,column_5,\na,0,0,1,2\n",
         "geographic a{column_5=1 column_5_2=2}: 0,0", ""},
        {"keep=all&gap=10", "id,time,lon,lat,type\na,0,0,0,\na,1,1,1,\na,50,2,2,tug\n",
         "geographic a{type='tug'}: 0,0@0 1,1@1; a#2{type='tug'}: 2,2@50", ""},
        {"keep=all", "id,lon,lat,type\ngone,,,yacht\na,0,0,tug\na,1,1,tug\n",
         "geographic a{type='tug'}: 0,0 1,1", ""});
}

static void every_layout_keeps_or_says_why_not(void **state) {
    (void)state;
    CHECK_KEPT(
        {"keep=all&id=country", "country,region,2020,2021\nChad,Africa,1,2\nPeru,America,3,4\n",
         "series Chad{region='Africa'}: 2020,1 2021,2; Peru{region='America'}: 2020,3 2021,4", ""},
        {"keep=all", "id,shape,lanes\na,\"LINESTRING (0 0, 1 1)\",2\n",
         "geographic a{lanes=2}: 0,0 1,1", ""},
        {"keep=all", "id,start_lat,start_lon,end_lat,end_lon,fare\na,0,1,2,3,9.5\n",
         "geographic a{fare=9.5}: 1,0 3,2", ""},
        {"keep=north", "step,north,south\n0,1,2\n1,3,4\n", "400 keep", ""},
        {"keep=all", "step,north,south\n0,1,2\n1,3,4\n", "series north: 0,1 1,3; south: 0,2 1,4",
         "nothing to keep"},
        {"keep=all",
         "[{\"id\":\"a\",\"lon\":0,\"lat\":0,\"ship\":{\"type\":\"tug\"}},"
         "{\"id\":\"a\",\"lon\":1,\"lat\":1,\"on\":true}]",
         "geographic a{ship.type='tug' on='true'}: 0,0 1,1", ""});
}

static void json_gpx_and_prometheus_keep_theirs(void **state) {
    (void)state;
    static const char FEATURES[] =
        FEATURE("a", "\"type\":\"tug\",\"size\":null") FEATURE("b", "\"size\":2,\"list\":[1,2]");
    static const char GPX[] = "<gpx><trk><name>a</name><type>run</type><trkseg>"
                              "<trkpt lat=\"1\" lon=\"2\"><type>stop</type></trkpt></trkseg></trk>"
                              "<rte><name>b</name><rtept lat=\"3\" lon=\"4\"/></rte></gpx>";
    static const char LABELS[] = "{\"data\":{\"resultType\":\"matrix\",\"result\":[{\"metric\":"
                                 "{\"job\":\"web\",\"cpu\":\"0\"},\"values\":[[60,\"1\"]]}]}}";
    CHECK_KEPT({"keep=all", FEATURES,
                "geographic a{type='tug' size=?}: 0,0 1,1; b{type=? size=2}: 0,0 1,1", ""},
               {"keep=all&layout=long",
                "{\"properties\":{\"id\":\"a\",\"type\":\"tug\"},\"type\":\"Feature\","
                "\"geometry\":{\"type\":\"Point\",\"coordinates\":[1,2]}}",
                "geographic a{type='tug'}: 1,2", ""},
               {"keep=size", FEATURES, "geographic a{size=?}: 0,0 1,1; b{size=2}: 0,0 1,1", ""},
               {"keep=size,colour", FEATURES, "400 colour", ""},
               {"keep=all&kind=plane",
                "{\"lines\":[{\"id\":\"a\",\"site\":\"x\",\"points\":[[0,0],[1,1]]}]}",
                "plane a{site='x'}: 0,0 1,1", ""},
               {"keep=all&id=name", GPX,
                "geographic a{name='a' type='run'}: 2,1; b{name='b' type=?}: 4,3", ""},
               {"keep=TYPE&id=name", GPX, "geographic a{type='run'}: 2,1; b{type=?}: 4,3", ""},
               {"keep=desc", GPX, "400 name and type", ""},
               {"keep=all&id=job", LABELS, "time web{job='web' cpu=0}: 60,1", ""},
               {"keep=cpu&id=job", LABELS, "time web{cpu=0}: 60,1", ""});
}

/* Two lines of one point, with these cells, and the values that they must get. */
#define TYPED(query, first, second, a, b)                                                          \
    {                                                                                              \
        "id=id&time=none&keep=all" query, "id,lon,lat,k\na,0,0," first "\nb,1,1," second "\n",     \
            "geographic a{k=" a "}: 0,0; b{k=" b "}: 1,1", ""                                      \
    }

static void the_type_is_that_of_all_the_values(void **state) {
    (void)state;
    CHECK_KEPT(TYPED("", "1e3", "-0.5", "1000", "-0.5"), TYPED("", "0", "N/A", "0", "?"),
               TYPED("", "\"1,234.5\"", "$2", "1234.5", "2"), TYPED("", "1", "two", "'1'", "'two'"),
               TYPED("", "\"1,234\"", "0.5", "1234", "0.5"),
               TYPED("", "007", "12", "'007'", "'12'"),
               TYPED("", "1234567890123456789", "1", "'1234567890123456789'", "'1'"),
               TYPED("", "4e1234", "400123", "'4e1234'", "'400123'"),
               TYPED("", "1970-01-02", "1970-01-01T01:00:00+01:00", "@86400", "@0"),
               TYPED("", "02/01/1970", "01/13/1970", "@2678400", "@1036800"),
               TYPED("", "02/01/1970", "03/01/1970", "'02/01/1970'", "'03/01/1970'"),
               TYPED("&dayfirst=true", "02/01/1970", "03/01/1970", "@86400", "@172800"),
               TYPED("", "12:30", "13:00", "'12:30'", "'13:00'"),
               TYPED("", "1970-01-02", "never", "'1970-01-02'", "'never'"));
}

static void a_mark_for_no_number_may_be_a_text(void **state) {
    (void)state;
    CHECK_KEPT(TYPED("", "M", "F", "'M'", "'F'"), TYPED("", "M", "M", "'M'", "'M'"),
               TYPED("", "M", "3.5", "?", "3.5"), TYPED("", "ND", "TX", "'ND'", "'TX'"),
               TYPED("", "NA", "MM", "'NA'", "'MM'"), TYPED("", "NA", "tug", "?", "'tug'"),
               TYPED("", "INF", "NAN", "'INF'", "'NAN'"), TYPED("", "inf", "2", "?", "2"),
               TYPED("", "Nat", "Missing", "'Nat'", "'Missing'"),
               TYPED("", "NaN", "tug", "?", "'tug'"), TYPED("", "--", "tug", "?", "'tug'"),
               TYPED("", "NaT", "1970-01-01", "@?", "@0"),
               {"keep=all", "id,lon,lat,k\na,0,0,NA\na,1,1,M\nb,2,2,F\nb,3,3,F\n",
                "geographic a{k='M'}: 0,0 1,1; b{k='F'}: 2,2 3,3", ""});
}

static void a_text_is_stored_once(void **state) {
    (void)state;
    Bytes file = cases_text("id,lon,lat,from,to\n");
    for (int i = 0; i < 500; i++)
        bytes_format(&file, "v%d,0,0,port %d,port %d\n", i, i % 3, i % 5);
    Content content = cases_read("id=id&keep=from,to", &file);
    assert_int_equal(content.attributes.texts.count, 5);
    content_clear(&content);
    bytes_clear(&file);
}

static void a_long_text_is_cut_and_too_many_attributes_are_refused(void **state) {
    (void)state;
    Bytes file = cases_text("id,lon,lat,note\na,0,0,x");
    cases_repeat(&file, "é", 3000);
    Content content = cases_read("id=id&keep=all", &file);
    assert_int_equal(strlen(names_at(&content.attributes.texts, 0)), 4095);
    assert_non_null(strstr(content.summary.report, "were cut"));
    content_clear(&content);
    bytes_clear(&file);
    for (int count = 256; count <= 257; count++) {
        file = cases_text("{\"id\":\"a\",\"points\":[[0,0]]");
        for (int i = 0; i < count; i++)
            bytes_format(&file, ",\"k%d\":1", i);
        bytes_text(&file, "}");
        cases_check_bytes("keep=all&kind=plane", &file,
                          count == 256 ? "plane a: 0,0" : "413 limit of 256", "k255");
    }
}

int test_attributes(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(tables_keep_the_columns_that_are_asked_for),
        cmocka_unit_test(every_layout_keeps_or_says_why_not),
        cmocka_unit_test(json_gpx_and_prometheus_keep_theirs),
        cmocka_unit_test(the_type_is_that_of_all_the_values),
        cmocka_unit_test(a_mark_for_no_number_may_be_a_text),
        cmocka_unit_test(a_text_is_stored_once),
        cmocka_unit_test(a_long_text_is_cut_and_too_many_attributes_are_refused),
    };
    return cmocka_run_group_tests_name("attributes", tests, NULL, NULL);
}
