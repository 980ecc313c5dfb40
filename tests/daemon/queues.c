/* Queues, the budget for memory, clients that leave, and stopping. The rig has two workers for
 * large work, with 300 MB between them, of which 75 are the reserve. */
#include "tests/daemon/rig.h"

#include <pthread.h>
#include <unistd.h>

static const char WAITING[] = "linelight_queue_depth{lane=\"large\"}";
static const char MEMORY[] = "linelight_work_bytes{lane=\"large\"}";

static int ask(Rig *rig, const char *path) {
    return status_of(daemon_get(rig->client, "%s", path));
}

static void expect_all_200(const int *clients, size_t count) {
    for (size_t i = 0; i < count; i++)
        assert_int_equal(status_of(raw_finish(clients[i])), 200);
}

static void a_full_queue_refuses_and_holds_up_no_other(void **state) {
    ((Rig *)*state)->options.queue_depth = 8;
    Rig *rig = rig_start(state);
    int clients[4];
    for (size_t i = 0; i < 4; i++)
        clients[i] = raw_get(rig->port, "/work/1/0");
    await_metric(rig->client, WAITING, 2);
    Reply reply = daemon_get(rig->client, "/work/1/0?now");
    assert_header(&reply, "Retry-After", "1");
    assert_problem(reply, 503, "queue");
    assert_int_equal(ask(rig, "/work/0/0?now&again"), 503);
    assert_int_equal(ask(rig, "/"), 200);
    assert_int_equal(ask(rig, "/work/0/0?now"), 200);
    assert_int_equal(ask(rig, "/work/2/0?now"), 200);
    await_metric(rig->client, "linelight_queue_refused_total{lane=\"large\"}", 2);
    rig_open_gate(rig);
    expect_all_200(clients, 4);
    assert_int_equal(ask(rig, "/work/0/0?again"), 200);
}

static void work_waits_its_turn_for_memory(void **state) {
    Rig *rig = rig_start(state);
    int clients[3] = {raw_get(rig->port, "/work/1/120")};
    rig_await(&rig->started, 1);
    clients[1] = raw_get(rig->port, "/work/1/120");
    await_metric(rig->client, WAITING, 1);
    clients[2] = raw_get(rig->port, "/work/1/100"); /* would fit, but is not next */
    await_metric(rig->client, WAITING, 2);
    assert_true(daemon_metric(rig->client, MEMORY) == 120 << 20);
    assert_int_equal(ask(rig, "/work/1/75?now"), 200);
    assert_int_equal(rig->started, 2);
    rig_open_gate(rig);
    expect_all_200(clients, 3);
    await_metric(rig->client, MEMORY, 0);
}

static void work_larger_than_the_budget_runs_by_itself(void **state) {
    Rig *rig = rig_start(state);
    int clients[] = {raw_get(rig->port, "/work/1/5000"), raw_get(rig->port, "/work/1/5000")};
    await_metric(rig->client, WAITING, 1);
    rig_await(&rig->started, 1);
    rig_open_gate(rig);
    expect_all_200(clients, 2);
}

static void unsent_answers_count_against_the_budget(void **state) {
    ((Rig *)*state)->options.work_memory = 64 << 20;
    Rig *rig = rig_start(state);
    int clients[2] = {raw_get(rig->port, "/work/1/1?now&size=30000000")};
    await_metric(rig->client, MEMORY, 30000000);
    clients[1] = raw_get(rig->port, "/work/1/1?now");
    await_metric(rig->client, WAITING, 1);
    expect_all_200(clients, 2);
    await_metric(rig->client, MEMORY, 0);
}

static void work_for_a_client_that_left_is_dropped(void **state) {
    Rig *rig = rig_start(state);
    int running[] = {raw_get(rig->port, "/work/1/0"), raw_get(rig->port, "/work/1/0")};
    rig_await(&rig->started, 2);
    int waiting = raw_get(rig->port, "/work/1/0");
    await_metric(rig->client, WAITING, 1);
    close(waiting);
    await_metric(rig->client, WAITING, 0);
    close(running[0]);
    rig_await(&rig->cancelled, 1);
    await_metric(rig->client, "linelight_requests_in_flight", 2);
    await_metric(rig->client, "linelight_requests_total{route=\"work\",code=\"499\"}", 2);
    await_metric(rig->client, "linelight_work_dropped_total{lane=\"large\"}", 2);
    assert_int_equal(rig->started, 2);
    rig_open_gate(rig);
    expect_all_200(running + 1, 1);
}

static void *stop(void *server) {
    http_stop(server);
    return NULL;
}

static void stopping_finishes_what_is_under_way(void **state) {
    Rig *rig = rig_start(state);
    int idle = raw_get(rig->port, "/"), clients[4];
    assert_int_equal(raw_status(idle), 200);
    for (size_t i = 0; i < 3; i++)
        clients[i] = raw_get(rig->port, "/work/1/0");
    clients[3] =
        raw_open(rig->port, "PUT /sum HTTP/1.1\r\nHost: localhost\r\nContent-Length: 2\r\n\r\na");
    await_metric(rig->client, "linelight_requests_in_flight", 5);
    pthread_t stopper;
    assert_int_equal(pthread_create(&stopper, NULL, stop, rig->server), 0);
    rig->server = NULL;
    assert_int_equal(status_of(raw_finish(idle)), 0);
    assert_int_equal(raw_try_connect(rig->port), -1);
    rig_open_gate(rig);
    assert_true(raw_text(clients[3], "b"));
    for (size_t i = 0; i < 4; i++) {
        Reply reply = raw_finish(clients[i]);
        assert_header(&reply, "Connection", "close");
        assert_int_equal(status_of(reply), 200);
    }
    pthread_join(stopper, NULL);
}

static void work_that_outlasts_the_drain_is_cancelled(void **state) {
    ((Rig *)*state)->options.drain_seconds = 0;
    Rig *rig = rig_start(state);
    int clients[3];
    for (size_t i = 0; i < 3; i++)
        clients[i] = raw_get(rig->port, "/work/1/0");
    int stalled = raw_open(
        rig->port, "PUT /sum HTTP/1.1\r\nHost: localhost\r\nContent-Length: 9999999\r\n\r\n");
    static const char some[1 << 19];
    assert_true(raw_send(stalled, some, sizeof some));
    rig_await(&rig->started, 3);
    await_metric(rig->client, WAITING, 1);
    http_stop(rig->server);
    rig->server = NULL;
    for (size_t i = 0; i < 3; i++)
        assert_problem(raw_finish(clients[i]), 503, "stopping");
    assert_int_equal(rig->broken_bodies, 1);
    close(stalled);
}

int run_queue_tests(void) {
    const struct CMUnitTest tests[] = {
        RIG_TEST(a_full_queue_refuses_and_holds_up_no_other),
        RIG_TEST(work_waits_its_turn_for_memory),
        RIG_TEST(work_larger_than_the_budget_runs_by_itself),
        RIG_TEST(unsent_answers_count_against_the_budget),
        RIG_TEST(work_for_a_client_that_left_is_dropped),
        RIG_TEST(stopping_finishes_what_is_under_way),
        RIG_TEST(work_that_outlasts_the_drain_is_cancelled),
    };
    return cmocka_run_group_tests_name("queues", tests, NULL, NULL);
}
