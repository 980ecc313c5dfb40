/* Bodies on their way to a worker. */
#include "tests/daemon/rig.h"

#include <poll.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

enum { MB = 1 << 20 };

static char *noise(size_t size) {
    uint64_t seed = size;
    char *data = support_alloc(size, 1);
    for (size_t i = 0; i < size; i++)
        data[i] = (char)(int)(support_random(&seed) * 256);
    return data;
}

static int begin_put(const Rig *rig, const char *path, size_t size, const char *headers) {
    return raw_open(rig->port,
                    "PUT %s HTTP/1.1\r\nHost: localhost\r\nContent-Length: %zu\r\n%s\r\n", path,
                    size, headers);
}

static void every_way_of_sending_gives_the_same_bytes(void **state) {
    Rig *rig = rig_start(state);
    static const size_t sizes[] = {0, 1, (256 << 10) - 1, 256 << 10, (256 << 10) + 1, 3 * MB + 7};
    for (size_t i = 0; i < sizeof sizes / sizeof *sizes; i++) {
        char *data = noise(sizes[i]);
        for (int way = 0; way < 8; way++) {
            Call call = {"PUT",  "/sum",   way & 4 ? LIST("Expect: 100-continue") : LIST("Expect:"),
                         data,   sizes[i], way & 1,
                         way & 2};
            Reply reply = daemon_request(rig->client, &call);
            assert_string_equal(reply.body.data, rig_sum(data, sizes[i]));
            reply_clear(&reply);
        }
        free(data);
    }
}

static void a_worker_that_does_not_read_holds_the_client_back(void **state) {
    Rig *rig = rig_start(state);
    size_t size = (size_t)64 * MB, sent = 0;
    char *data = support_alloc(size, 1);
    /* The pipe widens on the way, and must keep the order. */
    for (size_t i = 0; i < size; i += 251)
        data[i] = (char)(i >> 8);
    int client = begin_put(rig, "/sum?wait", size, "");
    while (sent < size && (!rig->started || poll(&(struct pollfd){client, POLLOUT, 0}, 1, 200))) {
        ssize_t more = send(client, data + sent, size - sent, MSG_DONTWAIT);
        sent += more > 0 ? (size_t)more : 0;
    }
    assert_true(sent < size);
    rig_open_gate(rig);
    assert_true(raw_send(client, data + sent, size - sent));
    Reply reply = raw_finish(client);
    assert_string_equal(reply.body.data, rig_sum(data, size));
    reply_clear(&reply);
    free(data);
}

static void a_body_cut_short_is_never_an_end(void **state) {
    Rig *rig = rig_start(state);
    char *data = noise(MB);
    static const char *const framings[] = {"Content-Length: 1048577\r\n\r\n",
                                           "Transfer-Encoding: chunked\r\n\r\n100000\r\n"};
    static const char *const endings[] = {"", "\r\n", "\r\nnot a size\r\n"};
    for (int i = 0; i < 3; i++) {
        int client =
            raw_open(rig->port, "PUT /sum HTTP/1.1\r\nHost: localhost\r\n%s", framings[i > 0]);
        assert_true(raw_send(client, data, MB) && raw_text(client, endings[i]));
        rig_await(&rig->started, i + 1);
        close(client);
        rig_await(&rig->broken_bodies, i + 1);
    }
    await_metric(rig->client, "linelight_requests_in_flight", 1);
    assert_int_equal(rig->whole_bodies, 0);
    free(data);
}

static void a_refusal_does_not_wait_for_the_rest_of_the_body(void **state) {
    Rig *rig = rig_start(state);
    size_t size = (size_t)512 * MB;
    int client = begin_put(rig, "/nowhere", size, "");
    assert_problem(raw_finish(client), 404, "No route");
    client = begin_put(rig, "/nowhere", size, "Expect: 100-continue\r\n");
    assert_problem(raw_finish(client), 404, "No route");

    char *data = support_alloc(MB, 1);
    client = begin_put(rig, "/sum?fail", size, "");
    for (size_t sent = 0; !raw_is_readable(client, 1); sent += MB)
        assert_true(sent < size / 2 && raw_send(client, data, MB));
    Reply reply = raw_finish(client);
    assert_header(&reply, "Connection", "close");
    assert_problem(reply, 422, "Row 2");
    free(data);
}

/* As browsers and Python's http.client do. */
static void a_client_that_reads_last_still_gets_its_refusal(void **state) {
    Rig *rig = rig_start(state);
    size_t size = (size_t)16 * MB;
    char *data = support_alloc(size, 1);
    int client = begin_put(rig, "/sum?fail", size, "");
    assert_true(raw_send(client, data, size));
    assert_problem(raw_finish(client), 422, "Row 2");
    free(data);
}

static void bodies_past_the_limit_get_413(void **state) {
    ((Rig *)*state)->options.max_body = MB;
    Rig *rig = rig_start(state);
    char *data = support_alloc(8, MB);
    static const size_t sizes[] = {MB, MB + 1, (size_t)8 * MB};
    for (size_t i = 0; i < 3; i++) {
        for (int chunked = 0; chunked < 2; chunked++) {
            Call call = {"PUT", "/sum", NULL, data, sizes[i], chunked, false};
            Reply reply = daemon_request(rig->client, &call);
            if (i)
                assert_problem(reply, 413, "--max-upload-mb");
            else
                assert_int_equal(status_of(reply), 200);
        }
    }
    Call form = {"PUT", "/sum", NULL, data, MB, false, true};
    assert_int_equal(status_of(daemon_request(rig->client, &form)), 200);
    free(data);
}

static void unknown_encodings_get_415(void **state) {
    Rig *rig = rig_start(state);
    Call call = {"PUT", "/sum", LIST("Content-Encoding: br"), "abc", 3, false, false};
    assert_problem(daemon_request(rig->client, &call), 415, "gzip");
    call.headers = LIST("Content-Encoding: gzip");
    assert_int_equal(status_of(daemon_request(rig->client, &call)), 200);
    call.form = true;
    assert_problem(daemon_request(rig->client, &call), 415, "form");
}

static void trickling_uploads_take_no_worker(void **state) {
    Rig *rig = rig_start(state);
    int clients[20];
    for (size_t i = 0; i < 20; i++)
        assert_true(raw_text(clients[i] = begin_put(rig, "/sum", 2, ""), "a"));
    await_metric(rig->client, "linelight_queue_depth{lane=\"upload\"}", 20);
    assert_int_equal(status_of(daemon_put(rig->client, "/sum", "abc", 3)), 200);
    assert_int_equal(rig->started, 1);
    for (size_t i = 0; i < 20; i++) {
        assert_true(raw_text(clients[i], "b"));
        assert_int_equal(status_of(raw_finish(clients[i])), 200);
    }
}

int run_body_tests(void) {
    const struct CMUnitTest tests[] = {
        RIG_TEST(every_way_of_sending_gives_the_same_bytes),
        RIG_TEST(a_worker_that_does_not_read_holds_the_client_back),
        RIG_TEST(a_body_cut_short_is_never_an_end),
        RIG_TEST(a_refusal_does_not_wait_for_the_rest_of_the_body),
        RIG_TEST(a_client_that_reads_last_still_gets_its_refusal),
        RIG_TEST(bodies_past_the_limit_get_413),
        RIG_TEST(unknown_encodings_get_415),
        RIG_TEST(trickling_uploads_take_no_worker),
    };
    return cmocka_run_group_tests_name("bodies", tests, NULL, NULL);
}
