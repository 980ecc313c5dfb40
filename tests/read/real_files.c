/* Files as their producers saved them. These tests are skipped where the files are absent. */
#include "tests/read/cases.h"

#include <jansson.h>
#include <stdio.h>

static Content read_real(const char *folder, const char *name, const char *query) {
    char path[256];
    snprintf(path, sizeof path, "data/%s/%s", folder, name);
    Bytes file = support_read_file(support_shared_path(path));
    Content content = cases_read(query, &file);
    bytes_clear(&file);
    return content;
}

static void each_format_gives_its_lines_points_and_bounds(void **state) {
    (void)state;
    json_t *files = json_load_file(support_shared_path("data/formats/expected.json"), 0, NULL),
           *file;
    const char *name, *query;
    assert_true(json_object_size(files) > 0);
    json_object_foreach(files, name, file) {
        int lines, points;
        Box box;
        assert_int_equal(json_unpack(file, "{s:s, s:i, s:i, s:[FFFF]}", "query", &query, "lines",
                                     &lines, "points", &points, "bounds", &box.x0, &box.y0, &box.x1,
                                     &box.y1),
                         0);
        Content content = read_real("formats", name, query);
        Summary got = content.summary;
        assert_that((int)got.line_count == lines && (int)got.point_count == points &&
                        got.bounds.x0 == box.x0 && got.bounds.y0 == box.y0 &&
                        got.bounds.x1 == box.x1 && got.bounds.y1 == box.y1,
                    "%s has %u lines and %u points: %s", name, got.line_count,
                    content.lines.point_count, got.report);
        content_clear(&content);
    }
    json_decref(files);
}

static void a_route_is_the_same_as_gpx_and_as_geojson(void **state) {
    (void)state;
    Content gpx = read_real("formats", "route_two_tracks.gpx", "id=none");
    Content geojson = read_real("formats", "made_route_3d.geojson", "");
    assert_true(rules_same_lines(&gpx, &geojson));
    content_clear(&gpx);
    content_clear(&geojson);
}

static void the_corpus_needs_no_options(void **state) {
    (void)state;
    static const struct {
        const char *name;
        Kind kind;
        uint32_t lines, points;
    } files[] = {{"hurricanes_hurdat2.csv.gz", KIND_GEOGRAPHIC, 3233, 86769},
                 {"ais_brittany.csv.gz", KIND_GEOGRAPHIC, 1349, 1292310},
                 {"flights_switzerland.csv.gz", KIND_GEOGRAPHIC, 1244, 139098},
                 {"stocks_us_weekly.csv.gz", KIND_SERIES, 7056, 647832},
                 {"temperature_weekly.csv.gz", KIND_SERIES, 5669, 293984}};
    for (size_t i = 0; i < sizeof files / sizeof *files; i++) {
        Content content = read_real("corpus", files[i].name, "");
        assert_int_equal(content.summary.kind, files[i].kind);
        assert_int_equal(content.lines.count, files[i].lines);
        assert_int_equal(content.lines.point_count, files[i].points);
        content_clear(&content);
    }
}

int test_real_files(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_format_gives_its_lines_points_and_bounds),
        cmocka_unit_test(a_route_is_the_same_as_gpx_and_as_geojson),
        cmocka_unit_test(the_corpus_needs_no_options),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
