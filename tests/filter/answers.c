/* What the routes say about attributes, times and filters, on lines few enough to check by eye. */
#include "tests/api/fixture.h"
#include "tests/filter/suites.h"

#include <stdlib.h>
#include <string.h>

#define SHIPS D "ships/"
#define TANKERS "where=type%%3D'tanker'"

/* Level tracks from x = 8 to 56, a day apart. The first two lie on these rows of the picture. */
enum { ROW_A = 53, ROW_B = 43 };

static int upload_examples(void **state) {
    (void)state;
    upload("ships" SQUARE(64) "&keep=all",
           "id,time,x,y,type,draught,built\n"
           "a,2024-03-01T00:00:00Z,8,10.5,cargo,8,1999-12-31\n"
           "a,2024-03-01T06:00:00Z,32,10.5,cargo,8,1999-12-31\n"
           "a,2024-03-01T12:00:00Z,56,10.5,cargo,8,1999-12-31\n"
           "b,2024-03-02T00:00:00Z,8,20.5,tanker,12,\nb,2024-03-02T12:00:00Z,56,20.5,tanker,12,\n"
           "c,2024-03-03T00:00:00Z,8,30.5,tanker,,\nc,2024-03-03T12:00:00Z,56,30.5,tanker,,\n"
           "d,2024-03-04T00:00:00Z,8,40.5,Fähre,3,\nd,2024-03-05T00:00:00Z,56,40.5,Fähre,3,\n");
    upload("steps?grid=64x32", "step,p,q\n0,1,5\n10,2,4\n20,4,1\n30,3,3\n");
    upload("timeless?kind=plane", "id,x,y\na,0,0\na,1,1\nb,1,0\nb,0,1\n");
    return 0;
}

/* The ids of a list, one after the other. */
static void assert_listed(const char *path, const char *expected) {
    json_t *list = fetch_json(D "%s", path), *row;
    size_t index;
    Bytes ids = {0};
    bytes_text(&ids, "");
    json_array_foreach(member_at(list, "lines"), index, row) bytes_text(&ids, text_at(row, "id"));
    assert_that(strcmp(ids.data, expected) == 0, "%s lists %s, not %s", path, ids.data, expected);
    assert_int_equal(number_at(list, "total"), strlen(expected));
    bytes_clear(&ids);
    json_decref(list);
}

/* With ' for each double quote. */
static void assert_member(const char *path, const char *member, const char *expected) {
    json_t *document = fetch_json(D "%s", path);
    char *text = json_dumps(member_at(document, member), JSON_COMPACT | JSON_ENCODE_ANY);
    for (char *quote = text; (quote = strchr(quote, '"'));)
        *quote = '\'';
    assert_that(strcmp(text, expected) == 0, "%s has %s", path, text);
    free(text);
    json_decref(document);
}

static void the_description_and_the_rows_have_attributes_and_times(void **state) {
    (void)state;
    assert_member("ships", "time_range", "[1709251200,1709596800]");
    assert_member("ships", "time_type", "'time'");
    assert_member("steps", "time_type", "'number'");
    assert_member("timeless", "time_range", "null");
    assert_member("ships", "attributes.0.values.0", "{'value':'tanker','lines':2}");
    assert_member("ships", "attributes.1",
                  "{'name':'draught','type':'number','missing':1,'range':[3,12]}");
    assert_member("ships/line?id=a", "properties.attributes",
                  "{'type':'cargo','draught':8,'built':946598400}");
    assert_member("ships/line?id=b", "properties.times", "[1709337600,1709380800]");
    assert_member("ships/line?id=a&from=2024-03-01T06:00:00Z", "properties.length", "24");
    Reply csv = fetch(SHIPS "ranking.csv?rank_by=draught");
    assert_non_null(strstr(csv.body.data, ",points,score,type,draught,built\nb,3,"));
    assert_non_null(strstr(csv.body.data, ",3,8,cargo,8,1999-12-31T00:00:00Z\n"));
    assert_non_null(strstr(csv.body.data, ",2,,tanker,,\n"));
    reply_clear(&csv);
}

#define BY_DRAUGHT "ships/ranking?rank_by=draught&"

static void an_attribute_ranks_with_missing_values_lowest(void **state) {
    (void)state;
    assert_listed(BY_DRAUGHT, "badc");
    assert_listed(BY_DRAUGHT "order=inliers", "cdab");
    assert_listed(BY_DRAUGHT "rank_bbox=0,0,64,15", "a");
    assert_listed("ships/ranking?rank_by=START", "dcba");
    assert_problem(daemon_get(api, SHIPS "ranking?rank_by=type"), 400, "is text");
    assert_problem(daemon_get(api, SHIPS "ranking?rank_by=nope"), 400, "type, draught, built");
}

static void times_are_written_in_several_ways_and_include_their_ends(void **state) {
    (void)state;
    assert_listed(BY_DRAUGHT "from=2024-03-02T12:00:00Z&to=2024-03-03", "bc");
    assert_listed(BY_DRAUGHT "from=2024-03-02T13:00:01%2B01:00&to=1709510399", "c");
    assert_listed(BY_DRAUGHT "to=1709337600000", "ba");
    assert_listed(BY_DRAUGHT "from=2024&to=2025", "badc");
    assert_listed(BY_DRAUGHT "from=2025", "");
    assert_listed(BY_DRAUGHT "from=2024-03-01T01:00:00Z&to=2024-03-01T05:00:00Z", "");
    assert_listed(BY_DRAUGHT "from=now-36500d12h&to=now%2B36500d", "badc");
    assert_listed(BY_DRAUGHT "from=now%2B36500d", "");
    assert_problem(daemon_get(api, SHIPS "ranking?from=2024-03-02&to=2024-03-01"), 400, "later");
    assert_problem(daemon_get(api, SHIPS "ranking?from=soon"), 400, "soon");
    assert_problem(daemon_get(api, D "steps/ranking?from=now"), 400, "a number");
    assert_problem(daemon_get(api, D "timeless/render.png?to=5"), 400, "Upload it again");
    assert_problem(daemon_get(api, D "timeless/ranking?where=start%%3E1"), 400, "upload it again");
    assert_problem(daemon_get(api, D "timeless/histogram?of=time"), 400, "Upload it again");
}

static void a_range_of_time_frames_a_series_unless_a_box_does(void **state) {
    (void)state;
    assert_true(fetch_number("bbox.0", D "steps/legend.json?from=10&to=20") == 10);
    assert_true(fetch_number("bbox.2", D "steps/legend.json?from=10&to=20") == 20);
    assert_true(fetch_number("bbox.2", D "steps/legend.json?to=20&bbox=0,0,40,5") == 40);
    assert_true(ink_of(fetch_image(D "steps/render.png?from=10&to=10")) > 0);
    assert_int_equal(ink_of(fetch_image(D "steps/render.png?from=500")), 0);
}

static void boxes_see_segments_and_all_must_hold(void **state) {
    (void)state;
    assert_listed(BY_DRAUGHT "through=15,0,16,25", "ba");
    assert_listed(BY_DRAUGHT "through=15,0,16,25&through=40,15,41,64", "b");
    assert_listed(BY_DRAUGHT "avoid=15,0,16,25&avoid=0,40,9,41", "c");
    assert_listed(BY_DRAUGHT "through=56,20.5,60,22", "b");
    assert_listed(BY_DRAUGHT "through=15,0,16,25&from=2024-03-01T06:00:00Z", "b");
    Bytes path = {0};
    bytes_text(&path, BY_DRAUGHT);
    for (int i = 0; i < 16; i++)
        bytes_format(&path, "&through=%d,0,64,15", i);
    assert_listed(path.data, "a");
    assert_problem(daemon_get(api, D "%s&avoid=0,0,1,1", path.data), 400, "16");
    assert_problem(daemon_get(api, SHIPS "ranking?avoid=1,2,3"), 400, "avoid");
    bytes_clear(&path);
}

/* The second point is later than the others, and the only one near the top. */
static void a_box_does_not_see_a_point_that_is_out_of_its_time(void **state) {
    (void)state;
    upload("detour" SQUARE(64),
           "{\"id\":\"a\",\"points\":[[0,0],[30,60],[60,0]],\"timestamps\":[1,9,2]}");
    assert_listed("detour/ranking?to=5&through=20,50,40,64", "");
    assert_listed("detour/ranking?to=5&through=20,-1,40,1", "a");
    assert_listed("detour/ranking?to=5&avoid=20,50,40,64&rank_within=dataset", "a");
}

/* The scene has a point twice where a line crosses, and drops one that repeats. Each range of each
 * line must still show the same as an upload of its points. */
static void any_cut_at_the_antimeridian_shows_its_points(void **state) {
    (void)state;
    static const char *const TRACKS[][4] = {{"175,0", "175,0", "-175,4", "-175,4"},
                                            {"175,0", "-175,4", "176,8", "-172,2"},
                                            {"180,0", "-180,0", "-175,4", "-172,8"},
                                            {"175,0", "180,4", "-180,4", "-180,4"}};
    for (size_t track = 0; track < COUNT(TRACKS); track++)
        for (int range = 0; range < 16; range++) {
            int from = range / 4, to = 3 - range % 4;
            /* By itself, a step from 180 to -180 goes round the globe. */
            if (from > to || (track == 2 && from == 0 && to == 1) ||
                (track == 3 && from == 1 && to > 1))
                continue;
            Bytes csv = {0};
            bytes_text(&csv, "id,time,lon,lat\n");
            for (int i = from; i <= to; i++)
                bytes_format(&csv, "a,%d,%s\n", i, TRACKS[track][i]);
            upload_to(api, range ? "part?id=id&grid=9x9" : "crossing?id=id&grid=9x9", &csv);
            bytes_clear(&csv);
#define PLAIN "render.png?phi=0&bbox=170.3,-2.1,-169.9,11&width=40&height=30"
            assert_that(!range || same_pixels(fetch_image(D "crossing/" PLAIN
                                                            "&rank_within=dataset&from=%d&to=%d",
                                                          from, to),
                                              fetch_image(D "part/" PLAIN)),
                        "track %zu from %d to %d", track, from, to);
        }
}

static void search_finds_ids_and_texts_in_any_case_and_changes_no_rank(void **state) {
    (void)state;
    assert_listed(BY_DRAUGHT "q=TANK", "bc");
    assert_listed(BY_DRAUGHT "q=F%C3%84H", "d");
    assert_listed(BY_DRAUGHT "q=B", "b");
    assert_listed(BY_DRAUGHT "q=12", "");
    assert_listed("ships/anomalies?q=carg", "a");
    assert_member(BY_DRAUGHT "q=cargo", "lines.0.rank", "2");
}

static void an_attribute_gives_the_groups(void **state) {
    (void)state;
    const char *by_type = "ships/clusters?clusters=group&group_by=type";
    assert_member(by_type, "clusters.0.name", "'tanker'");
    assert_member(by_type, "clusters.0.lines", "2");
    assert_member("ships/clusters?clusters=group&group_by=built", "clusters.0.name", "'(none)'");
    assert_member("ships/line?id=b&group_by=draught", "properties.group", "'12'");
    assert_member("ships/clusters?clusters=group&group_by=type&rank_within=dataset&to=2024-03-02",
                  "clusters.0.lines", "1");
    assert_listed(BY_DRAUGHT "clusters=group&group_by=type&only=1", "bc");
    assert_problem(daemon_get(api, SHIPS "clusters?clusters=group&group_by=x"), 400, "group_by");
}

static void similar_lines_follow_the_search_and_the_clusters(void **state) {
    (void)state;
    upload("convoy" SQUARE(64) "&keep=type",
           "id,x,y,type\na,8,10.5,cargo\na,56,10.5,cargo\nb,8,10.5,cargo\nb,56,10.5,cargo\n"
           "c,8,10.5,tanker\nc,56,10.5,tanker\n");
    assert_listed("convoy/similar?id=a", "bc");
    assert_listed("convoy/similar?id=a&q=TANK", "c");
    assert_listed("convoy/similar?id=a&clusters=group&group_by=type&only=1", "b");
    assert_listed("convoy/similar?id=a&clusters=group&group_by=type&only=2", "c");
    assert_listed("convoy/similar?id=a&clusters=group&group_by=type&only=1&q=tank", "");
}

static void histograms_keep_their_bins_under_a_filter(void **state) {
    (void)state;
    assert_member("ships/histogram?of=draught&bins=2", "bins",
                  "[{'from':3,'to':8,'lines':1},{'from':8,'to':13,'lines':2}]");
    assert_member("ships/histogram?of=draught&bins=2&where=type='tanker'", "",
                  "{'of':'draught','type':'number','total':2,'missing':1,'bins':[{'from':3,'to':8,"
                  "'lines':0},{'from':8,'to':13,'lines':1}],'values':[{'value':3,'lines':0},"
                  "{'value':8,'lines':0},{'value':12,'lines':1}]}");
    assert_member("ships/histogram?of=type&limit=1", "",
                  "{'of':'type','type':'text','total':4,'missing':0,'distinct':3,"
                  "'values':[{'value':'tanker','lines':2}]}");
    upload("years", "year,p,q\n2001,1,5\n2002,2,4\n2003,4,1\n");
    assert_member("years/histogram?of=time", "bins",
                  "[{'from':2001,'to':2002,'lines':2},{'from':2002,'to':2003,'lines':2},"
                  "{'from':2003,'to':2004,'lines':2}]");
    assert_member("ships/histogram?of=time&bins=2&from=2024-03-01T07:00:00Z&to=2024-03-03", "bins",
                  "[{'from':1709251200,'to':1709424000,'lines':2},"
                  "{'from':1709424000,'to':1709596800,'lines':1}]");
    assert_member("ships/histogram?of=built", "bins",
                  "[{'from':946598400,'to':946598400,'lines':1}]");
}

static void a_histogram_spans_the_widest_range(void **state) {
    (void)state;
    upload("wide?kind=plane&keep=n", "id,x,y,n\na,0,0,-1.5e308\nb,1,1,1.5e308\nc,2,1,0.5e308\n");
    json_t *histogram = fetch_json(D "wide/histogram?of=n&bins=4");
    assert_near(number_at(histogram, "bins.3.to") / 1e308, 1.5, 1e-9);
    assert_int_equal(number_at(histogram, "bins.2.lines"), 1);
    json_decref(histogram);
    assert_true(fetch_number("bins.0.from", D "wide/histogram?of=n&bins=1") == -1.5e308);
    assert_true(fetch_number("bins.0.to", D "wide/histogram?of=n&bins=1") == 1.5e308);
}

static void context_is_pale_grey_under_what_is_left(void **state) {
    (void)state;
    for (const char *const *within = LIST("filter", "dataset"); *within; within++) {
        Image alone = fetch_image(SHIPS "render.png?" TANKERS "&rank_within=%s", *within);
        Image over =
            fetch_image(SHIPS "render.png?" TANKERS "&rank_within=%s&context=true", *within);
        Rgba grey = pixel_at(&over, 30, ROW_A);
        assert_int_equal(ink_in(&alone, 0, ROW_A - 3, 64, 7), 0);
        assert_true(abs(grey.r - grey.b) < 12 && grey.r > 180 && grey.r < 250);
        assert_true(same_colour(pixel_at(&over, 30, ROW_B), pixel_at(&alone, 30, ROW_B)));
        assert_int_equal(ink_in(&over, 0, 0, 64, 15), 0);
        free(alone.pixels);
        free(over.pixels);
    }
    assert_true(
        same_pixels(fetch_image(SHIPS "render.png?context=true"), fetch_image(SHIPS "render.png")));
}

static void a_filter_that_leaves_nothing_is_no_error(void **state) {
    (void)state;
    static const char *const PATHS[] = {"figure.svg?clusters=2",
                                        "figure.png?phi=auto",
                                        "legend.json?z=1",
                                        "legend.png?scale=eq_hist",
                                        "distortion?phi=auto",
                                        "pick?x=30&y=10.5",
                                        "clusters?clusters=2",
                                        "ranking.csv?rank_by=draught",
                                        "anomalies.csv?q=a",
                                        "histogram?of=time",
                                        "tiles/0/0/0.png?phi=auto&weight=column"};
    for (size_t i = 0; i < COUNT(PATHS); i++) {
        Reply reply = fetch(SHIPS "%s&where=FALSE", PATHS[i]);
        assert_null(memmem(reply.body.data, reply.body.size, "cargo", 5));
        reply_clear(&reply);
    }
    assert_true(ink_of(fetch_image(SHIPS "render.png?where=FALSE&context=true")) > 0);
}

static void a_line_that_is_removed_is_not_found(void **state) {
    (void)state;
    for (const char *const *within = LIST("filter", "dataset"); *within; within++) {
        assert_problem(daemon_get(api, SHIPS "line?id=a&rank_within=%s&" TANKERS, *within), 404,
                       "filters leave nothing");
        assert_problem(daemon_get(api, SHIPS "similar?id=a&rank_within=%s&" TANKERS, *within), 404,
                       "filters leave nothing");
        assert_true(same_pixels(
            fetch_image(SHIPS "render.png?highlight_id=a&rank_within=%s&" TANKERS, *within),
            fetch_image(SHIPS "render.png?rank_within=%s&" TANKERS, *within)));
        assert_true(
            fetch_number("total", SHIPS "pick?x=30&y=10.5&rank_within=%s&" TANKERS, *within) == 0);
        assert_true(
            fetch_number("total", SHIPS "pick?x=30&y=20.5&rank_within=%s&" TANKERS, *within) == 1);
    }
}

/* Which lines are flagged is the score's affair. The accent must follow the list. */
static void flagged_lines_are_highlighted_while_a_filter_leaves_them(void **state) {
    (void)state;
    Bytes csv = {0};
    uint64_t seed = 5;
    bytes_text(&csv, "id,step,value\n");
    for (int i = 0; i < 80 * 60; i++)
        bytes_format(&csv, "s%d,%d,%.3f\n", i / 60, i % 60,
                     support_random(&seed) + (i >= 30 && i < 45 ? 40 : 0));
    upload_to(api, "fleet?grid=120x60", &csv);
    bytes_clear(&csv);
    assert_member("fleet/anomalies?q=s0", "lines.0.flagged", "true");
    static const char *const FILTERS[] = {"where=TRUE", "where=id='s0'&rank_within=dataset",
                                          "where=id!='s0'&rank_within=dataset"};
    for (size_t i = 0; i < COUNT(FILTERS); i++) {
        bool any = fetch_number("flagged", D "fleet/anomalies?%s", FILTERS[i]) > 0;
        assert_true(any !=
                    same_pixels(fetch_image(D "fleet/render.png?highlight=flagged&%s", FILTERS[i]),
                                fetch_image(D "fleet/render.png?%s", FILTERS[i])));
    }
}

/* The tile 0/0/0 of a template, which ends at a double quote. */
static Image follow(const char *template, bool is_xml) {
    Bytes query = {0};
    for (const char *at = strchr(template, '?'); *at != '"'; at++) {
        bytes_append(&query, at, 1);
        at += is_xml && *at == '&' ? strlen("amp;") : 0;
    }
    Image tile = fetch_image(D "map/tiles/0/0/0.png%s", query.data);
    bytes_clear(&query);
    return tile;
}

static void map_documents_carry_the_filters_into_their_tiles(void **state) {
    (void)state;
    static const char QUERY[] =
        "where=type%20IN%20(%27a%26b%2B%3C%22%7Bx%7D%27)&from=2024-03-01T01:00:00%2B01:00"
        "&to=2024-03-02&through=-5,-5,5,5&avoid=170,0,-170,9&rank_within=dataset&context=true";
    upload("map?keep=type", "id,time,lon,lat,type\na,2024-03-01,0,0,\"a&b+<\"\"{x}\"\n"
                            "a,2024-03-02,60,40,\na,2024-03-03,90,0,\n"
                            "b,2024-03-01,0,0,tug\nb,2024-03-02,-60,40,tug\n");
    for (int is_xml = 0; is_xml < 2; is_xml++) {
        Reply document = fetch(D "map/%s?%s", is_xml ? "wmts.xml" : "tilejson.json", QUERY);
        const char *template = strstr(document.body.data, "/tiles/{");
        assert_non_null(template);
        assert_true(
            same_pixels(follow(template, is_xml), fetch_image(D "map/tiles/0/0/0.png?%s", QUERY)));
        assert_false(same_pixels(follow(template, is_xml), fetch_image(D "map/tiles/0/0/0.png")));
        reply_clear(&document);
    }
    assert_problem(daemon_get(api, D "map/tilejson.json?where=nope=1"), 400, "no attribute");
    assert_problem(daemon_get(api, D "map/wmts.xml?where=("), 400, "character 2");
    assert_problem(daemon_get(api, D "map/tilejson.json?rank_by=type"), 400, "is text");
    assert_problem(daemon_get(api, D "map/wmts.xml?clusters=group&group_by=x"), 400, "group_by");
}

int run_answer_tests(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_description_and_the_rows_have_attributes_and_times),
        cmocka_unit_test(an_attribute_ranks_with_missing_values_lowest),
        cmocka_unit_test(times_are_written_in_several_ways_and_include_their_ends),
        cmocka_unit_test(a_range_of_time_frames_a_series_unless_a_box_does),
        cmocka_unit_test(boxes_see_segments_and_all_must_hold),
        cmocka_unit_test(a_box_does_not_see_a_point_that_is_out_of_its_time),
        cmocka_unit_test(any_cut_at_the_antimeridian_shows_its_points),
        cmocka_unit_test(search_finds_ids_and_texts_in_any_case_and_changes_no_rank),
        cmocka_unit_test(an_attribute_gives_the_groups),
        cmocka_unit_test(similar_lines_follow_the_search_and_the_clusters),
        cmocka_unit_test(histograms_keep_their_bins_under_a_filter),
        cmocka_unit_test(a_histogram_spans_the_widest_range),
        cmocka_unit_test(context_is_pale_grey_under_what_is_left),
        cmocka_unit_test(a_filter_that_leaves_nothing_is_no_error),
        cmocka_unit_test(a_line_that_is_removed_is_not_found),
        cmocka_unit_test(flagged_lines_are_highlighted_while_a_filter_leaves_them),
        cmocka_unit_test(map_documents_carry_the_filters_into_their_tiles),
    };
    return cmocka_run_group_tests_name("answers", tests, upload_examples, NULL);
}
