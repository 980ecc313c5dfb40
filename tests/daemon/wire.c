/* Requests and answers on the wire, and the limits on connections. */
#include "tests/daemon/rig.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

static const char GET_ROOT[] = "GET / HTTP/1.1\r\nHost: localhost\r\n\r\n";

static void text_stays_text_in_headers(void **state) {
    Rig *rig = rig_start(state);
    Reply reply = daemon_get(rig->client, "/echo/a%%0D%%0ASet-Cookie:%%20b/c%%2Fd.png?e=1&E&e=2");
    char expected[200];
    snprintf(expected, sizeof expected, "%s\na\r\nSet-Cookie: b\nc/d\ne=1\nE=\ne=2\n",
             rig->client->url);
    assert_string_equal(reply.body.data, expected);
    assert_header(&reply, "Echo", "a  Set-Cookie: b");
    assert_header(&reply, "Set-Cookie", NULL);
    assert_header(&reply, "X-Content-Type-Options", "nosniff");
    assert_non_null(strstr(reply_header(&reply, "Content-Security-Policy"), "default-src 'none'"));
    reply_clear(&reply);
}

static void each_kind_of_error_has_its_status(void **state) {
    Rig *rig = rig_start(state);
    static const int statuses[] = {
        [ERROR_PARAMETER] = 400, [ERROR_UNREADABLE] = 422,  [ERROR_TOO_LARGE] = 413,
        [ERROR_NOT_FOUND] = 404, [ERROR_METHOD] = 405,      [ERROR_UNAUTHORIZED] = 401,
        [ERROR_FORBIDDEN] = 403, [ERROR_BUSY] = 503,        [ERROR_CANCELLED] = 503,
        [ERROR_MEMORY] = 503,    [ERROR_STORAGE] = 500,     [ERROR_DAMAGED] = 500,
        [ERROR_INTERNAL] = 500,  [ERROR_PRECONDITION] = 412};
    for (int kind = ERROR_PARAMETER; kind <= ERROR_INTERNAL; kind++) {
        Reply reply = daemon_get(rig->client, "/fail/%d", kind);
        assert_header(&reply, "Echo", NULL);
        assert_header(&reply, "ETag", NULL);
        assert_header(&reply, "Cache-Control", "no-store");
        assert_header(&reply, "Retry-After", statuses[kind] == 503 ? "1" : NULL);
        assert_problem(reply, statuses[kind], "It \"failed\".\n");
    }
    assert_problem(daemon_get(rig->client, "/nowhere"), 404, "/openapi.json");
    assert_problem(daemon_get(rig->client, "/tagged%%00"), 400, "%00");
    assert_problem(daemon_get(rig->client, "/?a=%016400d", 1), 414, "16384");
}

static void other_methods_get_405_and_allow(void **state) {
    Rig *rig = rig_start(state);
    for (const char *const *method = LIST("PUT", "PATCH", "get", "OPTIONS"); *method; method++) {
        Reply reply = daemon_request(rig->client, &(Call){.method = *method, .path = "/tagged"});
        assert_header(&reply, "Allow", "GET, HEAD, DELETE, OPTIONS");
        assert_int_equal(status_of(reply), strcmp(*method, "OPTIONS") == 0 ? 204 : 405);
    }
}

static void head_gets_the_length_and_no_body(void **state) {
    Rig *rig = rig_start(state);
    Reply reply =
        daemon_request(rig->client, &(Call){.method = "HEAD", .path = "/work/0/0?now&size=70000"});
    assert_header(&reply, "Content-Length", "70000");
    double queue, total;
    const char *timing = reply_header(&reply, "Server-Timing");
    // NOLINTNEXTLINE(cert-err34-c)
    assert_int_equal(sscanf(timing, "queue;dur=%lf, total;dur=%lf", &queue, &total), 2);
    assert_true(queue <= total);
    assert_int_equal(status_of(reply), 200);
    assert_int_equal(status_of(daemon_get(rig->client, "/tagged")), 200);
    assert_true(daemon_metric(rig->client, "linelight_connections") == 1);
}

static void a_known_tag_gets_304(void **state) {
    Rig *rig = rig_start(state);
    static const struct {
        const char *header;
        int status;
    } cases[] = {{"If-None-Match: \"abc\"", 304},
                 {"if-none-match: \"x\", W/\"abc\"", 304},
                 {"If-None-Match: *", 304},
                 {"If-None-Match: \"abcd\", \"ab\", \"*\"", 200}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        Reply reply =
            daemon_request(rig->client, &(Call){.path = i ? "/tagged" : "/tagged?immutable",
                                                .headers = LIST(cases[i].header)});
        assert_header(&reply, "ETag", "\"abc\"");
        assert_header(&reply, "Cache-Control",
                      i ? "no-cache" : "public, max-age=31536000, immutable");
        assert_int_equal(status_of(reply), cases[i].status);
    }
}

static void pipelined_requests_are_answered_in_order(void **state) {
    Rig *rig = rig_start(state);
    int client = raw_open(rig->port,
                          "GET /work/0/0?now HTTP/1.1\r\nHost: localhost\r\n\r\n"
                          "PUT /nowhere HTTP/1.1\r\nHost: localhost\r\nContent-Length: 3\r\n\r\nabc"
                          "GET /work/1/0?now HTTP/1.1\r\nHost: localhost\r\n"
                          "Content-Length: 3\r\n\r\nabc"
                          "GET /fail/1 HTTP/1.1\r\nHost: localhost\r\n\r\n"
                          "GET / HTTP/1.0\r\n\r\n");
    static const int statuses[] = {200, 404, 200, 400, 200, 0};
    for (size_t i = 0; i < sizeof statuses / sizeof *statuses; i++)
        assert_int_equal(raw_status(client), statuses[i]);
    close(client);
}

static void unclear_framing_ends_the_connection(void **state) {
    Rig *rig = rig_start(state);
    static const char *const cases[] = {
        "Content-Length: 5\r\nTransfer-Encoding: chunked",
        "Content-Length: 0\r\nContent-Length: 5",
        "Transfer-Encoding: gzip, chunked",
        "Transfer-Encoding : chunked",
        "Host: localhost",
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        int client =
            raw_open(rig->port, "PUT /sum HTTP/1.1\r\nHost: localhost\r\n%s\r\n\r\n0\r\n\r\n%s",
                     cases[i], GET_ROOT);
        assert_problem(raw_reply(client), 400, "");
        assert_int_equal(status_of(raw_finish(client)), 0);
    }
    assert_int_equal(rig->started, 0);
}

/* libmicrohttpd refuses these by itself, and does not always say that the request is over. */
static void requests_that_overflow_the_library_leave_nothing_behind(void **state) {
    Rig *rig = rig_start(state);
    static const char *const cases[][3] = {{"GET /?", "a&", " HTTP/1.1\r\n\r\n"},
                                           {"GET / HTTP/1.1\r\n", "A: b\r\n", "\r\n"},
                                           {"GET / HTTP/1.1\r\nCookie: ", "a=b; ", "\r\n\r\n"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        Bytes text = {0};
        for (int piece = 0; piece < 2000; piece++)
            bytes_text(&text, cases[i][(piece > 0) + (piece == 1999)]);
        int client = raw_try_connect(rig->port);
        raw_text(client, text.data);
        assert_int_not_equal(status_of(raw_finish(client)), 200);
        bytes_clear(&text);
    }
    await_metric(rig->client, "linelight_requests_in_flight", 1);
    await_metric(rig->client, "linelight_requests_total{route=\"none\",code=\"400\"}", 3);
}

/* libmicrohttpd's epoll loop stalls at these counts. */
static void bursts_of_128_and_256_are_all_answered(void **state) {
    Rig *rig = rig_start(state);
    int clients[256];
    for (int count = 128; count <= 256; count *= 2) {
        for (int i = 0; i < count; i++)
            clients[i] = raw_get(rig->port, "/work/0/1?now");
        for (int i = 0; i < count; i++)
            assert_int_equal(status_of(raw_finish(clients[i])), 200);
    }
    await_metric(rig->client, "linelight_connections", 1);
}

static void connections_past_the_limit_get_503_or_an_idle_ones_place(void **state) {
    ((Rig *)*state)->options.max_connections = 2;
    Rig *rig = rig_start(state);
    int busy[] = {raw_get(rig->port, "/work/0/0"), raw_get(rig->port, "/work/0/0")};
    rig_await(&rig->started, 2);
    Reply reply = raw_finish(raw_get(rig->port, "/"));
    assert_header(&reply, "Retry-After", "1");
    assert_problem(reply, 503, "too many connections");

    rig_open_gate(rig);
    assert_int_equal(raw_status(busy[0]) + raw_status(busy[1]), 400);
    for (int tries = 0; status_of(raw_finish(raw_get(rig->port, "/"))) != 200; tries++) {
        assert_true(tries < 300);
        usleep(100000);
    }
    assert_true(raw_is_readable(busy[0], 0) != raw_is_readable(busy[1], 0));
    close(busy[0]);
    close(busy[1]);
}

static void slow_clients_are_cut_but_slow_work_is_not(void **state) {
    ((Rig *)*state)->options.idle_seconds = 1;
    Rig *rig = rig_start(state);
    int patient = raw_get(rig->port, "/work/1/0");
    int silent = raw_open(rig->port, "%s", "");
    int deaf = raw_get(rig->port, "/work/0/0?now&size=30000000");
    int trickling[] = {
        raw_open(rig->port, "GET /"),
        raw_open(rig->port, "GET / HTTP/1.1\r\nHost: localhost\r\nA: "),
        raw_open(rig->port, "PUT /sum HTTP/1.1\r\nHost: localhost\r\nContent-Length: 9999\r\n\r\n"),
    };
    for (int open = 3, round = 0; open; round++, usleep(50000)) {
        assert_true(round < 1000);
        open = 0;
        for (size_t i = 0; i < 3; i++)
            open += !raw_is_readable(trickling[i], 0) && raw_text(trickling[i], "a");
    }
    for (size_t i = 0; i < 3; i++)
        assert_int_equal(status_of(raw_finish(trickling[i])), 0);
    assert_int_equal(status_of(raw_finish(silent)), 0);
    await_metric(rig->client, "linelight_requests_in_flight", 2);
    assert_int_equal(status_of(raw_finish(deaf)), 0);
    assert_true(
        daemon_metric(rig->client, "linelight_requests_total{route=\"sum\",code=\"408\"}") == 1);
    assert_int_equal(rig->whole_bodies, 0);
    rig_open_gate(rig);
    assert_int_equal(status_of(raw_finish(patient)), 200);
}

int run_wire_tests(void) {
    const struct CMUnitTest tests[] = {
        RIG_TEST(text_stays_text_in_headers),
        RIG_TEST(each_kind_of_error_has_its_status),
        RIG_TEST(other_methods_get_405_and_allow),
        RIG_TEST(head_gets_the_length_and_no_body),
        RIG_TEST(a_known_tag_gets_304),
        RIG_TEST(pipelined_requests_are_answered_in_order),
        RIG_TEST(unclear_framing_ends_the_connection),
        RIG_TEST(requests_that_overflow_the_library_leave_nothing_behind),
        RIG_TEST(bursts_of_128_and_256_are_all_answered),
        RIG_TEST(connections_past_the_limit_get_503_or_an_idle_ones_place),
        RIG_TEST(slow_clients_are_cut_but_slow_work_is_not),
    };
    return cmocka_run_group_tests_name("wire", tests, NULL, NULL);
}
