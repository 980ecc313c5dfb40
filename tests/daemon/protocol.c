/* What HTTP asks of the real daemon at its edges: 304s, half-closed connections and long requests.
 */
#include "tests/daemon/serve.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#define TILE DATASET "/tiles/0/0/0.png"

static Daemon *start_with_lines(void **state) {
    daemon_run(*state, NULL, NULL);
    assert_int_equal(status_of(serve_call(*state, "PUT", DATASET, NULL)), 201);
    return *state;
}

static Reply revalidate(Daemon *daemon, const char *path, const Reply *known) {
    char header[128];
    snprintf(header, sizeof header, "If-None-Match: %s", reply_header(known, "ETag"));
    Reply reply = serve_call(daemon, "GET", path, LIST(header));
    assert_status(reply, 304);
    assert_header(&reply, "Transfer-Encoding", NULL);
    return reply;
}

static void a_304_has_the_length_of_the_200_or_none(void **state) {
    Daemon *daemon = start_with_lines(state);
    for (const char *const *path = LIST(TILE, DATASET "/ranking", "/"); *path; path++) {
        Reply whole = daemon_get(daemon, "%s", *path), again = revalidate(daemon, *path, &whole);
        assert_header(&again, "Content-Length", reply_header(&whole, "Content-Length"));
        assert_header(&again, "Connection", NULL);
        reply_clear(&again);
        daemon_stop(daemon);
        daemon_run(daemon, NULL, NULL);
        again = revalidate(daemon, *path, &whole);
        assert_header(&again, "Content-Length", NULL);
        reply_clear(&again);
        reply_clear(&whole);
    }
}

/* Sends the request, which it clears, closes the sending half, and reads the final answer. */
static int status_after_half_close(const Daemon *daemon, Bytes *request) {
    int client = raw_try_connect(daemon->port), status;
    assert_true(raw_send(client, request->data, request->size) && shutdown(client, SHUT_WR) == 0);
    while ((status = raw_status(client)) == 100)
        continue;
    close(client);
    bytes_clear(request);
    return status;
}

static void write_upload(Bytes *request, int lines, bool chunked) {
    Bytes csv = {0};
    bytes_text(&csv, "id,x,y\n");
    for (int i = 0; i < 100 * lines; i++)
        bytes_format(&csv, "l%d,%d,%d\n", i / 100, i % 100, i % 7);
    bytes_text(request, "PUT " DATASET " HTTP/1.1\r\nHost: localhost\r\n");
    if (chunked)
        bytes_format(request, "Transfer-Encoding: chunked\r\n\r\n%zx\r\n%s\r\n0\r\n\r\n", csv.size,
                     csv.data);
    else
        bytes_format(request, "Content-Length: %zu\r\n\r\n%s", csv.size, csv.data);
    bytes_clear(&csv);
}

static void a_client_that_half_closes_is_answered(void **state) {
    Daemon *daemon = start_with_lines(state);
    Bytes request = {0};
    /* Around the size at which an upload fills its pipe, and has to wait for the worker. */
    static const int LINES[] = {1, 250, 270, 290, 330, 1000};
    for (size_t i = 0; i < 2 * sizeof LINES / sizeof *LINES; i++) {
        write_upload(&request, LINES[i / 2], i % 2);
        assert_int_equal(status_after_half_close(daemon, &request), 200);
    }
    static const struct {
        const char *line;
        int status;
    } CASES[] = {{"GET " TILE " HTTP/1.1", 200},
                 {"GET " DATASET "/render.png?width=4000&phi=auto HTTP/1.1", 200},
                 {"GET " DATASET "/render.png?width=3000 HTTP/1.0", 200},
                 {"DELETE " DATASET " HTTP/1.1", 204}};
    for (size_t i = 0; i < sizeof CASES / sizeof *CASES; i++) {
        bytes_format(&request, "%s\r\nHost: localhost\r\n\r\n", CASES[i].line);
        assert_int_equal(status_after_half_close(daemon, &request), CASES[i].status);
    }
}

static Reply get_long(Daemon *daemon, const Bytes *path, int cookie_size, int more_headers) {
    Bytes request = {0};
    bytes_format(&request, "GET %s HTTP/1.1\r\nHost: localhost\r\nCookie: a=%0*d\r\n", path->data,
                 cookie_size, 0);
    for (int i = 0; i < more_headers; i++)
        bytes_text(&request, "A: b\r\n");
    bytes_text(&request, "\r\n");
    int client = raw_try_connect(daemon->port);
    assert_true(raw_send(client, request.data, request.size));
    bytes_clear(&request);
    return raw_finish(client);
}

static void each_limit_on_a_request_has_an_answer(void **state) {
    Daemon *daemon = *state;
    daemon_run(daemon, NULL, NULL);
    Bytes csv = {0}, path = {0};
    bytes_text(&csv, "id,x,y\n");
    bytes_text(&path, TILE "?_");
    for (int i = 0; i < 256; i++) {
        bytes_format(&csv, "u%035d,0,%d\nu%035d,1,%d\n", i, i, i, i);
        bytes_format(&path, "&highlight_id=u%035d", i);
    }
    assert_int_equal(status_of(daemon_put(daemon, DATASET, csv.data, csv.size)), 201);
    assert_int_equal(status_of(get_long(daemon, &path, 1, 0)), 200);
    /* Every limit at once. */
    bytes_format(&path, "&_%0*d", 16382 - (int)path.size, 0);
    assert_int_equal(status_of(get_long(daemon, &path, 18200, 98)), 200);
    bytes_text(&path, "0");
    assert_problem(get_long(daemon, &path, 1, 0), 414, "16384 bytes");

    path.size = 0;
    bytes_text(&path, TILE "?mu=1");
    assert_problem(get_long(daemon, &path, 19000, 0), 431, "18432 bytes");
    assert_problem(get_long(daemon, &path, 1, 99), 431, "100 headers");
    for (int count = 1; count <= 4000; count++) {
        bytes_text(&path, "&a=1");
        if (count == 480 || count == 4000)
            assert_problem(get_long(daemon, &path, 1, 0), 400, "256 parameters");
    }
    bytes_clear(&csv);
    bytes_clear(&path);
}

int run_protocol_tests(void) {
    const struct CMUnitTest tests[] = {
        SERVE_TEST(a_304_has_the_length_of_the_200_or_none),
        SERVE_TEST(a_client_that_half_closes_is_answered),
        SERVE_TEST(each_limit_on_a_request_has_an_answer),
    };
    return cmocka_run_group_tests_name("protocol", tests, NULL, NULL);
}
