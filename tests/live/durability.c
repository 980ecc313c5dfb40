/* Kills the real daemon during batches and merges, and fails their allocations and writes in turn.
 * The short version steps over most of those. */
#include "tests/store/common.h"
#include "tests/support/faults.h"

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

#define D "/v1/datasets/"

enum { LINES = 20, KEPT_STEPS = 40, SHORT_KILLS = 12, LONG_KILLS = 150 };

/* Each step gives each line a point, whose y is the step. Without times a point could be doubled.
 */
static Bytes steps_csv(int first, int end, bool timed) {
    Bytes csv = {0};
    bytes_text(&csv, timed ? "id,time,value,team\n" : "id,x,y,team\n");
    for (int step = first; step < end; step++)
        for (int line = 0; line < LINES; line++)
            bytes_format(&csv, "n%d,%d,%d,t%d\n", line, timed ? step : line, step, line % 3);
    return csv;
}

static Call call_with(const char *method, const char *path, const Bytes *body) {
    return (Call){method, path, .body = body->data, .size = body->size};
}

static void send_steps(Daemon *daemon, const char *method, const char *path, int first, int end,
                       bool timed) {
    Bytes csv = steps_csv(first, end, timed);
    Call call = call_with(method, path, &csv);
    Reply reply = daemon_request(daemon, &call);
    assert_that(reply.status / 100 == 2, "%s: %s", path, reply.body.data);
    reply_clear(&reply);
    bytes_clear(&csv);
}

static json_t *get_json(Daemon *daemon, const char *name, const char *route) {
    Reply reply = daemon_get(daemon, D "%s%s", name, route);
    assert_status(reply, 200);
    json_t *json = reply_json(&reply);
    reply_clear(&reply);
    return json;
}

/* Fails unless every line has each of the last steps once, as far back as `kept` allows. Returns
 * the count of steps, or 0 with no dataset. */
static int steps_served(Daemon *daemon, const char *name, int kept, int *lines) {
    Reply reply = daemon_get(daemon, D "%s", name);
    bool is_absent = reply.status == 404;
    reply_clear(&reply);
    *lines = 0;
    if (is_absent)
        return 0;
    json_t *description = get_json(daemon, name, ""), *line = get_json(daemon, name, "/line?id=n3"),
           *point;
    json_t *points = json_object_get(json_object_get(line, "geometry"), "coordinates");
    int count = (int)json_array_size(points),
        end = (int)json_number_value(json_array_get(json_array_get(points, (size_t)count - 1), 1)) +
              1;
    assert_int_equal(count, end < kept ? end : kept);
    size_t index;
    json_array_foreach(points, index, point)
        assert_int_equal(json_number_value(json_array_get(point, 1)), end - count + (int)index);
    *lines = (int)json_integer_value(json_object_get(description, "lines"));
    assert_int_equal(json_integer_value(json_object_get(description, "points")), *lines * count);
    json_decref(description);
    json_decref(line);
    return end;
}

typedef struct {
    char url[sizeof(Daemon){0}.url];
    int acknowledged[2]; /* steps, without times and with */
    int wrong_status;
} Client;

static const char *const NAMES[] = {"untimed", "timed"};
static const char *const BATCH_PATHS[] = {D "untimed/points", D "timed/points?retain=39"};

static void *send_until_killed(void *argument) {
    Client *client = argument;
    void *connection = NULL;
    for (int timed = 0, status = 200; status == 200; timed = !timed) {
        Bytes csv = steps_csv(client->acknowledged[timed], client->acknowledged[timed] + 1, timed);
        /* libcurl sends a request again if its connection is dropped, but here to no daemon. */
        Call call = call_with("POST", BATCH_PATHS[timed], &csv);
        Reply reply = daemon_call(client->url, &connection, &call);
        client->wrong_status = status = reply.status;
        client->acknowledged[timed] += status == 200;
        reply_clear(&reply);
        bytes_clear(&csv);
    }
    daemon_disconnect(&connection);
    return NULL;
}

static void kills_lose_and_double_nothing(void **state) {
    Daemon *daemon = *state;
    Client client = {.acknowledged = {2, 2}};
    daemon_run(daemon, LIST("--quiet"), NULL);
    send_steps(daemon, "PUT", D "untimed" SMALL_GRID "&kind=plane", 0, 2, false);
    double started = clock_seconds();
    send_steps(daemon, "POST", D "timed/points" SMALL_GRID, 0, 2, true);
    /* Long enough for a merge or two of each. */
    double span = 30 * (clock_seconds() - started);
    uint64_t random = 5;
    int kills = 0, unanswered = 0;
    for (; kills < (long_run() ? LONG_KILLS : SHORT_KILLS); kills++) {
        memcpy(client.url, daemon->url, sizeof client.url);
        pthread_t thread;
        assert_int_equal(pthread_create(&thread, NULL, send_until_killed, &client), 0);
        usleep((useconds_t)(1e6 * (span < 0.3 ? span : 0.3) * support_random(&random)));
        daemon_kill(daemon);
        pthread_join(thread, NULL);
        assert_int_equal(client.wrong_status, 0);
        daemon_run(daemon, LIST("--quiet"), NULL);
        for (int timed = 0, lines; timed < 2; timed++) {
            int steps = steps_served(daemon, NAMES[timed], timed ? KEPT_STEPS : INT32_MAX, &lines);
            assert_int_equal(lines, LINES);
            assert_in_range(steps, client.acknowledged[timed], client.acknowledged[timed] + 1);
            unanswered += steps - client.acknowledged[timed];
            client.acknowledged[timed] = steps;
        }
        assert_integrity(database_path(daemon));
    }
    int64_t segments = run_sql(database_path(daemon),
                               "SELECT count(DISTINCT number) FROM segment WHERE name = 'untimed'");
    print_message(
        "# %d kills, %d batches, %d committed but not answered; %d segments hold half of them\n",
        kills, client.acknowledged[0] + client.acknowledged[1], unanswered, (int)segments);
    assert_true(client.acknowledged[0] < 40 || segments < client.acknowledged[0] / 2);
}

typedef enum { CHANGE_CREATE, CHANGE_FIRST, CHANGE_LATER, CHANGE_REMOVE, CHANGES } Change;

typedef struct {
    Daemon *daemon;
    Faults *faults;
    const char *memory; /* with none, each change loads the dataset first */
} Rig;

static void run_daemon(Rig *rig) {
    rig->faults->blocks = 0;
    assert_int_equal(
        faults_try_daemon(rig->daemon, LIST("--threads", "1", "--quiet", "--cache-mb", "0",
                                            "--score-share", "100", "--datasets-mb", rig->memory)),
        -1);
}

/* Returns its count of steps. The batch after seven others sets off a merge. */
static int prepare(Rig *rig, Change change) {
    Reply reply = daemon_request(rig->daemon, &(Call){"DELETE", .path = D "a"});
    reply_clear(&reply);
    if (change == CHANGE_CREATE)
        return 0;
    send_steps(rig->daemon, "PUT", D "a" SMALL_GRID, 0, 2, true);
    int steps = 2;
    for (; change != CHANGE_FIRST && steps < (change == CHANGE_LATER ? 9 : 3); steps++)
        send_steps(rig->daemon, "POST", D "a/points", steps, steps + 1, true);
    return steps;
}

static bool is_merged(const Rig *rig) {
    return run_sql(database_path(rig->daemon), "SELECT count(DISTINCT number) FROM segment") < 7;
}

/* The fault stays armed for the merge that follows the answer. */
static void go_on_to_merge(Rig *rig, FaultKind kind) {
    rig->faults->kind = kind;
    for (double deadline = clock_seconds() + 0.5;
         !rig->faults->fired && !is_merged(rig) && clock_seconds() < deadline;)
        usleep(500);
    rig->faults->kind = FAULT_NONE;
}

/* False if the change had fewer chances. */
static bool change_with_fault(Rig *rig, Change change, FaultKind kind, long chance) {
    int before = prepare(rig, change), after = change == CHANGE_REMOVE ? before : before + 2, lines;
    Bytes csv = change == CHANGE_REMOVE ? (Bytes){0} : steps_csv(before, after, true);
    Call call = change == CHANGE_REMOVE
                    ? (Call){"DELETE", .path = D "a/line?id=n5"}
                    : call_with("POST", D "a/points" SMALL_GRID "&retain=39", &csv);
    Reply reply = faults_call(rig->daemon, rig->faults, &call, kind, chance);
    if (change == CHANGE_LATER && !rig->faults->fired)
        go_on_to_merge(rig, kind);
    bool fired = rig->faults->fired, acknowledged = reply.status / 100 == 2,
         unsure = reply.status == 0;
    assert_that(
        acknowledged ||
            (fired &&
             (unsure ? kind == FAULT_NO_MEMORY || kind == FAULT_CRASH
                     : reply.status >= 500 &&
                           strstr(reply.body.data, kind >= FAULT_WRITE ? "database" : "memory"))),
        "change %d, fault %d at %ld: %d %s", change, kind, chance, reply.status, reply.body.data);
    /* What is served must also be what is stored. */
    for (int restarts = kind == FAULT_CRASH; restarts < (kind >= FAULT_WRITE ? 2 : 1); restarts++) {
        if (restarts) {
            daemon_kill(rig->daemon);
            run_daemon(rig);
        }
        int steps = steps_served(rig->daemon, "a", KEPT_STEPS, &lines);
        bool is_done = steps == after && lines == LINES - (change == CHANGE_REMOVE),
             is_undone = steps == before && lines == (before ? LINES : 0);
        /* A write whose fsync failed may yet be found after a crash. */
        assert_that(acknowledged ? is_done : is_undone || ((unsure || restarts) && is_done),
                    "change %d, fault %d at %ld: status %d, and %d steps of %d lines", change, kind,
                    chance, reply.status, steps, lines);
    }
    reply_clear(&reply);
    bytes_clear(&csv);
    return fired;
}

static void sweep(Rig *rig, FaultKind kind) {
    for (Change change = 0; change < CHANGES; change++) {
        long chance = 0;
        while (change_with_fault(rig, change, kind, chance))
            chance += long_run() ? 1 : kind >= FAULT_WRITE ? 11 : 23 + chance / 4;
        assert_that(chance > 0, "fault %d never fired", kind);
        assert_integrity(database_path(rig->daemon));
        print_message("# fault %d, change %d: %ld chances\n", kind, change, chance);
    }
}

/* Whatever is still allocated at exit belongs to libraries, and a run with faults must leave no
 * more than one without. Under AddressSanitizer, a leak fails daemon_stop instead. */
static void sweep_all(Daemon *daemon, const char *memory, FaultKind once, FaultKind lasting) {
    Rig rig = {daemon, faults_map(daemon), memory};
    run_daemon(&rig);
    change_with_fault(&rig, CHANGE_LATER, FAULT_NONE, 0);
    daemon_stop(daemon);
    long usual = rig.faults->blocks;
    run_daemon(&rig);
    sweep(&rig, once);
    if (long_run())
        sweep(&rig, lasting);
    daemon_stop(daemon);
#ifndef __SANITIZE_ADDRESS__
    assert_that(rig.faults->blocks <= usual, "%ld blocks leaked", rig.faults->blocks - usual);
#endif
    (void)usual;
    faults_unmap(rig.faults);
}

static void each_allocation_fails(void **state) {
    sweep_all(*state, "64", FAULT_ALLOCATION, FAULT_NO_MEMORY);
}

static void each_allocation_fails_with_nothing_in_memory(void **state) {
    sweep_all(*state, "0", FAULT_ALLOCATION, FAULT_NO_MEMORY);
}

static void each_write_fails(void **state) {
    sweep_all(*state, "64", FAULT_WRITE, FAULT_BAD_DISK);
}

static void the_daemon_dies_at_each_write(void **state) {
    sweep_all(*state, "64", FAULT_CRASH, FAULT_FULL_DISK);
}

int main(int argc, char **argv) {
    if (argc > 1)
        cmocka_set_test_filter(argv[1]);
    const struct CMUnitTest tests[] = {
        folder_test(kills_lose_and_double_nothing),
        folder_test(each_allocation_fails),
        folder_test(each_allocation_fails_with_nothing_in_memory),
        folder_test(each_write_fails),
        folder_test(the_daemon_dies_at_each_write),
    };
    return cmocka_run_group_tests_name("live durability", tests, NULL, NULL) != 0;
}
