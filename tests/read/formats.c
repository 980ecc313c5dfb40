/* JSON in its several shapes, and GPX. */
#include "tests/read/cases.h"

static void geojson(void **state) {
    (void)state;
    CHECK_CASES(
        {"", "{\"type\":\"LineString\",\"coordinates\":[[1,2],[3,4]]}", "geographic 1: 1,2 3,4",
         "\"format\":\"geojson\""},
        {"",
         "{\"features\":[{\"geometry\":{\"coordinates\":[[[1,2,9],[3,4,9]],[[5,6]]],\"type\":"
         "\"MultiLineString\"},\"id\":7,\"bbox\":[0,0,9,9],\"type\":\"Feature\"}],\"id\":\"all\"}",
         "geographic 7: 1,2 3,4 | 5,6", ""},
        {"",
         "{\"type\":\"MultiPolygon\",\"coordinates\":[[[[0,0],[1,0],[0,0]],[[2,2]]],[[[3,3]]]]}",
         "geographic 1: 0,0 1,0 0,0 | 2,2 | 3,3", ""},
        {"",
         "{\"type\":\"Feature\",\"geometry\":{\"geometries\":[{\"coordinates\":[[9,9]],\"type\":"
         "\"MultiPoint\"},{\"type\":\"LineString\",\"coordinates\":[[1,2],[3,4]]},{\"type\":"
         "\"Point\",\"coordinates\":[8,8]},{\"type\":\"LineString\",\"coordinates\":[[1,2],[3,4]]}]"
         "}}",
         "geographic 1: 1,2 3,4 | 1,2 3,4", "\"not_a_line\":2"},
        {"",
         "{\"type\":\"Feature\",\"geometry\":null}\n"
         "{\"type\":\"Feature\",\"geometry\":{\"coordinates\":[[9,9]],\"type\":\"MultiPoint\"}}\n"
         "\036"
         "{\"type\":\"Feature\",\"properties\":{\"type\":\"Point\",\"coordinates\":[[7,7]]},"
         "\"geometry\":{\"type\":\"LineString\",\"coordinates\":[[1,2],[3,4]]}}\n",
         "geographic 3: 1,2 3,4", "\"not_a_line\":2"},
        {"id=n&group=K",
         "[{\"type\":\"Feature\",\"id\":1,\"properties\":{\"n\":\"a\",\"k\":5},\"geometry\":{"
         "\"type\":\"LineString\",\"coordinates\":[[1,2],[3,4]]}},{\"type\":\"Feature\","
         "\"geometry\":{\"type\":\"LineString\",\"coordinates\":[[1,2],[3,4]]},\"properties\":{"
         "\"n\":\"a\"}}]",
         "geographic a(5): 1,2 3,4; a#2((none)): 1,2 3,4", ""},
        {"",
         "{\"features\":[{\"attributes\":{\"id\":\"e\"},\"geometry\":{\"paths\":[[[1,2],[3,4]]]}}]"
         "}",
         "geographic e: 1,2 3,4", ""},
        {"", "{\"type\":\"LineString\",\"coordinates\":[[5e5,4e6]]}", "plane 1: 500000,4000000",
         "not degrees"},
        {"layout=long",
         "[{\"type\":\"Feature\",\"properties\":{\"id\":\"a\",\"t\":2},\"geometry\":{\"type\":"
         "\"Point\",\"coordinates\":[1,2]}},{\"type\":\"Feature\",\"properties\":{\"id\":\"a\","
         "\"t\":1},\"geometry\":{\"type\":\"Point\",\"coordinates\":[3,4]}}]",
         "geographic a: 3,4 1,2", ""},
        {"", "{\"type\":\"Feature\",\"geometry\":{\"type\":\"Point\",\"coordinates\":[1,2]}}",
         "422 layout=long", ""},
        {"id=name", "{\"type\":\"LineString\",\"coordinates\":[[1,2],[3,4]]}",
         "400 id must name a property", ""},
        {"x=1", "{\"type\":\"LineString\",\"coordinates\":[[1,2],[3,4]]}", "400 x does not apply",
         ""},
        {"", "{\"type\":\"LineString\",\"coordinates\":[[1,2],[3]]}", "422 not a pair", ""},
        {"", "{\"type\":\"LineString\",\"coordinates\":[[1,2],3,4]}", "422 lone value", ""},
        {"", "{\"type\":\"LineString\",\"coordinates\":[[1,\"north\"]]}", "422 \"north\"", ""},
        {"", "{\"type\":\"FeatureCollection\",\"features\":[]}", "422 no lines", ""},
        {"", "{\"type\":\"Topology\",\"arcs\":[]}", "422 TopoJSON", ""});
}

static void lists_of_lines(void **state) {
    (void)state;
    CHECK_CASES(
        {"",
         "{\"lines\":[{\"id\":\"a\",\"points\":[[0,1],[1,2]]},{\"points\":[[0,3]],\"id\":"
         "12345678901234567890}]}",
         "series a: 0,1 1,2; 12345678901234567890: 0,3", ""},
        {"", "[{\"name\":\"\\u00e9\\n\",\"points\":[[0,0],[2,0],[1,1]]},{\"points\":[]}]",
         "plane é\n: 0,0 2,0 1,1", "\"empty_line\":1"},
        {"", "[[[0,1],[1,2]],[[0,3],[1,4]]]", "series 1: 0,1 1,2; 2: 0,3 1,4", ""},
        {"", "{\"lines\":[[[0,1],[1,2]]]}", "series 1: 0,1 1,2", ""},
        {"", "[[0,1],[1,2]]\n[[0,3]]", "series 1: 0,1 1,2; 2: 0,3", ""},
        {"",
         "[{\"id\":\"NaN "
         "-Infinity\",\"points\":[null,[0,1],[1,null],[2,2],null,[3,3],[4,NaN],[5,-Infinity],[6,"
         "\"7\"]]}]",
         "series NaN -Infinity: 0,1 | 2,2 | 3,3 | 6,7", ""},
        {"", "{\"series\":[{\"name\":\"a\",\"data\":[[\"2024-01-02\",1],[\"2024-01-01\",2]]}]}",
         "time a: 1704153600,1 1704067200,2", ""},
        {"", "[{\"id\":1,\"points\":[{\"time\":\"?\",\"lon\":1,\"lat\":2},{\"lat\":4,\"lon\":3}]}]",
         "geographic 1: 1,2 3,4", ""},
        {"", "[{\"points\":[[\"2024-01-02\",1],[5,2]]}]", "422 one way", ""},
        {"", "[[1,2,3],[4,5,6]]", "422 not a pair", ""}, {"", "[1,2]", "422 lone value", ""},
        {"", "[{\"id\":\"a\\u0000b\",\"points\":[[1,2]]}]", "422 NUL", ""},
        {"", "[{\"id\":\"a\\udc00\",\"points\":[[1,2]]}]", "422 broken character", ""},
        {"", "{\"name\":\"package\",\"version\":3,\"size\":4}", "422 no lines", ""},
        {"", "{}", "422 no lines", ""}, {"", "[]", "422 no lines", ""},
        {"", "[[0,1],[1,2]", "422 cut short", ""}, {"", "[[0,1]] \"a", "422 cut short", ""},
        {"", "```json\n[[0,1]]\n```", "422 code fences", ""},
        {"", "// note\n[[0,1]]", "422 comments", ""},
        {"", "{\"data\":[{\"x\":1,\"y\":2},{\"x\":2,\"y\":2}]}\n{\"data\":[{\"x\":1,\"y\":3}]}",
         "series 1: 1,2 2,2; 2: 1,3", ""},
        {"", "[[0,1],]", "422 malformed at byte", ""});
}

static void records_and_prometheus(void **state) {
    (void)state;
    CHECK_CASES(
        {"",
         "[{\"id\":\"007\",\"t\":2,\"x\":1,\"y\":2},{\"y\":4,\"x\":3,\"t\":1,\"id\":\"007\","
         "\"tags\":[{\"a\":1}]}]",
         "series 007: 3,4 1,2", ""},
        {"",
         "{\"mmsi\":1,\"pos\":{\"lon\":1,\"lat\":2}}\n"
         "\n"
         "{\"mmsi\":1,\"pos\":{\"lon\":3,\"lat\":null}}\n"
         "{\"mmsi\":1,\"pos\":{\"lon\":5,\"lat\":6}}",
         "geographic 1: 1,2 | 5,6", "\"x\":\"pos.lon\""},
        {"",
         "{\"count\":2,\"data\":[{\"date\":\"2024-01-01\",\"a\":1,\"b\":2},{\"date\":\"2024-01-"
         "02\",\"b\":4}]}",
         "time a: 1704067200,1; b: 1704067200,2 1704153600,4", ""},
        {"", "[{\"id\":\"a\",\"geometry\":\"LINESTRING (1 2, 3 4)\"}]", "geographic a: 1,2 3,4",
         ""},
        {"", "[{\"x\":1,\"y\":2},{\"x\":2,\"y\":3},{\"x\":3,\"y\":true}]", "422 Record 3", ""},
        {"",
         "{\"status\":\"success\",\"data\":{\"resultType\":\"matrix\",\"result\":[{\"metric\":{\"__"
         "name__\":\"up\",\"job\":\"a\\\"b\",\"id\":\"7\"},\"values\":[[10.5,\"1\"],[11,\"NaN\"],["
         "12,\"+Inf\"],[13,\"2e3\"]]},{\"metric\":{},\"values\":[[10,\"0\"]]}]}}",
         "time up{job=\"a\\\"b\",id=\"7\"}: 10.5,1 | 13,2000; {}: 10,0",
         "\"format\":\"prometheus\""},
        {"id=pod&group=job",
         "{\"data\":{\"result\":[{\"values\":[[1,\"2\"]],\"metric\":{\"job\":\"j\",\"pod\":\"p\"}}]"
         "}}",
         "time p(j): 1,2", ""},
        {"", "{\"data\":{\"resultType\":\"vector\",\"result\":[]}}", "422 query_range", ""},
        {"", "{\"status\":\"error\",\"errorType\":\"bad_data\"}", "422 error from Prometheus", ""});
}

static void gpx(void **state) {
    (void)state;
    CHECK_CASES(
        {"",
         "<gpx><wpt lat='9' lon='9'/><trk><name> A &amp; B </name><trkseg><trkpt lat='2' "
         "lon='1'/><trkpt lat='4' lon='3'/></trkseg><trkseg><trkpt lat='6' "
         "lon='5'/></trkseg></trk><rte><rtept lat='8' "
         "lon='7'><name>stop</name></rtept></rte></gpx>",
         "geographic A & B: 1,2 3,4 | 5,6; 2: 7,8", "\"not_a_line\":1"},
        {"",
         "\n"
         "<?xml version='1.0'?><g:gpx xmlns:g='u'><g:rte><g:rtept lat='2,5' "
         "lon='1'><extensions><rtept lat='9' lon='9'/></extensions></g:rtept></g:rte></g:gpx>",
         "geographic 1: 1,2.5", ""},
        {"",
         "<?xml version='1.0' encoding='windows-1251'?><gpx><rte><name>\304\340</name><rtept "
         "lat='2' lon='1'/></rte></gpx>",
         "geographic Да: 1,2", ""},
        {"",
         "<gpx><trk><name>a</name><type>run</type><trkseg><trkpt lat='2' "
         "lon='1'><time>2024-01-01T00:30:00Z</time></trkpt><trkpt lat='4' "
         "lon='3'><time>2024-01-01T00:00:00Z</time></trkpt><trkpt lat='6' "
         "lon='5'><time>2024-01-01T00:10:00Z</time></trkpt></trkseg></trk></gpx>",
         "geographic a: 1,2 3,4 5,6", ""},
        {"gap=60&group=type",
         "<gpx><trk><name>a</name><type>run</type><trkseg><trkpt lat='2' "
         "lon='1'><time>2024-01-01T00:30:00Z</time></trkpt><trkpt lat='4' "
         "lon='3'><time>2024-01-01T00:00:00Z</time></trkpt><trkpt lat='6' "
         "lon='5'><time>2024-01-01T00:10:00Z</time></trkpt></trkseg></trk></gpx>",
         "geographic a(run): 1,2 3,4; a#2(run): 5,6", ""},
        {"gap=60", "<gpx><rte><rtept lat='2' lon='1'/></rte></gpx>", "400 gap needs times", ""},
        {"x=lon",
         "<gpx><trk><name>a</name><type>run</type><trkseg><trkpt lat='2' "
         "lon='1'><time>2024-01-01T00:30:00Z</time></trkpt><trkpt lat='4' "
         "lon='3'><time>2024-01-01T00:00:00Z</time></trkpt><trkpt lat='6' "
         "lon='5'><time>2024-01-01T00:10:00Z</time></trkpt></trkseg></trk></gpx>",
         "400 x does not apply", ""},
        {"", "<gpx><rte><rtept lat='north' lon='1'/></rte></gpx>", "422 lat=\"north\"", ""},
        {"", "<gpx><wpt lat='2' lon='1'/></gpx>", "422 no track", ""},
        {"", "<gpx><rte><rtept lat='2' lon='1'/></rte>", "422 cut short", ""},
        {"", "<gpx><rte></gpx>", "422 malformed", ""}, {"", "<kml></kml>", "422 ogr2ogr", ""},
        {"", "<!DOCTYPE html><html>", "422 web page", ""},
        {"", "<!DOCTYPE gpx [<!ENTITY a 'aa'><!ENTITY b '&a;&a;'>]><gpx>&b;</gpx>", "422 entities",
         ""},
        {"", "<!DOCTYPE gpx [<!ENTITY a SYSTEM 'absent.txt'>]><gpx>&a;</gpx>", "422 entities", ""},
        {"", "<!DOCTYPE gpx SYSTEM 'absent.dtd'><gpx><rte><rtept lat='2' lon='1'/></rte></gpx>",
         "geographic 1: 1,2", ""});
}

int test_formats(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(geojson),
        cmocka_unit_test(lists_of_lines),
        cmocka_unit_test(records_and_prometheus),
        cmocka_unit_test(gpx),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
