/* Shared jobs, in the rig. Their queue has 200 MB, of which 50 are the reserve. Outside the
 * reserves, the three queues of long work have 525 MB between them. */
#include "server/http/schedule.h"
#include "tests/daemon/rig.h"

#include <sys/socket.h>
#include <unistd.h>

static const char WAITING[] = "linelight_queue_depth{lane=\"shared\"}";
static const char MEMORY[] = "linelight_work_bytes{lane=\"shared\"}";
static const char IN_FLIGHT[] = "linelight_requests_in_flight";

static int ask(Rig *rig, const char *path) {
    return status_of(daemon_get(rig->client, "%s", path));
}

static void open_gate_and_expect(Rig *rig, const int *clients, size_t count, int status) {
    rig_open_gate(rig);
    for (size_t i = 0; i < count; i++)
        assert_int_equal(status_of(raw_finish(clients[i])), status);
    await_metric(rig->client, MEMORY, 0);
}

static void those_who_wait_for_a_job_hold_no_worker(void **state) {
    Rig *rig = rig_start(state);
    int clients[12];
    for (size_t i = 0; i < 12; i++)
        clients[i] = raw_get(rig->port, "/need/a/x/70");
    rig_await(&rig->started, 1);
    await_metric(rig->client, WAITING, 11);
    await_metric(rig->client, "linelight_workers_busy{lane=\"small\"}", 0);
    assert_true(daemon_metric(rig->client, MEMORY) == 70 << 20);
    open_gate_and_expect(rig, clients, 12, 200);
    assert_int_equal(rig->started, 1);
}

static void jobs_outlive_their_clients(void **state) {
    Rig *rig = rig_start(state);
    int running = raw_get(rig->port, "/need/a/x/70"), waiting[3];
    rig_await(&rig->started, 1);
    for (size_t i = 0; i < 3; i++)
        waiting[i] = raw_get(rig->port, i ? "/need/a/y/70" : "/need/a/x/70");
    await_metric(rig->client, WAITING, 3);
    close(running);
    for (size_t i = 0; i < 3; i++)
        close(waiting[i]);
    await_metric(rig->client, WAITING, 1); /* one request is enough for each job */
    rig_open_gate(rig);
    await_metric(rig->client, IN_FLIGHT, 1);
    assert_int_equal(rig->started, 2);
    assert_int_equal(ask(rig, "/need/a/x/70"), 200);
    assert_int_equal(ask(rig, "/need/a/y/70"), 200);
    assert_int_equal(rig->started, 2);
    assert_int_equal(rig->cancelled, 0);
}

static void jobs_that_nobody_waits_for_give_up_their_places_when_few_are_left(void **state) {
    ((Rig *)*state)->options.queue_depth = 2;
    Rig *rig = rig_start(state);
    int clients[2] = {raw_get(rig->port, "/need/a/x/70")};
    rig_await(&rig->started, 1);
    int leaving = raw_get(rig->port, "/need/a/y/70");
    await_metric(rig->client, WAITING, 1);
    clients[1] = raw_get(rig->port, "/need/a/z/70");
    await_metric(rig->client, WAITING, 2);
    assert_problem(daemon_get(rig->client, "/need/a/w/70"), 503, "queue");
    close(leaving);
    await_metric(rig->client, WAITING, 1);
    open_gate_and_expect(rig, clients, 2, 200);
    assert_int_equal(rig->started, 2);
}

static void a_busy_dataset_leaves_room_for_its_light_jobs_and_for_others(void **state) {
    Rig *rig = rig_start(state);
    int clients[] = {raw_get(rig->port, "/need/a/x/60"), raw_get(rig->port, "/need/a/y/60"),
                     raw_get(rig->port, "/need/a/z/60")};
    rig_await(&rig->started, 1);
    await_metric(rig->client, WAITING, 2);
    assert_int_equal(ask(rig, "/need/a/light/10?now"), 200);
    assert_int_equal(ask(rig, "/need/b/x/60?now"), 200);
    open_gate_and_expect(rig, clients, 3, 200);
}

static void a_failure_reaches_all_who_waited_and_is_not_kept(void **state) {
    Rig *rig = rig_start(state);
    int clients[4];
    for (size_t i = 0; i < 4; i++)
        clients[i] = raw_get(rig->port, "/need/a/x/1?fail");
    rig_await(&rig->started, 1);
    await_metric(rig->client, WAITING, 3);
    open_gate_and_expect(rig, clients, 4, 422);
    assert_int_equal(rig->started, 1);
    assert_int_equal(ask(rig, "/need/a/x/1"), 200);
}

static void a_request_gets_its_value_though_no_cache_keeps_it(void **state) {
    ((Rig *)*state)->cache_bytes = 0;
    Rig *rig = rig_start(state);
    assert_int_equal(ask(rig, "/need/a/x/1?now"), 200);
    assert_int_equal(rig->started, 1);
}

static void a_job_has_the_memory_of_a_value_that_it_needs_in_turn(void **state) {
    Rig *rig = rig_start(state);
    int client = raw_get(rig->port, "/need/a/x/10?inner=30");
    rig_await(&rig->started, 1);
    assert_true(daemon_metric(rig->client, MEMORY) == 40 << 20);
    open_gate_and_expect(rig, &client, 1, 200);
}

static void a_job_larger_than_its_share_borrows_and_keeps_its_turn(void **state) {
    Rig *rig = rig_start(state);
    int clients[3] = {raw_get(rig->port, "/work/1/100")};
    rig_await(&rig->started, 1);
    assert_int_equal(ask(rig, "/need/a/x/400?now"), 200);
    clients[1] = raw_get(rig->port, "/need/a/y/450");
    await_metric(rig->client, WAITING, 1);
    clients[2] = raw_get(rig->port, "/work/1/100"); /* fits in its own share */
    await_metric(rig->client, "linelight_queue_depth{lane=\"large\"}", 1);
    assert_int_equal(ask(rig, "/work/0/90?now"), 200);
    assert_int_equal(ask(rig, "/work/1/75?now"), 200);
    assert_int_equal(rig->started, 4);
    open_gate_and_expect(rig, clients, 3, 200);
}

static int put(Rig *rig, const char *query) {
    return raw_open(rig->port,
                    "PUT /sum?%s HTTP/1.1\r\nHost: localhost\r\nContent-Length: 1\r\n\r\na", query);
}

static void an_upload_waits_to_grow_but_no_job_waits_for_its_client(void **state) {
    static const char UPLOADS[] = "linelight_work_bytes{lane=\"upload\"}";
    Rig *rig = rig_start(state);
    int clients[2] = {put(rig, "wait&grow=900")};
    rig_await(&rig->started, 1);
    int leaving = put(rig, "grow=100");
    clients[1] = put(rig, "grow=100");
    await_metric(rig->client, "linelight_workers_busy{lane=\"upload\"}", 3);
    assert_int_equal(ask(rig, "/need/a/x/100?now"), 200);
    /* After a plain close, a change is still carried out. */
    setsockopt(leaving, SOL_SOCKET, SO_LINGER, &(struct linger){.l_onoff = 1},
               sizeof(struct linger));
    close(leaving);
    await_metric(rig->client, "linelight_workers_busy{lane=\"upload\"}", 2);
    assert_true(daemon_metric(rig->client, UPLOADS) == 900 << 20);
    assert_int_equal(rig->started, 2);
    open_gate_and_expect(rig, clients, 2, 200);
    await_metric(rig->client, UPLOADS, 0);
}

static void stopping_cancels_a_job_and_answers_those_who_wait(void **state) {
    ((Rig *)*state)->options.drain_seconds = 0;
    Rig *rig = rig_start(state);
    int clients[] = {raw_get(rig->port, "/need/a/x/1"), raw_get(rig->port, "/need/a/x/1")};
    rig_await(&rig->started, 1);
    await_metric(rig->client, WAITING, 1);
    http_stop(rig->server);
    rig->server = NULL;
    for (size_t i = 0; i < 2; i++)
        assert_problem(raw_finish(clients[i]), 503, "stopping");
    assert_int_equal(rig->cancelled, 1);
}

static void a_request_keeps_its_place_from_one_prerequisite_to_the_next(void **state) {
    (void)state;
    static const int ARRIVALS[] = {2, 3, 0, 4, 1};
    static Exchange exchanges[5];
    static Schedule schedule;
    Queue *jobs = &schedule.each[QUEUE_SHARED];
    jobs->end = &jobs->first;
    for (int i = 0; i < 5; i++) {
        Exchange *exchange = &exchanges[ARRIVALS[i]];
        exchange->started = ARRIVALS[i];
        exchange->prerequisites = (Prerequisites){.is_missing = true, .key = (uint64_t)i + 1};
        schedule_append(&schedule, exchange);
    }
    assert_ptr_equal(jobs->end, &exchanges[4].next);
    for (int i = 0; i < 5; i++)
        assert_ptr_equal(schedule_unlink(jobs, &jobs->first), &exchanges[i]);
}

int run_shared_job_tests(void) {
    const struct CMUnitTest tests[] = {
        RIG_TEST(those_who_wait_for_a_job_hold_no_worker),
        RIG_TEST(jobs_outlive_their_clients),
        cmocka_unit_test(a_request_keeps_its_place_from_one_prerequisite_to_the_next),
        RIG_TEST(jobs_that_nobody_waits_for_give_up_their_places_when_few_are_left),
        RIG_TEST(a_busy_dataset_leaves_room_for_its_light_jobs_and_for_others),
        RIG_TEST(a_failure_reaches_all_who_waited_and_is_not_kept),
        RIG_TEST(a_request_gets_its_value_though_no_cache_keeps_it),
        RIG_TEST(a_job_has_the_memory_of_a_value_that_it_needs_in_turn),
        RIG_TEST(a_job_larger_than_its_share_borrows_and_keeps_its_turn),
        RIG_TEST(an_upload_waits_to_grow_but_no_job_waits_for_its_client),
        RIG_TEST(stopping_cancels_a_job_and_answers_those_who_wait),
    };
    return cmocka_run_group_tests_name("shared jobs", tests, NULL, NULL);
}
