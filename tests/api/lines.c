/* The ranking, single lines, similarity, picking and clusters. */
#include "server/params/params.h"
#include "server/params/write.h"
#include "tests/api/fixture.h"

#include <stdlib.h>
#include <string.h>

static void the_ranking_is_ordered_and_paged(void **state) {
    (void)state;
    json_t *all = fetch_json(D "lanes/ranking?limit=1000"), *lines = member_at(all, "lines"), *row;
    assert_true(number_at(all, "total") == LANES_LINES && json_array_size(lines) == LANES_LINES);
    size_t i;
    double above = 1;
    json_array_foreach(lines, i, row) {
        assert_true(number_at(row, "rank") == LANES_LINES - 1 - i &&
                    number_at(row, "points") == 30);
        assert_near(number_at(row, "position"), 1 - i / (LANES_LINES - 1.0), 1e-12);
        assert_true(number_at(row, "outlierness") <= above);
        above = number_at(row, "outlierness");
    }
    json_t *usual = fetch_json(D "lanes/ranking");
    json_t *last = fetch_json(D "lanes/ranking?order=inliers&offset=298");
    json_t *past = fetch_json(D "lanes/ranking?offset=301");
    assert_int_equal(json_array_size(member_at(usual, "lines")), 100);
    assert_int_equal(json_array_size(member_at(last, "lines")), 2);
    assert_true(json_equal(member_at(last, "lines.1"), member_at(all, "lines.0")));
    assert_int_equal(json_array_size(member_at(past, "lines")), 0);
    json_decref(all);
    json_decref(usual);
    json_decref(last);
    json_decref(past);
}

static void the_csv_has_every_row_of_the_json(void **state) {
    (void)state;
    json_t *all = fetch_json(D "lanes/ranking?limit=1000&clusters=3"), *row;
    Reply csv = fetch(D "lanes/ranking.csv?clusters=3");
    assert_string_equal(reply_header(&csv, "Content-Type"), "text/csv; charset=utf-8");
    Bytes expected = {0};
    bytes_text(&expected, "id,rank,position,outlierness,neighbors,points,cluster\n");
    size_t i;
    json_array_foreach(member_at(all, "lines"), i, row) {
        bytes_format(&expected, "%s,%g,%.12g,%.12g,%g,%g,%g\n", text_at(row, "id"),
                     number_at(row, "rank"), number_at(row, "position"),
                     number_at(row, "outlierness"), number_at(row, "neighbors"),
                     number_at(row, "points"), number_at(row, "cluster"));
    }
    assert_string_equal(csv.body.data, expected.data);
    bytes_clear(&expected);
    reply_clear(&csv);
    json_decref(all);
}

static void ids_come_back_exactly_and_stay_text(void **state) {
    (void)state;
    static const char *const IDS[][2] = {
        {"007", "007"},
        {"NAN", "NAN"},
        {"1234567890123456789", "1234567890123456789"},
        {"-5", "-5"},
        {"+1.5e3", "+1.5e3"},
        {"'kept", "'kept"},
        {"Århus/東京&a=%41+", "Århus/東京&a=%41+"},
        {"<b>\\</b>", "<b>\\</b>"},
        {"a,b", "\"a,b\""},
        {"a;=1", "\"a;=1\""},
        {"say \"hi\"", "\"say \"\"hi\"\"\""},
        {"two\r\nrows", "\"two\r\nrows\""},
        {"=1+1", "'=1+1"},
        {"-1+1", "'-1+1"},
        {"-inf", "'-inf"},
        {"+A1", "'+A1"},
        {"@SUM(A1)", "'@SUM(A1)"},
        {"＝1", "'＝1"},
        {" =1", "\"' =1\""},
        {"\t=1", "\"'\t=1\""},
        {"=T(\"a\",1)", "\"'=T(\"\"a\"\",1)\""},
    };
    /* No line has a neighbour, so all tie and keep their order. */
    json_t *lines = json_array();
    for (int i = 0; i < (int)COUNT(IDS); i++)
        json_array_append_new(lines, json_pack("{ss s[[ii][ii]]}", "id", IDS[i][0], "points", 1,
                                               8 + 12 * i, 20, 8 + 12 * i));
    json_t *file = json_pack("{so}", "lines", lines);
    char *body = json_dumps(file, 0);
    upload("ids" SQUARE(256), body);
    free(body);
    json_decref(file);
    for (size_t i = 0; i < COUNT(IDS); i++) {
        Bytes escaped = {0}, start = {0};
        params_escape(&escaped, IDS[i][0]);
        json_t *row = fetch_json(D "ids/ranking?order=inliers&offset=%zu&limit=1", i);
        json_t *line = fetch_json(D "ids/line?id=%s", escaped.data);
        Reply csv = fetch(D "ids/ranking.csv?order=inliers&offset=%zu&limit=1", i);
        assert_string_equal(text_at(row, "lines.0.id"), IDS[i][0]);
        assert_string_equal(text_at(line, "id"), IDS[i][0]);
        bytes_format(&start, "points\n%s,%zu,", IDS[i][1], i);
        assert_that(strstr(csv.body.data, start.data), "%s gives %s", IDS[i][0], csv.body.data);
        reply_clear(&csv);
        json_decref(line);
        json_decref(row);
        bytes_clear(&start);
        bytes_clear(&escaped);
    }
}

static void a_line_is_a_geojson_feature(void **state) {
    (void)state;
    upload("parts", "id,lon,lat\na,359.5,0.1\na,1,2\na,,\na,3,4\nb,5,6\nb,7,8\n");
    Reply broken = fetch(D "parts/line?id=a"), whole = fetch(D "parts/line?id=b");
    assert_string_equal(reply_header(&whole, "Content-Type"), "application/geo+json");
    assert_non_null(strstr(broken.body.data, "{\"type\":\"MultiLineString\",\"coordinates\":"
                                             "[[[-0.5,0.1],[1,2]],[[3,4],[3,4]]]}"));
    assert_non_null(
        strstr(whole.body.data, "{\"type\":\"LineString\",\"coordinates\":[[5,6],[7,8]]}"));
    reply_clear(&broken);
    reply_clear(&whole);

    json_t *top = fetch_json(D "bands/ranking?limit=1&clusters=group");
    json_t *line = fetch_json(D "bands/line?clusters=group&id=%s", text_at(top, "lines.0.id"));
    const char *key;
    json_t *value;
    json_object_foreach(member_at(top, "lines.0"), key, value)
        assert_true(json_equal(json_object_get(member_at(line, "properties"), key), value));
    assert_int_equal(text_at(line, "properties.group")[0], text_at(line, "id")[0]);
    json_decref(top);
    json_decref(line);
    assert_problem(daemon_get(api, D "bands/line?id=nobody"), 404, "nobody");
    assert_problem(daemon_get(api, D "bands/similar?id=nobody"), 404, "nobody");
    assert_problem(daemon_get(api, D "bands/line"), 400, "id is missing");
}

static void similar_finds_a_near_copy_first(void **state) {
    (void)state;
    Bytes csv = fixture_sample("lanes", LANES_LINES);
    json_t *typical = fetch_json(D "lanes/ranking?order=inliers&limit=1");
    const char *id = text_at(typical, "lines.0.id");
    json_t *line = fetch_json(D "lanes/line?id=%s", id), *point;
    size_t i;
    json_array_foreach(member_at(line, "geometry.coordinates"), i, point) {
        bytes_format(&csv, "copy,%.4f,%.4f\n", number_at(point, "0") + 0.002,
                     number_at(point, "1") - 0.002);
    }
    upload_to(api, "planted", &csv);
    json_t *similar = fetch_json(D "planted/similar?id=%s&limit=5", id);
    json_t *lines = member_at(similar, "lines");
    assert_string_equal(text_at(similar, "lines.0.id"), "copy");
    assert_true(number_at(similar, "lines.0.similarity") > 0.85);
    assert_int_equal(json_array_size(lines), 5);
    for (i = 1; i < 5; i++)
        assert_true(number_at(json_array_get(lines, i), "similarity") <=
                    number_at(json_array_get(lines, i - 1), "similarity"));
    json_decref(similar);
    json_decref(line);
    json_decref(typical);
    bytes_clear(&csv);
}

static int brightness(const Image *image, int x, int y) {
    Rgba pixel = pixel_at(image, x, y);
    return pixel.r + pixel.g + pixel.b;
}

/* Where two lines cross, the one on top keeps its lit flank and its dark one. */
static void pick_names_the_line_that_shows_on_top(void **state) {
    (void)state;
    upload("cross" SQUARE(64), "id,x,y\nacross,2,32.5\nacross,62,32.5\nup,32.5,12\nup,32.5,52\n");
    char tops[2] = {0};
    for (int mu = 0; mu <= 1; mu++) {
        char style[64];
        snprintf(style, sizeof style, "mu=%d&sigma=1&kernel=5&vmax=2", mu);
        Image image = fetch_image(D "cross/render.png?%s", style);
        int vertical = abs(brightness(&image, 32, 30) - brightness(&image, 32, 32));
        int horizontal = abs(brightness(&image, 31, 31) - brightness(&image, 33, 31));
        assert_true(abs(vertical - horizontal) > 50);
        json_t *pick = fetch_json(D "cross/pick?x=32.5&y=32.5&%s", style);
        assert_string_equal(text_at(pick, "top"), vertical > horizontal ? "across" : "up");
        assert_string_equal(text_at(pick, "lines.0"), text_at(pick, "top"));
        assert_int_equal(json_array_size(member_at(pick, "lines")), 2);
        tops[mu] = text_at(pick, "top")[0];
        json_decref(pick);
        free(image.pixels);
    }
    assert_int_not_equal(tops[0], tops[1]);
}

static void pick_reaches_as_far_as_asked(void **state) {
    (void)state;
    upload("one" SQUARE(64), "id,x,y\na,2,32.5\na,62,32.5\n");
    static const char *const CASES[][2] = {
        {"x=9&y=38.5", "{\"density\":0.0,\"top\":null,\"total\":0,\"lines\":[]}"},
        {"x=9&y=38.5&radius=5", "\"lines\":[]"},
        {"x=9&y=38.5&radius=6", "{\"density\":0.0,\"top\":null,\"total\":1,\"lines\":[\"a\"]}"},
        {"x=9&y=32.5&sigma=0", "\"top\":null,\"total\":1"},
        {"x=9&y=32.5&limit=0", "\"top\":\"a\",\"total\":1,\"lines\":[]"},
        {"x=9&y=32.5&z=20", "\"top\":\"a\""},
        {"x=9&y=32.6&z=20", "\"total\":0"},
        {"x=64&y=0", "\"total\":0"},
    };
    for (size_t i = 0; i < COUNT(CASES); i++) {
        Reply reply = fetch(D "one/pick?%s", CASES[i][0]);
        assert_that(strstr(reply.body.data, CASES[i][1]), "%s: %s", CASES[i][0], reply.body.data);
        reply_clear(&reply);
    }
    assert_problem(daemon_get(api, D "one/pick?x=1e300&y=0"), 400, "inside the view");
    assert_problem(daemon_get(api, D "one/pick?x=1"), 400, "y is missing");
    assert_problem(daemon_get(api, D "one/pick?x=left&y=1"), 400, "x must");
    assert_problem(daemon_get(api, D "lanes/pick?x=0&y=91"), 400, "latitude");
    assert_true(same_body(fetch(D "seasons/pick?x=2024-03-01&y=10"),
                          fetch(D "seasons/pick?x=1709251200&y=10")));
}

static void clusters_agree_with_the_ranking(void **state) {
    (void)state;
    json_t *clusters = fetch_json(D "lanes/clusters?clusters=4&hues=77");
    json_t *ranking = fetch_json(D "lanes/ranking?clusters=4&limit=1000"), *row;
    int sizes[5] = {0};
    size_t i;
    json_array_foreach(member_at(ranking, "lines"), i, row) {
        assert_in_range(number_at(row, "cluster"), 1, 4);
        sizes[(int)number_at(row, "cluster")]++;
    }
    json_array_foreach(member_at(clusters, "clusters"), i, row) {
        assert_true(number_at(row, "cluster") == i + 1 && number_at(row, "lines") == sizes[i + 1]);
    }
    assert_true(i == 4 && number_at(clusters, "clusters.0.hue") == 77);
    json_decref(clusters);
    json_decref(ranking);

    json_t *groups = fetch_json(D "bands/clusters?clusters=group");
    assert_string_equal(text_at(groups, "clusters.1.name"), "north");
    assert_true(number_at(groups, "clusters.1.lines") == 20);
    json_decref(groups);
    assert_problem(daemon_get(api, D "bands/clusters"), 400, "clusters is missing");
}

/* "turn" follows the others but for a detour, and "stray" crosses them far from it. */
static void a_box_ranks_what_is_unusual_inside_it(void **state) {
    (void)state;
    Bytes csv = {0};
    bytes_text(&csv, "id,x,y\nstray,200,10\nstray,200,240\n"
                     "turn,2,102\nturn,30,102\nturn,34,120\nturn,38,102\nturn,250,102\n");
    for (int i = 0; i < 10; i++)
        bytes_format(&csv, "%d,2,%g\n%d,250,%g\n", i, 101 + i / 5.0, i, 101 + i / 5.0);
    upload_to(api, "local" SQUARE(256), &csv);
    bytes_clear(&csv);
    json_t *everywhere = fetch_json(D "local/ranking");
    json_t *inside = fetch_json(D "local/ranking?rank_bbox=20,90,50,125");
    assert_string_equal(text_at(everywhere, "lines.0.id"), "stray");
    assert_string_equal(text_at(inside, "lines.0.id"), "turn");
    assert_true(number_at(inside, "total") == 11 && number_at(inside, "lines.0.rank") == 10);
    assert_true(number_at(inside, "lines.0.position") == 1);
    assert_true(number_at(inside, "lines.0.outlierness") >
                number_at(everywhere, "lines.1.outlierness"));
    json_decref(everywhere);
    json_decref(inside);
    json_t *outside = fetch_json(D "local/line?id=stray&rank_bbox=20,90,50,125");
    assert_true(json_is_null(member_at(outside, "properties.rank")));
    json_decref(outside);
    json_t *lit = fetch_json(D "local/pick?x=34&y=120&mu=1&sigma=0.09&rank_bbox=20,90,50,125");
    assert_string_equal(text_at(lit, "top"), "turn");
    json_decref(lit);
    assert_true(same_body(fetch(D "local/render.png?sigma=0&highlight=1&rank_bbox=20,90,50,125"),
                          fetch(D "local/render.png?sigma=0&highlight_id=turn")));
    /* A line that is alone in the box scores 1 like those outside, but stays in. */
    assert_true(fetch_number("total", D "local/ranking?rank_bbox=190,10,210,50") == 1);
    assert_true(fetch_number("total", D "local/ranking?rank_bbox=0,0,9,9") == 0);
    assert_true(same_body(fetch(D "local/render.png?rank_bbox=0,0,9,9&highlight=3"),
                          fetch(D "local/render.png?sigma=0")));
    assert_true(fetch_number("total", D "local/similar?id=stray&rank_bbox=20,90,50,125") == 0);
}

int run_line_tests(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_ranking_is_ordered_and_paged),
        cmocka_unit_test(the_csv_has_every_row_of_the_json),
        cmocka_unit_test(ids_come_back_exactly_and_stay_text),
        cmocka_unit_test(a_line_is_a_geojson_feature),
        cmocka_unit_test(similar_finds_a_near_copy_first),
        cmocka_unit_test(pick_names_the_line_that_shows_on_top),
        cmocka_unit_test(pick_reaches_as_far_as_asked),
        cmocka_unit_test(clusters_agree_with_the_ranking),
        cmocka_unit_test(a_box_ranks_what_is_unusual_inside_it),
    };
    return cmocka_run_group_tests_name("lines", tests, NULL, NULL);
}
