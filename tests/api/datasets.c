/* Uploading, describing, listing and deleting. */
#include "server/params/definitions.h"
#include "tests/api/fixture.h"

#include <stdlib.h>
#include <string.h>

static const char TWO_LINES[] = "id,x,y\na,0,0\na,4,2\na,1,1\nb,0,2\nb,4,0\n";

static Reply put(const char *path, const char *body) {
    return daemon_put(api, path, body, strlen(body));
}

static Reply post(const char *path, const Bytes *body) {
    return daemon_request(
        api, &(Call){.method = "POST", .path = path, .body = body->data, .size = body->size});
}

static void a_dataset_is_created_replaced_and_deleted(void **state) {
    (void)state;
    Reply created = put(D "life", TWO_LINES);
    assert_status(created, 201);
    json_t *first = reply_json(&created);
    assert_string_equal(reply_header(&created, "Location"), text_at(first, "links.self"));
    assert_true(same_body(created, fetch(D "life")));

    Reply replaced = put(D "life", "id,x,y\nc,0,0\nc,1,1\n");
    assert_status(replaced, 200);
    json_t *second = reply_json(&replaced);
    assert_string_not_equal(text_at(first, "version"), text_at(second, "version"));
    assert_true(same_body(replaced, fetch(D "life")));
    json_decref(first);
    json_decref(second);

    Call deletion = {.method = "DELETE", .path = D "life"};
    Reply deleted = daemon_request(api, &deletion);
    assert_status(deleted, 204);
    reply_clear(&deleted);
    assert_problem(daemon_request(api, &deletion), 404, "life");
    assert_problem(daemon_get(api, D "life"), 404, "life");
    assert_problem(daemon_get(api, D "life/render.png"), 404, "life");
}

static void the_description_is_whole_and_exact(void **state) {
    (void)state;
    upload("told?bbox=-0.1,0,4.3,2&grid=44x20", TWO_LINES);
    Reply reply = fetch(D "told");
    static const char *const PIECES[] = {
        "\"name\":\"told\"",
        "\"kind\":\"plane\"",
        "\"lines\":2,",
        "\"points\":5,",
        "\"bounds\":[0.0,0.0,4.0,2.0]",
        "\"view\":[-0.1,0.0,4.3,2.0]",
        "\"grid\":[44,20]",
        "\"x_type\":\"number\"",
        "\"read_as\":{\"",
        "\"skipped\":{}",
        "\"warnings\":[",
    };
    for (size_t i = 0; i < COUNT(PIECES); i++)
        assert_that(strstr(reply.body.data, PIECES[i]), "no %s in %s", PIECES[i], reply.body.data);
    reply_clear(&reply);
}

static void every_link_works(void **state) {
    (void)state;
    static const char *const NAMES[] = {"lanes", "seasons"};
    for (size_t i = 0; i < COUNT(NAMES); i++) {
        json_t *description = fetch_json(D "%s", NAMES[i]),
               *links = member_at(description, "links");
        assert_int_equal(json_object_get(links, "tilejson") != NULL, i == 0);
        const char *name;
        json_t *link;
        json_object_foreach(links, name, link) {
            const char *url = json_string_value(link), *path = url + strlen(api->url);
            assert_memory_equal(url, api->url, strlen(api->url));
            const char *indices = strstr(path, "{z}/{x}/{y}.png");
            Reply reply =
                indices ? fetch("%.*s0/0/0.png", (int)(indices - path), path) : fetch("%s", path);
            reply_clear(&reply);
        }
        json_decref(description);
    }
}

static void the_list_is_paged_by_name(void **state) {
    (void)state;
    json_t *all = fetch_json("/v1/datasets"), *page = fetch_json("/v1/datasets?offset=1&limit=2");
    size_t total = json_array_size(member_at(all, "datasets"));
    assert_true(total >= 3 && number_at(all, "total") == total);
    assert_string_equal(text_at(all, "datasets.0.name"), "bands");
    assert_true(number_at(page, "total") == total);
    assert_int_equal(json_array_size(member_at(page, "datasets")), 2);
    assert_true(json_equal(member_at(page, "datasets.1"), member_at(all, "datasets.2")));
    json_decref(all);
    json_decref(page);
    json_t *past = fetch_json("/v1/datasets?offset=4294967295");
    assert_int_equal(json_array_size(member_at(past, "datasets")), 0);
    json_decref(past);
}

/* Each body reads one way with the option, and another way or not at all without it. */
static const struct {
    ParamId id;
    const char *query, *body, *member, *expected;
} OPTIONS[] = {
    {PARAM_ENCODING, "encoding=windows-1252", "id,\xc3\xa9,y\na,0,0\na,1,1\n", "read_as.columns.x",
     "\"Ã©\""},
    {PARAM_SEPARATOR, "separator=comma", "id;n;o;p,x,y\na;1;2;3,0,0\na;1;2;3,7,1\n", "bounds.2",
     "7.0"},
    {PARAM_DECIMAL, "decimal=comma", "id;x;y\na;0;1,500\na;1;2,500\n", "bounds.3", "2.5"},
    {PARAM_HEADER, "header=true&layout=rows", "1,2,3\n4,5,6\n7,8,9\n", "lines", "2"},
    {PARAM_LAYOUT, "layout=columns", "x,y,z\n0,1,2\n1,2,3\n", "lines", "2"},
    {PARAM_DAYFIRST, "dayfirst=true", "id,date,y\na,01/02/1970,0\na,02/01/1970,1\na,03/02/1970,1\n",
     "bounds.2", "2851200.0"},
    {PARAM_ID_COLUMN, "id=k", "id,k,x,y\na,p,0,0\na,p,1,1\na,q,2,0\na,q,3,1\n", "lines", "2"},
    {PARAM_X_COLUMN, "x=u", "id,x,y,u\na,0,0,5\na,1,1,9\n", "bounds.2", "9.0"},
    {PARAM_Y_COLUMN, "y=4", "id,x,y,u\na,0,0,5\na,1,1,9\n", "bounds.3", "9.0"},
    {PARAM_TIME_COLUMN, "time=u&gap=5", "id,x,y,u\na,0,0,1\na,1,1,9\n", "lines", "2"},
    {PARAM_GEOMETRY_COLUMN, "geometry=b", "a,b\n\"LINESTRING(0 0,1 1)\",\"LINESTRING(0 0,7 1)\"\n",
     "bounds.2", "7.0"},
    {PARAM_GROUP_COLUMN, "group=u", "id,x,y,u\na,0,0,p\na,1,1,p\n", "read_as.columns.group",
     "\"u\""},
    {PARAM_KEEP, "keep=u", "id,x,y,u\na,0,0,p\na,1,1,p\n", "attributes.0.name", "\"u\""},
    {PARAM_KIND, "kind=geographic", TWO_LINES, "kind", "\"geographic\""},
    {PARAM_GAP, "gap=5", "id,x,y,time\na,0,0,1\na,1,1,9\n", "lines", "2"},
    {PARAM_Y_SCALE, "y_scale=log", "id,x,y\na,0,1\na,1,100\n", "y_scale", "\"log\""},
    {PARAM_NORMALIZE, "normalize=first", "id,x,y\na,0,2\na,1,100\n", "bounds.3", "50.0"},
    {PARAM_RESAMPLE, "resample=2", "id,x,y\na,0,2\na,1,100\na,2,0\n", "bounds.3", "51.0"},
    {PARAM_HOME_BBOX, "bbox=0,0,9,8", TWO_LINES, "view", "[0.0, 0.0, 9.0, 8.0]"},
    {PARAM_GRID, "grid=30x20", TWO_LINES, "grid", "[30, 20]"},
    {PARAM_RADIUS, "radius=9", TWO_LINES, "radius", "9"},
};

static void each_upload_option_reaches_the_reader(void **state) {
    (void)state;
    assert_problem(put(D "option?format=gpx", TWO_LINES), 422, "");
    assert_int_equal(COUNT(OPTIONS), PARAM_RADIUS - PARAM_FORMAT);
    for (size_t i = 0; i < COUNT(OPTIONS); i++) {
        assert_int_equal(OPTIONS[i].id, PARAM_ENCODING + i);
        char path[128];
        snprintf(path, sizeof path, D "option?%s", OPTIONS[i].query);
        Reply reply = put(path, OPTIONS[i].body);
        assert_that(reply.status / 100 == 2, "%s: %s", path, reply.body.data);
        json_t *description = reply_json(&reply);
        char *found = json_dumps(member_at(description, OPTIONS[i].member), JSON_ENCODE_ANY);
        assert_that(strcmp(found, OPTIONS[i].expected) == 0, "%s gives %s", path, found);
        free(found);
        json_decref(description);
        reply_clear(&reply);
    }
}

static void a_refused_upload_changes_nothing(void **state) {
    (void)state;
    static const struct {
        const char *query, *body;
        int status;
        const char *words;
    } CASES[] = {
        {"?grid=0x5", TWO_LINES, 400, "grid"},
        {"?bbox=0,nan,1,1", TWO_LINES, 400, "bbox"},
        {"?raduis=3", TWO_LINES, 400, "\"radius\""},
        {"?mu=1", TWO_LINES, 400, "mu does not apply"},
        {"", "", 422, "empty"},
        {"", "id,x,y\n", 422, ""},
        {"", "id,x,y\n\"a,0,0\n", 422, "quote"},
        {"", "{\"type\":\"FeatureCollection\",\"features\":[", 422, ""},
    };
    upload("kept", "id,x,y\nk,0,0\nk,1,1\n");
    Reply before = fetch("/v1/datasets"), picture = fetch(D "kept/render.png?width=64");
    for (size_t i = 0; i < 2 * COUNT(CASES); i++) {
        char path[128];
        snprintf(path, sizeof path, D "%s%s", i % 2 ? "kept" : "absent", CASES[i / 2].query);
        assert_problem(put(path, CASES[i / 2].body), CASES[i / 2].status, CASES[i / 2].words);
    }
    assert_problem(daemon_request(api, &(Call){.method = "DELETE", .path = D "kept?force=1"}), 400,
                   "force");
    assert_true(same_body(before, fetch("/v1/datasets")));
    assert_true(same_body(picture, fetch(D "kept/render.png?width=64")));
}

static void a_bad_name_is_refused(void **state) {
    (void)state;
    static const char *const PATHS[] = {
        D ".hidden", D "a%20b", D "%C3%A9", D "a%0D%0AX-Sent:%201",
        D "a2345678901234567890123456789012345678901234567890123456789012345"};
    for (size_t i = 0; i < COUNT(PATHS); i++) {
        assert_problem(put(PATHS[i], TWO_LINES), 400, "name");
        assert_problem(daemon_get(api, "%s/render.png", PATHS[i]), 400, "name");
    }
}

static void one_call_draws_what_a_stored_dataset_would(void **state) {
    (void)state;
    Bytes csv = fixture_sample("lanes", LANES_LINES);
    Reply before = fetch("/v1/datasets");
    assert_true(same_body(post("/v1/render.png?grid=320x260&mu=1&clusters=3&width=200", &csv),
                          fetch(D "lanes/render.png?mu=1&clusters=3&width=200")));
    assert_true(same_body(post("/v1/render.png?grid=320x260&figure=true&title=T", &csv),
                          fetch(D "lanes/figure.png?title=T")));
    Reply boxed = post("/v1/render.png?bbox=-20,30,10,50&width=50&height=90", &csv);
    assert_status(boxed, 200);
    assert_string_equal(reply_header(&boxed, "Linelight-Bbox"), "-20,30,10,50");
    reply_clear(&boxed);
    upload_to(api, "whole", &csv);
    assert_true(same_body(post("/v1/render.png?bbox=-50,10,-10,50&width=200&mu=1", &csv),
                          fetch(D "whole/render.png?bbox=-50,10,-10,50&width=200&mu=1")));
    upload_to(api, "whole?bbox=-50,10,-10,50&grid=200x240", &csv);
    assert_true(same_body(post("/v1/render.png?bbox=-50,10,-10,50&grid=200x240", &csv),
                          fetch(D "whole/render.png")));
    Reply deleted = daemon_request(api, &(Call){.method = "DELETE", .path = D "whole"});
    assert_status(deleted, 204);
    reply_clear(&deleted);
    assert_problem(post("/v1/render.png?title=T", &csv), 400, "without figure=true");
    assert_problem(post("/v1/render.png?rank_bbox=1,2", &csv), 400, "rank_bbox");
    assert_problem(post("/v1/render.png?clusters=group", &csv), 400, "group");
    assert_true(same_body(before, fetch("/v1/datasets")));
    bytes_clear(&csv);
}

int run_dataset_tests(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_dataset_is_created_replaced_and_deleted),
        cmocka_unit_test(the_description_is_whole_and_exact),
        cmocka_unit_test(every_link_works),
        cmocka_unit_test(the_list_is_paged_by_name),
        cmocka_unit_test(each_upload_option_reaches_the_reader),
        cmocka_unit_test(a_refused_upload_changes_nothing),
        cmocka_unit_test(a_bad_name_is_refused),
        cmocka_unit_test(one_call_draws_what_a_stored_dataset_would),
    };
    return cmocka_run_group_tests_name("datasets", tests, NULL, NULL);
}
