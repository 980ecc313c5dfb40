/* ETags, versioned URLs, the picture cache, and pixels that depend on none of them. */
#include "tests/api/fixture.h"

#include <pthread.h>
#include <string.h>

#define PICTURE_MISSES "linelight_cache_misses_total{kind=\"picture\"}"

static const char *const PATHS[] = {
    D "lanes/render.png?mu=0.2",        D "lanes/render.png?mu=0.2&sigma=0.9&phi=auto",
    D "lanes/render.png?clusters=3",    D "lanes/render.png?rank_bbox=-30,30,0,50",
    D "lanes/tiles/0/0/0.png?phi=auto", D "lanes/tiles/0/0/0@2x.png",
    D "lanes/figure.svg?width=200",     D "lanes/legend.json?z=12",
    D "lanes/ranking?clusters=2",       D "lanes/ranking.csv",
};

static Reply get_unless(Daemon *daemon, const char *path, const char *etag) {
    char header[128];
    snprintf(header, sizeof header, "If-None-Match: %s", etag);
    return daemon_request(daemon, &(Call){.path = path, .headers = LIST(header)});
}

static Daemon *start_with_lanes(const char *const *flags) {
    Daemon *daemon = daemon_start(flags, NULL);
    Bytes csv = fixture_sample("lanes", LANES_LINES);
    upload_to(daemon, "lanes?grid=320x260", &csv);
    bytes_clear(&csv);
    return daemon;
}

static void threads_cache_and_order_change_no_byte(void **state) {
    (void)state;
    Daemon *other = start_with_lanes(LIST("--threads", "1", "--cache-mb", "0"));
    Reply replies[COUNT(PATHS)];
    for (size_t i = 0; i < COUNT(PATHS); i++)
        replies[i] = fetch("%s", PATHS[i]);
    for (size_t i = COUNT(PATHS); i-- > 0;) {
        Reply reply = daemon_get(other, "%s", PATHS[i]);
        assert_string_equal(reply_header(&reply, "ETag"), reply_header(&replies[i], "ETag"));
        assert_that(same_body(reply, replies[i]), "%s differs", PATHS[i]);
    }
    assert_true(daemon_metric(other, "linelight_cache_entries{kind=\"picture\"}") == 0);
    daemon_destroy(other);
}

static void a_known_etag_needs_no_lines(void **state) {
    (void)state;
    Daemon *fresh = start_with_lanes(NULL);
    daemon_kill(fresh);
    daemon_run(fresh, NULL, NULL);
    for (size_t i = 0; i < COUNT(PATHS); i++) {
        Reply first = fetch("%s", PATHS[i]);
        Reply again = get_unless(fresh, PATHS[i], reply_header(&first, "ETag"));
        assert_status(again, 304);
        assert_int_equal(again.body.size, 0);
        assert_string_equal(reply_header(&again, "ETag"), reply_header(&first, "ETag"));
        reply_clear(&again);
        /* No other answer goes by this tag. */
        again = get_unless(api, PATHS[(i + 1) % COUNT(PATHS)], reply_header(&first, "ETag"));
        assert_status(again, 200);
        reply_clear(&again);
        reply_clear(&first);
    }
    assert_true(daemon_metric(fresh, "linelight_datasets_loaded") == 0);
    assert_true(same_body(daemon_get(fresh, "%s", PATHS[0]), fetch("%s", PATHS[0])));
    assert_true(daemon_metric(fresh, "linelight_datasets_loaded") == 1);
    assert_true(daemon_metric(fresh, "linelight_rankings_computed_total") == 0);
    daemon_destroy(fresh);
}

static bool is_immutable(Reply reply) {
    bool immutable = strstr(reply_header(&reply, "Cache-Control"), "immutable") != NULL;
    reply_clear(&reply);
    return immutable;
}

static void only_the_current_version_is_immutable(void **state) {
    (void)state;
    upload("moving" SQUARE(32), "id,x,y\na,1,1\na,30,30\n");
    json_t *description = fetch_json(D "moving");
    char path[128];
    snprintf(path, sizeof path, D "moving/tiles/0/0/0.png?v=%s", text_at(description, "version"));
    json_decref(description);
    Reply old = fetch("%s", path);
    assert_true(is_immutable(fetch("%s", path)));
    assert_true(is_immutable(get_unless(api, path, reply_header(&old, "ETag"))));
    assert_false(is_immutable(fetch(D "moving/tiles/0/0/0.png")));

    upload("moving" SQUARE(32), "id,x,y\na,1,30\na,30,1\n");
    Reply current = get_unless(api, path, reply_header(&old, "ETag"));
    assert_status(current, 200);
    assert_false(same_body(old, current));
    assert_false(is_immutable(fetch("%s", path)));
    assert_true(same_body(fetch("%s", path), fetch(D "moving/tiles/0/0/0.png")));
}

/* A new upload can rename an axis, and a new release can add to JSON or improve the anomaly score.
 */
static void what_can_change_under_one_url_is_not_immutable(void **state) {
    (void)state;
    static const char CSV[] = "id,depth,salinity\na,0,0\na,1,1\n";
    upload("renamed?x=2&y=3", CSV);
    json_t *description = fetch_json(D "renamed");
    const char *version = text_at(description, "version");
    for (const char *const *route = LIST("figure.svg", "figure.png", "figure.pdf", "legend.png");
         *route; route++)
        assert_false(is_immutable(fetch(D "renamed/%s?width=99&v=%s", *route, version)));
    for (const char *const *route =
             LIST("ranking?", "ranking.csv?", "anomalies?", "legend.json?", "line?id=a&",
                  "render.png?rank_by=anomaly&", "tiles/0/0/0.png?highlight=flagged&");
         *route; route++)
        assert_false(is_immutable(fetch(D "renamed/%sv=%s", *route, version)));
    assert_true(is_immutable(fetch(D "renamed/render.png?width=99&v=%s", version)));
    json_decref(description);
}

/* The same lines have the same version, whatever their columns were called. */
static void figures_of_the_same_lines_keep_their_own_labels(void **state) {
    (void)state;
    upload("first?x=2&y=3", "id,depth,salinity\na,0,0\na,1,1\n");
    upload("second?x=2&y=3", "id,height,pressure\na,0,0\na,1,1\n");
    assert_true(same_body(fetch(D "first/figure.png?width=200"),
                          fetch(D "second/figure.png?width=200&xlabel=depth&ylabel=salinity")));
    assert_true(same_body(fetch(D "second/figure.png?width=200"),
                          fetch(D "first/figure.png?width=200&xlabel=height&ylabel=pressure")));
}

static void a_kept_picture_has_the_same_headers(void **state) {
    (void)state;
    Reply drawn = fetch(D "seasons/render.png?mu=0.123&phi=auto");
    double misses = daemon_metric(api, PICTURE_MISSES);
    Reply kept = fetch(D "seasons/render.png?_=1&phi=AUTO&sigma=0.5&%%CE%%BC=.1230");
    assert_true(daemon_metric(api, PICTURE_MISSES) == misses);
    static const char *const HEADERS[] = {"ETag",           "Linelight-Phi", "Linelight-Bbox",
                                          "Linelight-Size", "Content-Type",  "Cache-Control"};
    for (size_t i = 0; i < COUNT(HEADERS); i++)
        assert_string_equal(reply_header(&kept, HEADERS[i]), reply_header(&drawn, HEADERS[i]));
    assert_non_null(strstr(reply_header(&kept, "Server-Timing"), "cache;dur="));
    assert_non_null(strstr(reply_header(&drawn, "Server-Timing"), "paint;dur="));
    assert_true(same_body(drawn, kept));
}

static void *ask_for_a_new_picture(void *reply) {
    void *connection = NULL;
    *(Reply *)reply =
        daemon_call(api->url, &connection, &(Call){.path = D "lanes/render.png?width=1111"});
    daemon_disconnect(&connection);
    return NULL;
}

static void identical_requests_are_drawn_once(void **state) {
    (void)state;
    enum { CLIENTS = 8 };
    pthread_t threads[CLIENTS];
    Reply replies[CLIENTS];
    double misses = daemon_metric(api, PICTURE_MISSES);
    for (int i = 0; i < CLIENTS; i++)
        assert_int_equal(pthread_create(&threads[i], NULL, ask_for_a_new_picture, &replies[i]), 0);
    for (int i = 0; i < CLIENTS; i++)
        pthread_join(threads[i], NULL);
    assert_true(daemon_metric(api, PICTURE_MISSES) == misses + 1);
    for (int i = 0; i < CLIENTS; i++)
        assert_true(same_body(replies[i], fetch(D "lanes/render.png?width=1111")));
}

static void the_servers_limits_are_kept(void **state) {
    (void)state;
    Daemon *small = start_with_lanes(LIST("--max-pixels", "100000", "--max-upload-mb", "1"));
    assert_problem(daemon_get(small, D "lanes/render.png?width=500"), 400, "at most 100000");
    assert_problem(daemon_get(small, D "lanes/figure.pdf?width=500"), 400, "at most 100000");
    static const char CSV[] = "x,y\n0,0\n1,1\n";
    Call call = {.method = "POST", .path = "/v1/render.png", .body = CSV, .size = strlen(CSV)};
    assert_problem(daemon_request(small, &call), 400, "at most 100000");
    Bytes large = fixture_sample("lanes", 2000);
    assert_problem(daemon_put(small, D "large", large.data, large.size), 413, "");
    bytes_clear(&large);
    daemon_destroy(small);
}

int run_caching_tests(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(threads_cache_and_order_change_no_byte),
        cmocka_unit_test(a_known_etag_needs_no_lines),
        cmocka_unit_test(only_the_current_version_is_immutable),
        cmocka_unit_test(what_can_change_under_one_url_is_not_immutable),

        cmocka_unit_test(figures_of_the_same_lines_keep_their_own_labels),
        cmocka_unit_test(a_kept_picture_has_the_same_headers),
        cmocka_unit_test(identical_requests_are_drawn_once),
        cmocka_unit_test(the_servers_limits_are_kept),
    };
    return cmocka_run_group_tests_name("caching", tests, NULL, NULL);
}
