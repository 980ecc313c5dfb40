/* Which files the store accepts, and those that it writes: backups and MBTiles. */
#include "server/store/backup.h"
#include "server/store/mbtiles.h"
#include "tests/store/common.h"

#include <limits.h>
#include <pthread.h>
#include <sqlite3.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/fsuid.h>
#include <sys/stat.h>

static Store *try_open(const char *path, bool read_only, Error *error) {
    return store_open(&(StoreOptions){path, read_only, 0}, error);
}

static bool try_backup(const Daemon *folder, const char *from, const char *to, Job *job,
                       Error *error) {
    char path[PATH_MAX], out[PATH_MAX];
    snprintf(path, sizeof path, "%s", daemon_path(folder, from));
    snprintf(out, sizeof out, "%s", daemon_path(folder, to));
    return store_backup(path, out, job, error);
}

static void assert_left_untouched(const Daemon *folder, const char *words) {
    Bytes before = support_read_file(database_path(folder));
    int64_t size = database_size(folder);
    int files = count_files(folder->folder);
    Error error;
    for (int read_only = 0; read_only < 2; read_only++)
        assert_refused(try_open(database_path(folder), read_only, &error), error, ERROR_STORAGE,
                       words);
    assert_refused(try_backup(folder, "linelight.db", "out", &(Job){0}, &error), error,
                   ERROR_STORAGE, words);
    Bytes after = support_read_file(database_path(folder));
    assert_true(same_bytes(&before, &after));
    assert_int_equal(database_size(folder), size);
    assert_int_equal(count_files(folder->folder), files);
    bytes_clear(&before);
    bytes_clear(&after);
}

/* Leaves the change in the log, as a crash would. */
static void run_and_crash(const char *path, const char *sql) {
    sqlite3 *db;
    assert_int_equal(sqlite3_open(path, &db), SQLITE_OK);
    sqlite3_db_config(db, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL);
    assert_int_equal(sqlite3_exec(db, sql, NULL, NULL, NULL), SQLITE_OK);
    sqlite3_close(db);
}

static void foreign_files_are_left_untouched(void **state) {
    static const char words[] = "not a linelight database";
    daemon_write_file(*state, "linelight.db", "id,x,y\n");
    assert_left_untouched(*state, words);
    daemon_write_file(*state, "linelight.db", "");
    run_sql(database_path(*state), "CREATE TABLE dataset (name); PRAGMA user_version = 1");
    assert_left_untouched(*state, words);
    run_sql(database_path(*state), "PRAGMA application_id = 7; PRAGMA journal_mode = WAL");
    assert_left_untouched(*state, words);
    run_and_crash(database_path(*state), "INSERT INTO dataset VALUES (1)");
    assert_left_untouched(*state, words);
}

static void newer_files_are_left_untouched(void **state) {
    catalog_destroy(open_catalog(*state, false));
    run_and_crash(database_path(*state), "PRAGMA user_version = 1000");
    assert_left_untouched(*state, "newer release");
    run_sql(database_path(*state), "PRAGMA wal_checkpoint(TRUNCATE)");
    assert_left_untouched(*state, "newer release");
}

static void a_second_writer_is_refused_under_any_path(void **state) {
    Catalog *catalog = open_catalog(*state, false);
    assert_int_equal(symlink("linelight.db", daemon_path(*state, "link")), 0);
    Error error;
    assert_refused(try_open(daemon_path(*state, "link"), false, &error), error, ERROR_STORAGE,
                   "already writing");
    catalog_destroy(catalog);
    catalog_destroy(open_catalog(*state, false));
}

static void *destroy_shortly(void *catalog) {
    usleep(50000);
    catalog_destroy(catalog);
    return NULL;
}

static void a_writer_waits_for_one_that_is_going(void **state) {
    pthread_t thread;
    assert_int_equal(pthread_create(&thread, NULL, destroy_shortly, open_catalog(*state, false)),
                     0);
    catalog_destroy(open_catalog(*state, false));
    pthread_join(thread, NULL);
}

static void paths_are_only_names_of_files(void **state) {
    const Daemon *folder = *state;
    Error error;
    assert_refused(try_open(database_path(folder), true, &error), error, ERROR_STORAGE,
                   "No such file");
    assert_refused(try_open(daemon_path(folder, "no/db"), false, &error), error, ERROR_STORAGE,
                   "no/db");
    assert_refused(try_open(folder->folder, false, &error), error, ERROR_STORAGE, "directory");
    assert_int_equal(count_files(folder->folder), 0);
    static const char odd[] = "50%41 é?mode=memory#.db";
    Store *store = try_open(daemon_path(folder, odd), false, &error);
    assert_ok(store, error);
    store_release(store);
    assert_true(file_size(daemon_path(folder, odd)) > 0 && count_files(folder->folder) == 1);
}

/* Root ignores permissions, so this thread gives that up for the while. */
static void assert_readable_in_a_read_only_folder(const Daemon *folder) {
    enum { NOBODY = 65534 };
    assert_true(chmod(database_path(folder), 0444) == 0 && chmod(folder->folder, 0555) == 0);
    setfsuid(NOBODY);
    bool reachable = file_size(database_path(folder)) > 0;
    bool writable = mkdir(daemon_path(folder, "probe"), 0700) == 0;
    Error error;
    CatalogOptions options = {{database_path(folder), true, 0}, .memory_bytes = 0};
    Catalog *catalog = catalog_create(&options, &error);
    setfsuid(geteuid());
    assert_int_equal(chmod(folder->folder, 0700), 0);
    if (writable || !reachable) {
        catalog_destroy(catalog);
        support_skip("permissions");
    }
    assert_ok(catalog, error);
    assert_walks(catalog, "a", 1, 5, 5);
    assert_int_equal(count_files(folder->folder), 1);
    catalog_destroy(catalog);
}

static void a_read_only_folder_serves_a_database_or_its_backup(void **state) {
    Catalog *catalog = open_catalog(*state, false);
    put_walks(catalog, "a", 1, 5, 5);
    Error error;
    assert_ok(try_backup(*state, "linelight.db", "copy", &(Job){0}, &error), error);
    catalog_destroy(catalog);
    Bytes copy = support_read_file(daemon_path(*state, "copy"));
    assert_int_equal(unlink(daemon_path(*state, "copy")), 0);
    assert_readable_in_a_read_only_folder(*state);
    assert_int_equal(unlink(database_path(*state)), 0);
    write_file(database_path(*state), &copy);
    bytes_clear(&copy);
    assert_readable_in_a_read_only_folder(*state);
}

static void replace_meanwhile(void *catalog, const char *stage, double fraction) {
    assert_true(stage && fraction > 0 && fraction < 1);
    put_walks(catalog, "a", 3, 5, 5);
}

static bool cancel(void *context) {
    (void)context;
    return true;
}

static void a_backup_is_one_moment_of_a_changing_database(void **state) {
    enum { LINES = 2, POINTS = 300000 }; /* more than one step of the copy */
    Catalog *catalog = open_catalog(*state, false);
    put_walks(catalog, "a", 1, LINES, POINTS);
    Error error;
    int files = count_files(((Daemon *)*state)->folder);
    assert_refused(try_backup(*state, "linelight.db", "copy", &(Job){.cancelled = cancel}, &error),
                   error, ERROR_CANCELLED, "");
    Job job = {.progress = replace_meanwhile, .context = catalog};
    assert_ok(try_backup(*state, "linelight.db", "copy", &job, &error), error);
    assert_int_equal(count_files(((Daemon *)*state)->folder), files + 1);
    assert_walks(catalog, "a", 3, 5, 5);
    catalog_destroy(catalog);

    assert_integrity(daemon_path(*state, "copy"));
    assert_ok(try_backup(*state, "copy", "linelight.db", &(Job){0}, &error), error);
    catalog = open_catalog(*state, false);
    assert_walks(catalog, "a", 1, LINES, POINTS);
    assert_int_equal(run_sql(database_path(*state), "PRAGMA auto_vacuum"), 2);
    catalog_destroy(catalog);
}

typedef struct {
    Daemon *folder;
    Catalog *catalog;
} LateWriter;

static void start_writing_meanwhile(void *context, const char *stage, double fraction) {
    (void)stage, (void)fraction;
    LateWriter *writer = context;
    if (writer->catalog)
        return;
    writer->catalog = open_catalog(writer->folder, false);
    put_walks(writer->catalog, "a", 3, 5, 5);
}

static void a_writer_may_start_during_a_backup(void **state) {
    Catalog *catalog = open_catalog(*state, false);
    put_walks(catalog, "a", 1, 2, 300000);
    catalog_destroy(catalog);
    Error error;
    LateWriter writer = {*state, NULL};
    Job job = {.progress = start_writing_meanwhile, .context = &writer};
    assert_ok(try_backup(*state, "linelight.db", "copy", &job, &error), error);
    assert_non_null(writer.catalog);
    catalog_destroy(writer.catalog);
    assert_integrity(daemon_path(*state, "copy"));
    assert_ok(try_backup(*state, "copy", "linelight.db", &(Job){0}, &error), error);
    catalog = open_catalog(*state, false);
    assert_walks(catalog, "a", 3, 5, 5);
    catalog_destroy(catalog);
}

static void a_backup_replaces_only_a_backup(void **state) {
    Catalog *catalog = open_catalog(*state, false);
    Error error;
    Job job = {0};
    assert_ok(try_backup(*state, "linelight.db", "copy", &job, &error), error);
    assert_int_equal(chmod(daemon_path(*state, "copy"), 0640), 0);
    put_walks(catalog, "a", 1, 5, 5);
    assert_ok(try_backup(*state, "linelight.db", "copy", &job, &error), error);
    assert_int_equal(run_sql(daemon_path(*state, "copy"), "SELECT count(*) FROM dataset"), 1);
    struct stat copy;
    assert_true(stat(daemon_path(*state, "copy"), &copy) == 0 && (copy.st_mode & 0777) == 0640);

    daemon_write_file(*state, "notes", "mine");
    static const char *const refusals[][3] = {{"linelight.db", "./linelight.db", "itself"},
                                              {"copy", "linelight.db", "in use"},
                                              {"linelight.db", "notes", "not a linelight"},
                                              {"linelight.db", "no/copy", "No such file"},
                                              {"absent", "copy", "No such file"}};
    for (size_t i = 0; i < COUNT(refusals); i++)
        assert_refused(try_backup(*state, refusals[i][0], refusals[i][1], &job, &error), error,
                       ERROR_STORAGE, refusals[i][2]);
    assert_int_equal(file_size(daemon_path(*state, "notes")), 4);
    catalog_destroy(catalog);
}

static void mbtiles_appear_whole_with_rows_from_the_south(void **state) {
    const Daemon *folder = *state;
    daemon_write_file(folder, "out", "old");
    for (int finish = 0; finish < 2; finish++) {
        Error error;
        Mbtiles *mbtiles = mbtiles_create(daemon_path(folder, "out"), &error);
        assert_ok(mbtiles, error);
        assert_ok(mbtiles_set(mbtiles, "name", "it's", &error), error);
        assert_ok(mbtiles_add(mbtiles, 3, 5, 1, "\0tile", 5, &error), error);
        assert_int_equal(file_size(daemon_path(folder, "out")), 3);
        assert_ok(!finish || mbtiles_finish(mbtiles, &error), error);
        mbtiles_destroy(mbtiles);
        assert_int_equal(count_files(folder->folder), 1);
    }
    assert_int_equal(run_sql(daemon_path(folder, "out"),
                             "SELECT tile_row FROM tiles, metadata WHERE zoom_level = 3 AND "
                             "tile_column = 5 AND tile_data = x'0074696c65' AND value = 'it''s'"),
                     6);
}

int test_files(void) {
    const struct CMUnitTest tests[] = {
        folder_test(foreign_files_are_left_untouched),
        folder_test(newer_files_are_left_untouched),
        folder_test(a_second_writer_is_refused_under_any_path),
        folder_test(a_writer_waits_for_one_that_is_going),
        folder_test(paths_are_only_names_of_files),
        folder_test(a_read_only_folder_serves_a_database_or_its_backup),
        folder_test(a_backup_is_one_moment_of_a_changing_database),
        folder_test(a_writer_may_start_during_a_backup),
        folder_test(a_backup_replaces_only_a_backup),
        folder_test(mbtiles_appear_whole_with_rows_from_the_south),
    };
    return cmocka_run_group_tests_name("files", tests, NULL, NULL);
}
