/* Where the space that lines lie in has an edge: a box for ranking, and the antimeridian. */
#include "tests/api/fixture.h"

#include <stdlib.h>
#include <string.h>

/* Twenty level lines, and one that zigzags across them. `height` stretches them all. */
static void upload_bundle(const char *name, double height) {
    Bytes csv = {0};
    bytes_text(&csv, "id,x,y\n");
    for (int line = 0; line < 20; line++)
        bytes_format(&csv, "l%d,0,%g\nl%d,1000,%g\n", line, (0.49 + line / 1000.0) * height, line,
                     (0.49 + line / 1000.0) * height);
    for (int i = 0; i <= 40; i++)
        bytes_format(&csv, "zigzag,%d,%g\n", 25 * i, (i % 2 ? 0.9 : 0.1) * height);
    upload(name, csv.data);
    bytes_clear(&csv);
}

static void a_box_is_ranked_on_pixels_of_the_datasets_shape(void **state) {
    (void)state;
    upload_bundle("flat?kind=plane&bbox=0,0,1000,1&grid=1000x500", 1);
    upload_bundle("tall?kind=plane&bbox=0,0,1000,500&grid=1000x500", 500);
    json_t *flat = fetch_json(D "flat/ranking?rank_bbox=0,0,999,1");
    assert_string_equal(text_at(flat, "lines.0.id"), "zigzag");
    assert_near(number_at(flat, "lines.0.outlierness"),
                fetch_number("lines.0.outlierness", D "tall/ranking?rank_bbox=0,0,999,500"), 1e-3);
    json_decref(flat);
}

static void the_view_as_a_box_leaves_out_absent_lines(void **state) {
    (void)state;
    upload("partly" SQUARE(32), "id,x,y\na,1,1\na,30,30\nb,1,2\nb,30,29\nfar,90,90\nfar,99,99\n");
    double rankings = daemon_metric(api, "linelight_rankings_computed_total");
    assert_true(fetch_number("total", D "partly/ranking") == 3);
    assert_true(fetch_number("total", D "partly/ranking?rank_bbox=0,0,32,32") == 2);
    assert_true(daemon_metric(api, "linelight_rankings_computed_total") == rankings);
}

static void upload_line(const char *type, const char *coordinates) {
    char file[256];
    snprintf(file, sizeof file, "{\"type\":\"%s\",\"coordinates\":%s}", type, coordinates);
    upload("globe", file);
}

static void a_line_is_cut_at_the_antimeridian(void **state) {
    (void)state;
    static const char *const CASES[][2] = {
        {"[[170,0],[179,2],[181,4],[190,6]]",
         "[[[170,0],[179,2],[180,3]],[[-180,3],[-179,4],[-170,6]]]"},
        {"[[-179,0],[177,4],[-179,8]]",
         "[[[-179,0],[-180,1]],[[180,1],[177,4],[180,7]],[[-180,7],[-179,8]]]"},
        {"[[179,0],[180,1],[-179,2]]", "[[[179,0],[180,1]],[[-180,1],[-179,2]]]"},
        {"[[179,0],[-180,1],[178,2]]", "[[179,0],[180,1],[178,2]]"},
        {"[[180,0],[-179,1]]", "[[-180,0],[-179,1]]"},
        {"[[-180,20],[180,20]]", "[[-180,20],[180,20]]"},
        {"[[0,20],[360,30]]", "[[[0,20],[180,25]],[[-180,25],[0,30]]]"},
    };
    for (size_t i = 0; i < COUNT(CASES); i++) {
        upload_line("LineString", CASES[i][0]);
        char expected[256];
        snprintf(expected, sizeof expected, "{\"type\":\"%sLineString\",\"coordinates\":%s}",
                 CASES[i][1][2] == '[' ? "Multi" : "", CASES[i][1]);
        Reply reply = fetch(D "globe/line?id=1");
        assert_that(strstr(reply.body.data, expected), "%s: %s", CASES[i][0], reply.body.data);
        reply_clear(&reply);
    }
}

/* The columns of pixels that have ink. */
static int inked_columns(const char *route) {
    Image image = fetch_image(D "globe/%s", route);
    int columns = 0;
    for (int x = 0; x < image.width; x++)
        columns += ink_in(&image, x, 0, 1, image.height) > 0;
    free(image.pixels);
    return columns;
}

static void a_step_of_a_whole_turn_is_drawn_across_the_map(void **state) {
    (void)state;
    static const char *const CASES[][2] = {
        {"LineString", "[[-180,20],[180,20]]"},
        {"LineString", "[[180,20],[-180,40]]"},
        {"LineString", "[[0,20],[360,20]]"},
        {"Polygon", "[[[-180,-60],[180,-60],[180,60],[-180,60],[-180,-60]]]"},
    };
    for (size_t i = 0; i < COUNT(CASES); i++) {
        upload_line(CASES[i][0], CASES[i][1]);
        assert_int_equal(inked_columns("tiles/0/0/0.png"), 256);
        assert_int_equal(inked_columns("render.png?width=200"), 200);
        assert_true(fetch_number("view.0", D "globe") == -180);
    }
    upload_line("LineString", "[[179,20],[180,20],[-180,20],[-179,20]]");
    assert_in_range(inked_columns("tiles/0/0/0.png"), 2, 8);
}

static void a_step_of_a_whole_turn_has_the_length_of_its_parallel(void **state) {
    (void)state;
    upload_line("LineString", "[[-180,60],[180,60]]");
    assert_near(fetch_number("properties.length", D "globe/line?id=1"), 20015.1, 0.1);
    upload_line("LineString", "[[179,0],[180,0],[-180,0],[-179,0]]");
    assert_near(fetch_number("properties.length", D "globe/line?id=1"), 222.4, 0.1);
}

int run_window_tests(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_box_is_ranked_on_pixels_of_the_datasets_shape),
        cmocka_unit_test(the_view_as_a_box_leaves_out_absent_lines),
        cmocka_unit_test(a_line_is_cut_at_the_antimeridian),
        cmocka_unit_test(a_step_of_a_whole_turn_is_drawn_across_the_map),
        cmocka_unit_test(a_step_of_a_whole_turn_has_the_length_of_its_parallel),
    };
    return cmocka_run_group_tests_name("windows", tests, NULL, NULL);
}
