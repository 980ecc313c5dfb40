/* TileJSON and WMTS, and users' text in XML and in headers. */
#include "engine/geometry/view.h"
#include "tests/api/fixture.h"

#include <expat.h>
#include <string.h>

static const char TRACK[] = "id,lon,lat\na,10,50\na,12,51\n";

/* <script>"&']]>, CR, LF, and what would then be a header. */
#define MARKUP "%3Cscript%3E%22%26%27%5D%5D%3E%0D%0AX-Sent:%201"

static void XMLCALL on_element(void *found, const char *name, const char **attributes) {
    bytes_format(found, "<%s>", name);
    for (; attributes[0]; attributes += 2) {
        if (strcmp(attributes[0], "template") == 0)
            bytes_format(found, "[%s]", attributes[1]);
    }
}

/* Each element's name, and each template in brackets. Fails unless the XML is well-formed. */
static Bytes outline(Reply reply) {
    Bytes found = {0};
    XML_Parser parser = XML_ParserCreate(NULL);
    XML_SetUserData(parser, &found);
    XML_SetStartElementHandler(parser, on_element);
    assert_that(XML_Parse(parser, reply.body.data, (int)reply.body.size, 1) == XML_STATUS_OK, "%s",
                reply.body.data);
    XML_ParserFree(parser);
    reply_clear(&reply);
    return found;
}

static void tile_urls_have_the_public_address_and_the_style(void **state) {
    (void)state;
    Daemon *behind = daemon_start(LIST("--public-url", "https://maps.example/lines/"), NULL);
    upload_to(behind, "track", &(Bytes){.data = (char *)TRACK, .size = strlen(TRACK)});
    Reply reply = daemon_get(behind, D "track/tilejson.json?%%CE%%BC=1&_=5");
    json_t *document = reply_json(&reply);
    assert_string_equal(text_at(document, "tiles.0"),
                        "https://maps.example/lines/v1/datasets/track/tiles/{z}/{x}/{y}.png?mu=1");
    json_decref(document);
    reply_clear(&reply);

    Bytes found = outline(daemon_get(
        behind, D "track/wmts.xml?retina=true&light.1=9,60&clusters=2&v=7&SERVICE=WMTS"));
    assert_non_null(strstr(found.data,
                           "[https://maps.example/lines/v1/datasets/track/tiles/{TileMatrix}/"
                           "{TileCol}/{TileRow}@2x.png?light.1=9,60&clusters=2&v=7]"));
    bytes_clear(&found);
    daemon_destroy(behind);
}

static void the_bounds_hold_every_line(void **state) {
    (void)state;
    static const struct {
        const char *rows;
        Box bounds;
    } CASES[] = {
        {"a,10,50\na,12,51\n", {10, 50, 12, 51}},
        {"a,179,10\na,-179,11\n", {-180, 10, 180, 11}},
        {"a,170,10\na,190,11\n", {-180, 10, 180, 11}},
        {"a,300,10\na,310,11\n", {-60, 10, -50, 11}},
        {"a,0,80\na,5,89\n", {0, 80, 5, VIEW_MAX_LATITUDE}},
        {"a,7,8\n", {6.9999, 7.9999, 7.0001, 8.0001}},
    };
    for (size_t i = 0; i < COUNT(CASES); i++) {
        char csv[128];
        snprintf(csv, sizeof csv, "id,lon,lat\n%s", CASES[i].rows);
        upload("map?grid=16x16", csv);
        json_t *document = fetch_json(D "map/tilejson.json");
        Box box = CASES[i].bounds;
        assert_near(number_at(document, "bounds.0"), box.x0, 1e-9);
        assert_near(number_at(document, "bounds.1"), box.y0, 1e-9);
        assert_near(number_at(document, "bounds.2"), box.x1, 1e-9);
        assert_near(number_at(document, "bounds.3"), box.y1, 1e-9);
        assert_near(number_at(document, "center.0"), (box.x0 + box.x1) / 2, (box.x1 - box.x0) / 2);
        assert_near(number_at(document, "center.1"), (box.y0 + box.y1) / 2, (box.y1 - box.y0) / 2);
        json_decref(document);
    }
}

static void the_wmts_box_leaves_room_around_the_lines(void **state) {
    (void)state;
    upload("map?grid=16x16", "id,lon,lat\na,-40,50\na,10,50\na,10,40\n");
    Reply reply = fetch(D "map/wmts.xml");
    assert_non_null(strstr(reply.body.data, "<ows:LowerCorner>-41 39<"));
    assert_non_null(strstr(reply.body.data, "<ows:UpperCorner>11 51<"));
    reply_clear(&reply);
}

static void other_data_has_no_map_documents(void **state) {
    (void)state;
    assert_problem(daemon_get(api, D "seasons/tilejson.json"), 400, "geographic");
    assert_problem(daemon_get(api, D "bands/wmts.xml"), 400, "geographic");
}

static void markup_stays_text_in_xml(void **state) {
    (void)state;
    upload("marked", "id,lon,lat\n\"<script>\"\"&']]>\r\nX-Sent: 1\",10,50\n");
    Bytes found = outline(fetch(D "marked/wmts.xml?highlight_id=%s", MARKUP));
    assert_null(strstr(found.data, "<script>"));
    assert_non_null(strstr(found.data, ".png?highlight_id=" MARKUP "]"));
    bytes_clear(&found);
    assert_true(ink_of(fetch_image(D "marked/tiles/0/0/0.png?highlight_id=%s", MARKUP)) > 0);

    found = outline(fetch(D "marked/figure.svg?width=300&title=%s&xlabel=%s", MARKUP, MARKUP));
    assert_null(strstr(found.data, "<script>"));
    bytes_clear(&found);
}

static void no_header_carries_a_users_text(void **state) {
    (void)state;
    static const char *const STARTS[] = {
        "marked/figure.png?width=300&title=",
        "marked/render.png?width=9&highlight_id=",
        "marked/render.png?width=9&v=",
        "marked/render.png?bbox=",
        "marked/line?id=",
        "marked/ranking.csv?",
        "marked/",
        "",
    };
    for (size_t i = 0; i < COUNT(STARTS); i++) {
        Reply reply = daemon_get(api, D "%s%s", STARTS[i], MARKUP);
        assert_true(reply.status == 200 || reply.status == 400 || reply.status == 404);
        assert_null(reply_header(&reply, "X-Sent"));
        assert_null(memmem(reply.headers.data, reply.headers.size, "<script", 7));
        assert_string_equal(reply_header(&reply, "X-Content-Type-Options"), "nosniff");
        reply_clear(&reply);
    }
}

int run_map_tests(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(tile_urls_have_the_public_address_and_the_style),
        cmocka_unit_test(the_bounds_hold_every_line),
        cmocka_unit_test(the_wmts_box_leaves_room_around_the_lines),
        cmocka_unit_test(other_data_has_no_map_documents),
        cmocka_unit_test(markup_stays_text_in_xml),
        cmocka_unit_test(no_header_carries_a_users_text),
    };
    return cmocka_run_group_tests_name("maps and markup", tests, NULL, NULL);
}
