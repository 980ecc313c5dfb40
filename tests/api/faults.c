/* Fails each allocation of a route's answer in turn. Uploads and deletions are swept with the
 * store. */
#include "tests/support/faults.h"
#include "server/http/monitoring.h"
#include "server/routes/endpoint.h"
#include "server/routes/routes.h"
#include "tests/api/examples.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

/* Unless LINELIGHT_LONG_TESTS is set, each step is longer by one for every so many chances. */
enum { CHANCES_PER_STRIDE = 8 };

static bool is_painted(const HttpRoute *route) {
    return strstr(route->pattern, "/figure.") || strstr(route->pattern, "/legend.png");
}

/* Changes are swept by the tests of the store. */
static bool is_swept(const HttpRoute *route) {
    return (route->method == HTTP_GET || !strstr(route->pattern, "{name}")) &&
           route->handler != http_metrics && !is_painted(route);
}

static bool is_same(const Reply *reply, const Reply *expected) {
    return reply->status == 200 && reply->body.size == expected->body.size &&
           memcmp(reply->body.data, expected->body.data, reply->body.size) == 0;
}

static void upload_afresh(Daemon *daemon, const Call *upload) {
    Reply reply = daemon_request(daemon, &(Call){"DELETE", .path = D "filtered"});
    reply_clear(&reply);
    reply = daemon_request(daemon, upload);
    assert_status(reply, 201);
    reply_clear(&reply);
}

/* `most` is how many chances to try, and 0 for the request alone. An `upload` before each has what
 * the last one derived made again. */
static void sweep(Daemon *daemon, Faults *faults, const Call *call, const Call *upload, long most) {
    Reply expected = daemon_request(daemon, call);
    assert_status(expected, 200);
    bool every = getenv("LINELIGHT_LONG_TESTS") != NULL, fired = true;
    for (long chance = 0; fired && chance < most;
         chance += every ? 1 : 1 + chance / CHANCES_PER_STRIDE) {
        if (upload)
            upload_afresh(daemon, upload);
        Reply reply = faults_call(daemon, faults, call, FAULT_ALLOCATION, chance);
        fired = faults->fired;
        assert_that(is_same(&reply, &expected) ||
                        (fired && reply.status >= 500 && strstr(reply.body.data, "memory")),
                    "%s, at allocation %ld: %d %.400s", call->path, chance, reply.status,
                    reply.body.data);
        assert_true(fired || chance > 0);
        reply_clear(&reply);
    }
    reply_clear(&expected);
}

static void sweep_route(Daemon *daemon, Faults *faults, const HttpRoute *route, long most) {
    const Endpoint *endpoint = route->data;
    Example example;
    example_of(route, endpoint->groups & PARAMS_STYLE ? "phi=auto&highlight_id=a&sigma=1" : "",
               &example);
    sweep(daemon, faults, &example.call, NULL, most);
}

/* The times of "b" go backwards. */
static void sweep_filters(Daemon *daemon, Faults *faults, long most) {
    static const char LINES[] =
        "{\"id\":\"a\",\"type\":\"tug\",\"points\":[[0,0],[9,5],[20,10]],\"times\":[1,2,3]}\n"
        "{\"id\":\"b\",\"type\":\"yacht\",\"points\":[[0,10],[9,5],[20,0]],\"times\":[1,9,3]}\n"
        "{\"id\":\"c\",\"type\":\"tug\",\"points\":[[0,5],[20,5]],\"times\":[2,3]}\n";
    static const char *const PATHS[] = {
        D "filtered/anomalies?where=id<>'c'&to=5&through=0,0,20,10&q=u&group_by=type",
        D "filtered/render.png?from=2&rank_within=dataset&context=true&highlight=flagged",
        D "filtered/ranking.csv?rank_by=length&rank_bbox=0,0,9,9&clusters=group&group_by=type",
        D "filtered/histogram?of=type&avoid=0,0,1,1",
        D "filtered/line?id=b&to=5&rank_by=anomaly",
    };
    Call upload = {"PUT", D "filtered?kind=plane&grid=20x10&keep=all&group=type", .body = LINES,
                   .size = strlen(LINES)};
    upload_afresh(daemon, &upload);
    for (size_t i = 0; i < COUNT(PATHS); i++)
        sweep(daemon, faults, &(Call){.path = PATHS[i]}, &upload, most);
}

static void start_with_faults(Daemon *daemon) {
    assert_int_equal(
        faults_try_daemon(daemon, LIST("--threads", "1", "--cache-mb", "0", "--quiet")), -1);
    example_upload(daemon, NULL);
}

/* The blocks that are still allocated when the daemon exits. */
static long run(long most) {
    Daemon *daemon = daemon_create();
    Faults *faults = faults_map(daemon);
    start_with_faults(daemon);
    for (size_t i = 0; i < ROUTE_COUNT; i++) {
        if (is_swept(&ROUTES[i]))
            sweep_route(daemon, faults, &ROUTES[i], most);
    }
    sweep_filters(daemon, faults, most);
    daemon_stop(daemon);
    long blocks = faults->blocks;
    faults_unmap(faults);
    daemon_destroy(daemon);
    return blocks;
}

/* Under AddressSanitizer the count means nothing, and a leak fails daemon_stop instead. */
static void a_failed_allocation_gives_an_error_and_no_leak(void **state) {
    (void)state;
#ifdef __SANITIZE_ADDRESS__
    run(LONG_MAX);
#else
    long usual = run(0), left = run(LONG_MAX);
    assert_that(left <= usual, "%ld blocks leaked", left - usual);
#endif
}

/* The painters share the faults. Each trial starts from one that has painted this figure before,
 * so that the chances fall on painting, and not on loading fonts. */
static void sweep_figure(Daemon *daemon, Faults *faults, const HttpRoute *route) {
    Example example;
    example_of(route, "", &example);
    Reply expected = daemon_request(daemon, &example.call);
    Reply counted = faults_call(daemon, faults, &example.call, FAULT_ALLOCATION, LONG_MAX);
    assert_true(is_same(&counted, &expected));
    reply_clear(&counted);
    long chances = LONG_MAX - faults->countdown, refused = 0;
    long stride = chances / (getenv("LINELIGHT_LONG_TESTS") ? 400 : 40) + 1;
    for (long chance = 0; chance < chances; chance += stride) {
        Reply reply = faults_call(daemon, faults, &example.call, FAULT_ALLOCATION, chance);
        /* Pango carries on after some failures, with other settings for a font. */
        assert_that(reply.status == 200 ||
                        (reply.status == 503 && strstr(reply.body.data, "memory")),
                    "%s, at allocation %ld: %d %.200s", example.path, chance, reply.status,
                    reply.body.data);
        refused += reply.status == 503;
        reply_clear(&reply);
        reply = daemon_request(daemon, &example.call);
        assert_that(is_same(&reply, &expected), "%s, after allocation %ld", example.path, chance);
        reply_clear(&reply);
    }
    assert_true(refused > 0);
    reply_clear(&expected);
}

static void the_daemon_outlives_a_failed_allocation_in_any_figure(void **state) {
    (void)state;
    Daemon *daemon = daemon_create();
    Faults *faults = faults_map(daemon);
    start_with_faults(daemon);
    for (size_t i = 0; i < ROUTE_COUNT; i++)
        if (is_painted(&ROUTES[i]))
            sweep_figure(daemon, faults, &ROUTES[i]);
    daemon_stop(daemon);
    faults_unmap(faults);
    daemon_destroy(daemon);
}

int run_fault_tests(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_failed_allocation_gives_an_error_and_no_leak),
        cmocka_unit_test(the_daemon_outlives_a_failed_allocation_in_any_figure),
    };
    return cmocka_run_group_tests_name("faults", tests, NULL, NULL);
}
