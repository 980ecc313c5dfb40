/* Interrupts the real daemon at each write with which it migrates format-1.sqlite. */
#include "server/store/format.h"
#include "tests/store/common.h"
#include "tests/support/faults.h"

/* How many rows of format 1 are still there, with every column that they had. */
static int64_t count_intact(const Daemon *folder) {
    static const char *const TABLES[] = {"dataset", "chunk", "ranking", "derived"};
    Bytes sql = {0};
    bytes_format(&sql,
                 "ATTACH '%s' AS old; SELECT (SELECT count(*) FROM main.content JOIN old.content"
                 " USING (version, checksum))",
                 daemon_path(folder, "old.db"));
    for (size_t i = 0; i < COUNT(TABLES); i++)
        bytes_format(&sql,
                     " + (SELECT count(*) FROM (SELECT * FROM main.%s INTERSECT"
                     " SELECT * FROM old.%s))",
                     TABLES[i], TABLES[i]);
    int64_t rows = run_sql(database_path(folder), sql.data);
    bytes_clear(&sql);
    return rows;
}

static void interrupt_each_write(Daemon *daemon, FaultKind kind) {
    Faults *faults = faults_map(daemon);
    copy_fixture(daemon, 1);
    Bytes old = support_read_file(database_path(daemon));
    write_file(daemon_path(daemon, "old.db"), &old);
    bytes_clear(&old);
    int64_t rows = count_intact(daemon);
    long chance = 0, unmigrated = 0;
    for (bool fired = true; fired; chance++) {
        copy_fixture(daemon, 1);
        *faults = (Faults){kind, chance, 0, 0};
        int status = faults_try_daemon(daemon, NULL);
        if (status < 0)
            daemon_kill(daemon);
        fired = faults->fired;
        assert_true(fired || status < 0);

        /* The next start must manage alone, so nothing else opens the file before it. */
        Catalog *catalog = open_catalog(daemon, false);
        assert_int_equal(catalog_stats(catalog).datasets, 4);
        dataset_release(open_dataset(catalog, "seasons"));
        catalog_destroy(catalog);
        unmigrated += status >= 0;
        assert_int_equal(run_sql(database_path(daemon), "PRAGMA user_version"), format_current());
        assert_that(count_intact(daemon) == rows, "fault %d at %ld lost rows", kind, chance);
        assert_integrity(database_path(daemon));
    }
    print_message("# fault %d: %ld chances, %ld rows\n", kind, chance, (long)rows);
    assert_true(unmigrated > 3 && rows > 30);
    faults_unmap(faults);
}

static void a_kill_during_the_migration_loses_nothing(void **state) {
    interrupt_each_write(*state, FAULT_CRASH);
}

static void a_failed_write_during_the_migration_loses_nothing(void **state) {
    interrupt_each_write(*state, FAULT_WRITE);
    interrupt_each_write(*state, FAULT_BAD_DISK);
}

static void check_old_datasets(Daemon *daemon) {
    Bytes list = body_of_reply(daemon_get(daemon, "/v1/datasets/lanes/anomalies"), 200);
    assert_non_null(strstr(list.data, "{\"total\":24,"));
    assert_non_null(strstr(list.data, "\"anomaly\":"));
    bytes_clear(&list);
    assert_true(daemon_metric(daemon, "linelight_rankings_computed_total") == 0);
    expect_status(daemon_get(daemon, "/v1/datasets/seasons/anomalies?from=2024-06-01"), 200);
    assert_problem(daemon_get(daemon, "/v1/datasets/lanes/ranking?from=0"), 400, "Upload it again");
}

static void old_datasets_get_the_anomaly_score_and_filters(void **state) {
    copy_fixture(*state, 1);
    daemon_run(*state, NULL, NULL);
    check_old_datasets(*state);
}

static void a_replica_serves_them_without_migrating(void **state) {
    copy_fixture(*state, 1);
    daemon_run(*state, LIST("--read-only"), NULL);
    check_old_datasets(*state);
    assert_int_equal(run_sql(database_path(*state), "PRAGMA user_version"), 1);
}

/* Format 1 ranked a step of 360 degrees as a dot, and a rank_bbox on pixels of the wrong shape. */
static void results_that_may_be_wrong_are_dropped(void **state) {
    Daemon *daemon = *state;
    copy_fixture(daemon, 1);
    run_sql(database_path(daemon),
            "UPDATE content SET bounds_x0 = -180, bounds_x1 = 180 WHERE kind != 1;"
            "INSERT INTO derived SELECT version, kind, options || '&rank_bbox=0,0,1,1', method,"
            " used, cost, checksum, bytes FROM derived WHERE kind = 'phi'");
    Error error;
    sqlite3 *db = format_open_writer(database_path(daemon), &error);
    assert_non_null(db);
    sqlite3_close(db);
    static const struct {
        const char *rows;
        int count;
    } LEFT[] = {{"ranking JOIN content USING (version) WHERE kind = 0", 0},
                {"ranking", 2},
                {"derived WHERE kind = 'tree' OR options LIKE '%rank_bbox%'", 0},
                {"derived", 3}};
    for (size_t i = 0; i < COUNT(LEFT); i++) {
        char sql[128];
        snprintf(sql, sizeof sql, "SELECT count(*) FROM %s", LEFT[i].rows);
        assert_int_equal(run_sql(database_path(daemon), sql), LEFT[i].count);
    }
}

int test_migration(void) {
    const struct CMUnitTest tests[] = {
        folder_test(a_kill_during_the_migration_loses_nothing),
        folder_test(a_failed_write_during_the_migration_loses_nothing),
        folder_test(old_datasets_get_the_anomaly_score_and_filters),
        folder_test(a_replica_serves_them_without_migrating),
        folder_test(results_that_may_be_wrong_are_dropped),
    };
    return cmocka_run_group_tests_name("migration", tests, NULL, NULL);
}
