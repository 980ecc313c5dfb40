/* POST D/remote-write: what is stored, and which failures a sender would retry. */
#include "tests/support/remote_write.h"
#include "tests/api/fixture.h"
#include "tests/daemon/raw.h"
#include "tests/support/faults.h"

#include <pthread.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>

#define PROTOBUF "Content-Type: application/x-protobuf"
#define SNAPPY "Content-Encoding: snappy"

static const char *const HEADERS[] = {PROTOBUF, SNAPPY, NULL};
static const int64_t START = 1700000000000;

static Bytes one_sample(const char *labels, int second, double value) {
    Bytes body = {0};
    remote_series(&body, labels, START + 1000 * second, value);
    remote_compress(&body);
    return body;
}

static Call write_call(const char *path, const Bytes *body) {
    return (Call){"POST", path, HEADERS, body->data, body->size, false, false};
}

/* Clears the body. */
static Reply send_body(Daemon *daemon, const char *path, Bytes body) {
    Call call = write_call(path, &body);
    Reply reply = daemon_request(daemon, &call);
    bytes_clear(&body);
    return reply;
}

static void assert_stored(Reply reply) {
    assert_status(reply, 204);
    reply_clear(&reply);
}

static void write_sample(const char *path, const char *labels, int second, double value) {
    assert_stored(send_body(api, path, one_sample(labels, second, value)));
}

static void assert_holds(Reply reply, const char *words) {
    assert_that(strstr(reply.body.data, words), "%s lacks %s", reply.body.data, words);
    reply_clear(&reply);
}

static void samples_make_lines_that_a_stale_marker_breaks(void **state) {
    (void)state;
    const double values[] = {1, 2, remote_stale_marker(), 3, 4};
    for (int i = 0; i < 5; i++)
        write_sample(D "written1/remote-write", "__name__=m,job=a", i, values[i]);
    write_sample(D "written1/remote-write", "__name__=m,zone=b", 0, 5);
    assert_holds(fetch(D "written1/line?id=m%%7Bjob=%%22a%%22%%7D"),
                 "[[[1700000000,1],[1700000001,2]],[[1700000003,3],[1700000004,4]]]");
    assert_holds(fetch(D "written1/metrics?where=zone='b'"),
                 "id=\"m{zone=\\\"b\\\"}\",line___name__=\"m\",line_zone=\"b\"}");
}

static void a_retry_changes_nothing_and_retain_drops_the_old(void **state) {
    (void)state;
    write_sample(D "written2/remote-write?retain=1m", "__name__=old", 0, 1);
    write_sample(D "written2/remote-write?retain=1m", "__name__=new", 61, 1);
    Reply before = fetch(D "written2?fresh=true");
    write_sample(D "written2/remote-write?retain=1m", "__name__=new", 61, 1);
    write_sample(D "written2/remote-write?retain=1m", "__name__=old", 0, 1);
    assert_true(same_body(before, fetch(D "written2?fresh=true")));
    assert_near(fetch_number("points", D "written2?fresh=true"), 1, 0);
}

static void a_range_query_goes_on_with_its_own_options(void **state) {
    (void)state;
    upload("written3?id=host&keep=rack",
           "{\"data\":{\"resultType\":\"matrix\",\"result\":[{\"metric\":{\"host\":\"a\","
           "\"rack\":\"r\"},\"values\":[[1700000000,\"1\"],[1700000001,\"2\"]]}]}}");
    write_sample(D "written3/remote-write", "host=a,other=x,rack=r", 2, 3);
    assert_holds(fetch(D "written3/line?id=a"), "[[1700000000,1],[1700000001,2],[1700000002,3]]");
    assert_holds(fetch(D "written3/line?id=a"), "\"attributes\":{\"rack\":\"r\"}");
}

static void nothing_to_store_is_a_success_that_makes_no_dataset(void **state) {
    (void)state;
    write_sample(D "written4/remote-write", "__name__=m", 0, remote_stale_marker());
    for (int round = 0; round < 2; round++) {
        Bytes empty = {0}, metadata = {0};
        remote_field(&metadata, 3, "\x08\x01\x12\x01m", 5);
        remote_compress(&empty);
        remote_compress(&metadata);
        assert_stored(send_body(api, D "written4/remote-write", empty));
        assert_stored(send_body(api, D "written4/remote-write", metadata));
        assert_int_equal(status_of(daemon_get(api, D "written4")), round ? 200 : 404);
        write_sample(D "written4/remote-write", "__name__=m", 1, 1);
    }
    write_sample(D "written4/remote-write", "__name__=unknown", 2, remote_stale_marker());
    assert_near(fetch_number("lines", D "written4?fresh=true"), 1, 0);
}

static void what_no_retry_can_mend_is_400(void **state) {
    (void)state;
    static const char *const CASES[][3] = {
        {D "written5/remote-write", "a=1,a=2", "twice"},
        {D "written5/remote-write", "a=\xff", "UTF-8"},
        {D "written5/remote-write?retain=soon", "a=1", "retain"},
        {D "written5/remote-write?layout=rows", "a=1", "layout"},
        {D "-/remote-write", "a=1", "name"},
        {D "lanes/remote-write", "a=1", "does not fit"},
    };
    for (size_t i = 0; i < COUNT(CASES); i++)
        assert_problem(send_body(api, CASES[i][0], one_sample(CASES[i][1], 0, 1)), 400,
                       CASES[i][2]);
    Bytes plain = {0};
    remote_series(&plain, "a=1", START, 1);
    assert_problem(send_body(api, D "written5/remote-write", plain), 400, "Snappy");
    assert_problem(daemon_get(api, D "written5"), 404, "");
}

static void only_version_1_in_snappy_is_taken_and_only_here(void **state) {
    (void)state;
    static const struct {
        const char *route, *type, *encoding;
        int status;
    } CASES[] = {
        {"remote-write", PROTOBUF ";proto=io.prometheus.write.v2.Request", SNAPPY, 415},
        {"remote-write", "Content-Type: text/csv", SNAPPY, 415},
        {"remote-write", "Content-Type: multipart/form-data; boundary=b", SNAPPY, 415},
        {"remote-write", PROTOBUF, "Content-Encoding: zstd", 415},
        {"remote-write", PROTOBUF, "Content-Encoding: gzip", 415},
        {"points", PROTOBUF, SNAPPY, 415},
        {"remote-write", PROTOBUF ";proto=prometheus.WriteRequest", SNAPPY, 204},
        {"remote-write", PROTOBUF "; proto=\"prometheus.WriteRequest\"", SNAPPY, 204},
    };
    Bytes body = one_sample("a=1", 0, 1);
    for (size_t i = 0; i < COUNT(CASES); i++) {
        char path[64];
        snprintf(path, sizeof path, D "written6/%s", CASES[i].route);
        Call call = write_call(path, &body);
        call.headers = LIST(CASES[i].type, CASES[i].encoding);
        assert_int_equal(status_of(daemon_request(api, &call)), CASES[i].status);
    }
    bytes_clear(&body);
}

static void a_bomb_is_413_and_a_replica_403(void **state) {
    (void)state;
    Daemon *daemon = daemon_start(LIST("--max-upload-mb", "1"), NULL);
    Bytes bomb = {0};
    while (bomb.size <= 1 << 20)
        remote_series(&bomb, "a=1", START, 1);
    remote_compress(&bomb);
    assert_problem(send_body(daemon, D "w/remote-write", bomb), 413, "after decompression");
    daemon_stop(daemon);
    daemon_run(daemon, LIST("--read-only"), NULL);
    assert_problem(send_body(daemon, D "w/remote-write", one_sample("a=1", 0, 1)), 403,
                   "read-only");
    daemon_destroy(daemon);
}

/* Even where the part that came is a whole request. */
static void a_body_cut_short_stores_nothing_and_gets_no_4xx(void **state) {
    (void)state;
    Bytes body = one_sample("a=1", 0, 1);
    for (size_t size = body.size - 1; size <= body.size; size++) {
        int client =
            raw_open(api->port,
                     "POST " D "written7/remote-write HTTP/1.1\r\nHost: localhost\r\n" PROTOBUF
                     "\r\n" SNAPPY "\r\nContent-Length: %zu\r\n\r\n",
                     body.size + 1);
        assert_true(raw_send(client, body.data, size) && shutdown(client, SHUT_WR) == 0);
        int status = status_of(raw_finish(client));
        assert_that(status == 0 || status == 503, "status %d", status);
    }
    await_metric(api, "linelight_requests_in_flight", 1);
    assert_problem(daemon_get(api, D "written7"), 404, "");
    bytes_clear(&body);
}

enum { SHARDS = 8, RACES = 10 };

typedef struct {
    pthread_t thread;
    pthread_barrier_t *start;
    Bytes body;
    int successes;
} Shard;

static void *run_shard(void *argument) {
    Shard *shard = argument;
    void *connection = NULL;
    for (int race = 0; race < RACES; race++) {
        char path[64];
        snprintf(path, sizeof path, D "raced%d/remote-write?retain=1h", race);
        Call call = write_call(path, &shard->body);
        pthread_barrier_wait(shard->start);
        shard->successes += status_of(daemon_call(api->url, &connection, &call)) == 204;
    }
    daemon_disconnect(&connection);
    return NULL;
}

static void shards_that_race_to_make_a_dataset_all_succeed(void **state) {
    (void)state;
    Shard shards[SHARDS];
    pthread_barrier_t start;
    pthread_barrier_init(&start, NULL, SHARDS);
    for (int i = 0; i < SHARDS; i++) {
        char labels[32];
        snprintf(labels, sizeof labels, "only%d=yes,shard=%d", i, i);
        shards[i] = (Shard){.start = &start, .body = one_sample(labels, i, i)};
        assert_int_equal(pthread_create(&shards[i].thread, NULL, run_shard, &shards[i]), 0);
    }
    int successes = 0;
    for (int i = 0; i < SHARDS; i++) {
        pthread_join(shards[i].thread, NULL);
        successes += shards[i].successes;
        bytes_clear(&shards[i].body);
    }
    pthread_barrier_destroy(&start);
    assert_int_equal(successes, SHARDS * RACES);
    for (int race = 0; race < RACES; race++) {
        json_t *description = fetch_json(D "raced%d?fresh=true", race);
        assert_near(number_at(description, "lines"), SHARDS, 0);
        assert_int_equal(json_array_size(member_at(description, "attributes")), SHARDS + 1);
        json_decref(description);
    }
}

/* Sends one sample with a fault, and again as a sender would. Returns whether the first failed. */
static bool write_under_fault(Daemon *daemon, Faults *faults, const char *path, FaultKind kind,
                              int chance) {
    Bytes body = one_sample("__name__=m,job=a", chance, 1);
    Call call = write_call(path, &body);
    Reply reply = faults_call(daemon, faults, &call, kind, chance);
    assert_that(reply.status == 204 || (faults->fired && (reply.status >= 500 || !reply.status)),
                "fault %d at %d: %d %s", kind, chance, reply.status, reply.body.data);
    bool failed = status_of(reply) != 204;
    if (failed)
        assert_stored(daemon_request(daemon, &call));
    bytes_clear(&body);
    return failed;
}

static void a_failed_allocation_or_write_is_retried_and_nothing_is_lost(void **state) {
    (void)state;
    enum { CHANCES_PER_STRIDE = 16 };
    Daemon *daemon = daemon_create();
    Faults *faults = faults_map(daemon);
    assert_int_equal(faults_try_daemon(daemon, LIST("--threads", "1", "--quiet")), -1);
    for (int round = 0; round < 4; round++) {
        FaultKind kind = round % 2 ? FAULT_WRITE : FAULT_ALLOCATION;
        int stored = 0, failures = 0, chance = 0;
        do {
            if (round < 2 || chance == 0) { /* so the first two rounds make the dataset each time */
                status_of(daemon_request(daemon, &(Call){"DELETE", .path = D "w"}));
                stored = 0;
            }
            failures += write_under_fault(daemon, faults, D "w/remote-write", kind, chance);
            Reply reply = daemon_get(daemon, D "w?fresh=true");
            json_t *description = reply_json(&reply);
            assert_near(number_at(description, "points"), ++stored, 0);
            json_decref(description);
            reply_clear(&reply);
            chance += 1 + chance / CHANCES_PER_STRIDE;
        } while (faults->fired);
        assert_true(failures > 0);
    }
    daemon_stop(daemon);
    faults_unmap(faults);
    daemon_destroy(daemon);
}

int run_remote_write_tests(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(samples_make_lines_that_a_stale_marker_breaks),
        cmocka_unit_test(a_retry_changes_nothing_and_retain_drops_the_old),
        cmocka_unit_test(a_range_query_goes_on_with_its_own_options),
        cmocka_unit_test(nothing_to_store_is_a_success_that_makes_no_dataset),
        cmocka_unit_test(what_no_retry_can_mend_is_400),
        cmocka_unit_test(only_version_1_in_snappy_is_taken_and_only_here),
        cmocka_unit_test(a_bomb_is_413_and_a_replica_403),
        cmocka_unit_test(a_body_cut_short_stores_nothing_and_gets_no_4xx),
        cmocka_unit_test(shards_that_race_to_make_a_dataset_all_succeed),
        cmocka_unit_test(a_failed_allocation_or_write_is_retried_and_nothing_is_lost),
    };
    return cmocka_run_group_tests_name("remote write", tests, NULL, NULL);
}
