/* What the tests of the cache, the store and the catalog share. */
#ifndef TESTS_STORE_COMMON_H
#define TESTS_STORE_COMMON_H

#include "server/datasets/catalog.h"
#include "tests/support/daemon.h"

#include <string.h>
#include <unistd.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

/* Fails unless `call` failed with this kind of error, and with `words` in its message. */
#define assert_refused(call, error, expected, words)                                               \
    do {                                                                                           \
        assert_that(!(call), "%s succeeded", #call);                                               \
        assert_that((error).kind == (expected) && strstr((error).message, words),                  \
                    "%s: error %d: %s", #call, (error).kind, (error).message);                     \
    } while (0)

/* Whether the long versions of the tests were asked for, by `make check-store-long`. */
bool long_run(void);

/* Each test gets a Daemon that is not running, for its temporary folder. */
int folder_setup(void **state);
int folder_teardown(void **state);
#define folder_test(test) cmocka_unit_test_setup_teardown(test, folder_setup, folder_teardown)

/* The folder's linelight.db. Like daemon_path's result, it is valid until the next call. */
const char *database_path(const Daemon *folder);

/* Puts a copy of tests/store/format-N.sqlite there, with no log beside it. */
void copy_fixture(const Daemon *folder, int format);

/* Random walks in three groups, on a small grid. The same seed gives the same lines. */
Content walks(uint64_t seed, uint32_t lines, uint32_t points);
Bytes walks_csv(uint64_t seed, uint32_t lines, uint32_t points);
void assert_same_lines(const Content *a, const Content *b);
void assert_same_ranking(const Ranking *a, const Ranking *b);
bool same_bytes(const Bytes *a, const Bytes *b);

/* The catalog of the folder's database, with room for every dataset of a test. */
Catalog *open_catalog(const Daemon *folder, bool read_only);
void put_walks(Catalog *catalog, const char *name, uint64_t seed, uint32_t lines, uint32_t points);
const Dataset *open_dataset(Catalog *catalog, const char *name);

/* Fails unless the name has exactly these lines. */
void assert_walks(Catalog *catalog, const char *name, uint64_t seed, uint32_t lines,
                  uint32_t points);

/* Runs statements on a database as another program would, and gives the last number selected. */
int64_t run_sql(const char *path, const char *sql);
void assert_integrity(const char *path);

/* 0 for a file that is absent. */
int64_t file_size(const char *path);
int64_t database_size(const Daemon *folder); /* with its log */
void write_file(const char *path, const Bytes *bytes);
int count_files(const char *folder); /* but the daemon's log */

/* Polls until the condition holds, and fails after a minute. */
#define wait_until(condition)                                                                      \
    for (double deadline = clock_seconds() + 60; !(condition); usleep(500))                        \
    assert_that(clock_seconds() < deadline, "timed out waiting for %s", #condition)

/* Uploads walks_csv with a small grid, and with its times and an attribute. */
Reply upload_walks(Daemon *daemon, const char *name, uint64_t seed, uint32_t lines,
                   uint32_t points);
#define SMALL_GRID "?grid=64x48&keep=team"

/* Fails unless the reply has this status, and gives its body, which the caller clears. */
Bytes body_of_reply(Reply reply, int status);
void expect_status(Reply reply, int status);

/* The groups of tests, each of which returns its number of failures. */
int test_cache(void);
int test_store(void);
int test_files(void);
int test_catalog(void);
int test_derived(void);
int test_format(void);
int test_format_2(void);
int test_migration(void);
int test_restarts(void);
int test_crashes(void);
int test_faults(void);

#endif
