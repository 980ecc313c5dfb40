/* Fails the first allocation or write of a request to the real daemon, then the second, and so on
 * until a request meets no fault. The short version steps over most allocations. */
#include "tests/support/faults.h"
#include "server/store/sql.h"
#include "tests/store/common.h"

#include <stdio.h>
#include <stdlib.h>

enum { LINES = 12, POINTS = 6, SHORT_STRIDE = 5, KEPT_SEED = 100 };

typedef struct {
    Daemon *daemon;
    Faults *faults;
    char versions[2][STORE_VERSION_SIZE]; /* that the name "a" alternates between */
    int current;                          /* which of them it has, or -1 */
    Bytes kept;                           /* the picture of a dataset that nothing touches */
} Rig;

/* Nothing stays in any cache, so each request takes the whole path. */
static int try_daemon(Rig *rig) {
    rig->faults->blocks = 0;
    return faults_try_daemon(rig->daemon, LIST("--threads", "2", "--cache-mb", "0", "--datasets-mb",
                                               "0", "--db-cache-mb", "0"));
}

static void run_daemon(Rig *rig) {
    assert_int_equal(try_daemon(rig), -1);
}

static void read_version(Reply reply, char version[STORE_VERSION_SIZE]) {
    assert_in_range(reply.status, 200, 201);
    json_t *description = reply_json(&reply);
    snprintf(version, STORE_VERSION_SIZE, "%s",
             json_string_value(json_object_get(description, "version")));
    json_decref(description);
    reply_clear(&reply);
}

static Bytes kept_picture(Rig *rig) {
    return body_of_reply(daemon_get(rig->daemon, "/v1/datasets/kept/render.png?width=8"), 200);
}

static int rig_setup(void **state) {
    Rig *rig = *state = support_alloc(1, sizeof *rig);
    rig->daemon = daemon_create();
    rig->faults = faults_map(rig->daemon);
    run_daemon(rig);
    for (int i = 0; i < 2; i++)
        read_version(upload_walks(rig->daemon, "a", i, LINES, POINTS), rig->versions[i]);
    rig->current = 1;
    expect_status(upload_walks(rig->daemon, "kept", KEPT_SEED, LINES, POINTS), 201);
    rig->kept = kept_picture(rig);
    return 0;
}

static int rig_teardown(void **state) {
    Rig *rig = *state;
    rig->faults->kind = FAULT_NONE;
    daemon_destroy(rig->daemon);
    faults_unmap(rig->faults);
    bytes_clear(&rig->kept);
    free(rig);
    return 0;
}

static void assert_clear_failure(const Reply *reply, const Call *call, FaultKind kind,
                                 long chance) {
    if (reply->status == 0 && (kind == FAULT_NO_MEMORY || kind == FAULT_CRASH))
        return; /* there is nothing left to answer with */
    const char *words = kind == FAULT_FULL_DISK ? "full"
                        : kind >= FAULT_WRITE   ? "database"
                                                : "memory";
    assert_that(reply->status >= 500 && strstr(reply->body.data, "\"detail\"") &&
                    strstr(reply->body.data, words),
                "%s, fault %d at %ld: status %d: %.300s", call->path, kind, chance, reply->status,
                reply->body.data);
}

/* Empty if the database has no "a". */
static void read_stored_version(Rig *rig, char version[STORE_VERSION_SIZE]) {
    sqlite3 *db;
    sqlite3_stmt *query;
    assert_int_equal(sqlite3_open(database_path(rig->daemon), &db), SQLITE_OK);
    sqlite3_busy_timeout(db, SQL_BUSY_MILLISECONDS);
    assert_int_equal(
        sqlite3_prepare_v2(db, "SELECT coalesce(max(version), '') FROM dataset WHERE name = 'a'",
                           -1, &query, NULL),
        SQLITE_OK);
    assert_int_equal(sqlite3_step(query), SQLITE_ROW);
    snprintf(version, STORE_VERSION_SIZE, "%s", sqlite3_column_text(query, 0));
    sqlite3_finalize(query);
    sqlite3_close(db);
}

/* Which version the daemon serves as "a", after checking that the database has the same. */
static int served_version(Rig *rig) {
    char version[STORE_VERSION_SIZE] = "";
    Reply reply = daemon_get(rig->daemon, "/v1/datasets/a");
    if (reply.status == 404)
        reply_clear(&reply);
    else
        read_version(reply, version);
    char stored[STORE_VERSION_SIZE];
    read_stored_version(rig, stored);
    assert_string_equal(version, stored);
    return !*version ? -1 : strcmp(version, rig->versions[1]) == 0;
}

static void assert_whole(Rig *rig) {
    Bytes picture = kept_picture(rig);
    assert_true(same_bytes(&picture, &rig->kept));
    bytes_clear(&picture);
    if (rig->current >= 0)
        expect_status(daemon_get(rig->daemon, "/v1/datasets/a/ranking"), 200);
    assert_integrity(database_path(rig->daemon));
}

/* Replaces or deletes "a" with a fault at one chance. False if the request had fewer chances. */
static bool change_with_fault(Rig *rig, bool deleting, FaultKind kind, long chance) {
    if (rig->current < 0) {
        expect_status(upload_walks(rig->daemon, "a", 0, LINES, POINTS), 201);
        rig->current = 0;
    }
    int wanted = deleting ? -1 : !rig->current;
    Bytes csv = walks_csv(!rig->current, LINES, POINTS);
    Call put = {"PUT", "/v1/datasets/a" SMALL_GRID, .body = csv.data, .size = csv.size};
    Call call = deleting ? (Call){"DELETE", .path = "/v1/datasets/a"} : put;
    Reply reply = faults_call(rig->daemon, rig->faults, &call, kind, chance);
    bool fired = rig->faults->fired, acknowledged = reply.status == (deleting ? 204 : 200);
    if (!acknowledged) {
        assert_that(fired, "status %d with no fault: %s", reply.status, reply.body.data);
        assert_clear_failure(&reply, &call, kind, chance);
    }
    if (kind == FAULT_CRASH && fired) {
        daemon_kill(rig->daemon);
        run_daemon(rig);
    }
    /* A crash may come after the commit, but an error never does. */
    int served = served_version(rig);
    bool unsure = reply.status == 0;
    assert_that(served == (acknowledged ? wanted : rig->current) || (unsure && served == wanted),
                "fault %d at %ld: status %d, and the version went from %d to %d", kind, chance,
                reply.status, rig->current, served);
    rig->current = served;
    reply_clear(&reply);
    bytes_clear(&csv);
    return fired;
}

static long stride_of(FaultKind kind) {
    if (long_run() || kind == FAULT_WRITE || kind == FAULT_FULL_DISK)
        return 1;
    return kind == FAULT_NO_MEMORY ? 9 * SHORT_STRIDE + 2 : SHORT_STRIDE;
}

static void sweep_changes(Rig *rig, FaultKind kind) {
    for (int deleting = 0; deleting < 2; deleting++) {
        long chance = 0;
        for (; change_with_fault(rig, deleting, kind, chance); chance += stride_of(kind))
            if (kind >= FAULT_WRITE)
                assert_whole(rig);
        assert_that(chance > 0, "fault %d never fired", kind);
        print_message("# fault %d, %s: %ld chances\n", kind, deleting ? "delete" : "upload",
                      chance);
        assert_whole(rig);
    }
}

static void sweep_read(Rig *rig, const char *path, FaultKind kind) {
    Call call = {.path = path};
    Bytes expected = body_of_reply(daemon_request(rig->daemon, &call), 200);
    long chance = 0;
    for (bool fired = true; fired; chance += stride_of(kind)) {
        expect_status(daemon_get(rig->daemon, "/v1/datasets/kept/ranking?limit=1"),
                      200); /* evicts */
        Reply reply = faults_call(rig->daemon, rig->faults, &call, kind, chance);
        fired = rig->faults->fired;
        if (reply.status == 200 || !fired)
            assert_that(same_bytes(&reply.body, &expected), "%s, fault %d at %ld: a wrong answer",
                        path, kind, chance);
        else
            assert_clear_failure(&reply, &call, kind, chance);
        reply_clear(&reply);
    }
    assert_true(chance > stride_of(kind));
    print_message("# fault %d, %s: %ld chances\n", kind, path, chance);
    bytes_clear(&expected);
}

/* Whatever is still allocated at exit belongs to libraries, and a run with faults must leave no
 * more than one without. Under AddressSanitizer, a leak fails daemon_stop instead. */
static long stop_and_count_blocks(Rig *rig) {
    daemon_stop(rig->daemon);
#ifdef __SANITIZE_ADDRESS__
    return 0;
#else
    return rig->faults->blocks;
#endif
}

static void assert_no_leak(Rig *rig, long blocks) {
    long left = stop_and_count_blocks(rig);
    assert_that(left <= blocks, "%ld blocks leaked", left - blocks);
    run_daemon(rig);
    assert_int_equal(served_version(rig), rig->current);
    assert_whole(rig);
}

static void check_changes(Rig *rig, FaultKind once, FaultKind lasting) {
    long blocks = stop_and_count_blocks(rig);
    run_daemon(rig);
    sweep_changes(rig, once);
    sweep_changes(rig, lasting);
    assert_no_leak(rig, blocks);
}

static void each_allocation_of_a_change_fails(void **state) {
    check_changes(*state, FAULT_ALLOCATION, FAULT_NO_MEMORY);
}

static void each_write_of_a_change_fails(void **state) {
    check_changes(*state, FAULT_WRITE, FAULT_BAD_DISK);
}

static void the_disk_fills_at_each_write(void **state) {
    Rig *rig = *state;
    long blocks = stop_and_count_blocks(rig);
    run_daemon(rig);
    sweep_changes(rig, FAULT_FULL_DISK);
    assert_no_leak(rig, blocks);
}

static void the_daemon_dies_at_each_write(void **state) {
    sweep_changes(*state, FAULT_CRASH);
}

static void each_allocation_of_a_read_fails(void **state) {
    static const char *const paths[] = {
        "/v1/datasets/a/render.png",
        "/v1/datasets/a/tiles/1/0/0.png?clusters=2&highlight_id=walk%203",
        "/v1/datasets/a/histogram?of=team&from=1&through=0,0,0.5,0.5",
        /* The rest are for the long version. */
        "/v1/datasets/a/anomalies?where=team<>'a'&from=1&avoid=0,0,0.1,0.1",
        "/v1/datasets/a/anomalies.csv?rank_bbox=0,0,0.5,0.5&q=walk",
        "/v1/datasets/a/tiles/0/0/0.png?to=3&rank_within=dataset&highlight=flagged&context=true",
        "/v1/datasets/a/tiles/0/0/0@2x.png?phi=auto&scale=eq_hist&smooth=2&weight=cde&colors=256",
        "/v1/datasets/a/render.png?rank_bbox=0,0,0.5,0.5&phi=auto&highlight=2&imin=image",
        "/v1/datasets/a/ranking?clusters=3",
        "/v1/datasets/a/ranking.csv",
        "/v1/datasets/a/line?id=walk%201",
        "/v1/datasets/a/similar?id=walk%201",
        "/v1/datasets/a/pick?x=0.5&y=0.5",
        "/v1/datasets/a/distortion",
        "/v1/datasets/a/legend.json",
        "/v1/datasets",
    };
    Rig *rig = *state;
    size_t count = long_run() ? COUNT(paths) : 3;
    for (size_t i = 0; i < count; i++)
        expect_status(daemon_get(rig->daemon, "%s", paths[i]), 200);
    long blocks = stop_and_count_blocks(rig);
    run_daemon(rig);
    for (size_t i = 0; i < count; i++) {
        sweep_read(rig, paths[i], FAULT_ALLOCATION);
        sweep_read(rig, paths[i], FAULT_NO_MEMORY);
    }
    assert_no_leak(rig, blocks);
}

static void the_daemon_dies_at_each_write_of_a_new_database(void **state) {
    Rig *rig = *state;
    daemon_stop(rig->daemon);
    long chance = 0;
    for (bool fired = true; fired; chance += long_run() ? 1 : 3) {
        assert_int_equal(unlink(database_path(rig->daemon)), 0);
        *rig->faults = (Faults){FAULT_CRASH, chance, 0, 0};
        if (try_daemon(rig) < 0)
            daemon_kill(rig->daemon);
        fired = rig->faults->fired;
        rig->faults->kind = FAULT_NONE;
        Catalog *catalog = open_catalog(rig->daemon, false);
        put_walks(catalog, "a", 1, LINES, POINTS);
        catalog_destroy(catalog);
    }
    assert_true(chance > 10);
}

#define rig_test(test) cmocka_unit_test_setup_teardown(test, rig_setup, rig_teardown)

int test_faults(void) {
    const struct CMUnitTest tests[] = {
        rig_test(each_allocation_of_a_change_fails),
        rig_test(each_allocation_of_a_read_fails),
        rig_test(each_write_of_a_change_fails),
        rig_test(the_disk_fills_at_each_write),
        rig_test(the_daemon_dies_at_each_write),
        rig_test(the_daemon_dies_at_each_write_of_a_new_database),
    };
    return cmocka_run_group_tests_name("faults", tests, NULL, NULL);
}
