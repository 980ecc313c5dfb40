/* The store on its own, with rankings that are made up. */
#include "server/store/database.h"
#include "server/store/early.h"
#include "server/store/layout.h"
#include "tests/store/common.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { DERIVED_BOUND = 100000, BLOB_BYTES = 30000 };

/* Enough points for each coordinate to take two chunks. */
enum { LARGE_LINES = 150, LARGE_POINTS = 1000 };

typedef struct {
    Content content;
    Ranking *ranking;
    char version[STORE_VERSION_SIZE];
} Upload;

static Upload upload_of(uint64_t seed, uint32_t lines, uint32_t points) {
    Error error;
    Upload upload = {walks(seed, lines, points), ranking_create(lines), ""};
    assert_that(upload.ranking, "out of memory");
    for (uint32_t line = 0; line < lines; line++) {
        upload.ranking->rank[line] = (line + 1) % lines;
        upload.ranking->line[(line + 1) % lines] = line;
        upload.ranking->outlierness[line] = support_random(&seed);
        upload.ranking->neighbors[line] = 7 * line;
    }
    assert_ok(layout_version(&upload.content, upload.version, &error), error);
    return upload;
}

static void upload_clear(Upload *upload) {
    content_clear(&upload->content);
    ranking_destroy(upload->ranking);
}

static Store *open_store(const Daemon *folder, size_t bound) {
    Error error;
    Store *store = store_open(&(StoreOptions){database_path(folder), false, bound}, &error);
    assert_ok(store, error);
    return store;
}

static bool try_put(Store *store, const char *name, const Upload *upload, Job *job, Error *error) {
    const Record *record =
        record_create(name, upload->version, 1234, &upload->content.summary, error);
    bool ok = record && store_put(store, record, &upload->content, upload->ranking, job, error);
    record_release(record);
    store_tidy(store);
    return ok;
}

static void put(Store *store, const char *name, const Upload *upload) {
    Error error;
    assert_ok(try_put(store, name, upload, &(Job){0}, &error), error);
}

static void assert_stored(Store *store, const Upload *upload) {
    Error error;
    Content content;
    assert_ok(store_load(store, upload->version, &content, &(Job){0}, &error), error);
    assert_same_lines(&content, &upload->content);
    Ranking *ranking = store_load_ranking(store, upload->version, &content.summary, &error);
    assert_ok(ranking, error);
    assert_same_ranking(ranking, upload->ranking);
    ranking_destroy(ranking);
    content_clear(&content);
}

static void lines_and_ranking_come_back_exactly(void **state) {
    Upload upload = upload_of(1, LARGE_LINES, LARGE_POINTS);
    Store *store = open_store(*state, 0);
    put(store, "b", &upload);
    put(store, "B", &upload);
    store_release(store);
    assert_int_equal(count_files(((Daemon *)*state)->folder), 1);
    assert_int_equal(run_sql(database_path(*state), "SELECT count(*) FROM chunk WHERE array = 'x'"),
                     2);

    store = open_store(*state, 0);
    assert_stored(store, &upload);
    Error error;
    Records records;
    assert_ok(store_list(store, &records, &error), error);
    assert_int_equal(records.count, 2);
    const Record *last = records.items[1];
    assert_string_equal(last->name, "b");
    assert_string_equal(last->version, upload.version);
    assert_string_equal(last->summary.report, "{}");
    assert_true(last->stored == 1234 && last->summary.line_count == LARGE_LINES && !last->damaged);
    records_clear(&records);
    store_release(store);
    upload_clear(&upload);
}

static void the_version_covers_all_but_the_report(void **state) {
    (void)state;
    Upload upload = upload_of(1, 4, 3);
    Content *c = &upload.content;
    Summary *s = &c->summary;
    void *const fields[] = {&s->kind,
                            &s->x_is_time,
                            &s->y_is_log,
                            &s->point_count,
                            &s->bounds.x1,
                            &s->view.y1,
                            &s->grid_width,
                            &s->grid_height,
                            &s->radius,
                            &c->lines.first_part[1],
                            &c->lines.first_point[1],
                            &c->lines.x[11],
                            &c->lines.y[11],
                            &c->ids.offset[1],
                            c->ids.text,
                            &c->groups.offset[1],
                            c->groups.text,
                            &c->group_of_line[3],
                            s->report};
    for (size_t i = 0; i < COUNT(fields); i++) {
        Error error;
        char version[STORE_VERSION_SIZE];
        *(char *)fields[i] ^= 1;
        assert_ok(layout_version(c, version, &error), error);
        *(char *)fields[i] ^= 1;
        assert_that((strcmp(version, upload.version) == 0) == (fields[i] == s->report), "field %zu",
                    i);
    }
    upload_clear(&upload);
}

static void deleting_and_replacing_give_space_back(void **state) {
    Upload large = upload_of(1, LARGE_LINES, LARGE_POINTS), small = upload_of(2, 5, 5);
    Store *store = open_store(*state, DERIVED_BOUND);
    put(store, "small", &small);
    int64_t before = database_size(*state);
    put(store, "one", &large);
    int64_t full = database_size(*state);
    assert_true(full > before + 16 * LARGE_LINES * LARGE_POINTS);
    put(store, "two", &large);
    assert_int_equal(database_size(*state), full);
    store_offer(store, &(DerivedKey){large.version, "k", "", "1"}, large.content.lines.x,
                BLOB_BYTES);
    store_flush(store);

    Error error;
    assert_ok(store_delete(store, "one", &error), error);
    assert_stored(store, &large);
    put(store, "two", &small);
    assert_int_equal(database_size(*state), before);
    assert_stored(store, &small);
    Content content;
    assert_refused(store_load(store, large.version, &content, &(Job){0}, &error), error,
                   ERROR_NOT_FOUND, "");
    store_release(store);
    assert_integrity(database_path(*state));
    upload_clear(&large);
    upload_clear(&small);
}

static void space_that_a_long_read_holds_comes_back_later(void **state) {
    Upload upload = upload_of(1, 100, 100);
    Store *store = open_store(*state, 0);
    int64_t before = database_size(*state);
    put(store, "a", &upload);
    Error error;
    sqlite3 *reader = database_begin_read(store_database(store), READ_LONG, &error);
    assert_ok(reader && sql_script(reader, "SELECT * FROM dataset", &error), error);
    assert_ok(store_delete(store, "a", &error), error);
    store_tidy(store);
    assert_true(database_size(*state) > before);
    database_end_read(store_database(store), reader, true);
    wait_until(database_size(*state) == before);
    store_release(store);
    upload_clear(&upload);
}

typedef struct {
    Store *store;
    const Upload *old;
    int calls;
} Meanwhile;

/* Runs inside the upload's transaction, so anything that waited for it would never return. */
static bool read_meanwhile(void *context) {
    Meanwhile *meanwhile = context;
    assert_stored(meanwhile->store, meanwhile->old);
    store_offer(meanwhile->store, &(DerivedKey){meanwhile->old->version, "k", "", "1"}, "v", 1);
    return ++meanwhile->calls == 6;
}

static void reads_go_on_during_an_upload_which_can_be_cancelled(void **state) {
    Upload old = upload_of(1, 5, 5), large = upload_of(2, LARGE_LINES, LARGE_POINTS);
    Store *store = open_store(*state, DERIVED_BOUND);
    put(store, "a", &old);
    int64_t before = file_size(database_path(*state));
    Meanwhile meanwhile = {store, &old, 0};
    Job job = {.cancelled = read_meanwhile, .context = &meanwhile};
    Error error;
    assert_refused(try_put(store, "a", &large, &job, &error), error, ERROR_CANCELLED, "");
    assert_stored(store, &old);
    store_release(store);
    assert_int_equal(file_size(database_path(*state)), before);
    assert_int_equal(run_sql(database_path(*state), "SELECT count(*) FROM derived"), 1);
    upload_clear(&old);
    upload_clear(&large);
}

static void only_derived_values_are_committed_without_fsync(void **state) {
    Store *store = open_store(*state, 0);
    for (int round = 0; round < 4; round++) {
        Error error;
        int64_t level = 0;
        sqlite3 *db = database_begin_write(store_database(store), round % 2, &error);
        assert_ok(db && sql_number(db, "PRAGMA synchronous", NULL, &level, &error), error);
        assert_ok(database_end_write(store_database(store), true, &error), error);
        assert_int_equal(level, round % 2 ? 2 : 1); /* FULL, NORMAL */
    }
    store_release(store);
}

static void damaged_lines_are_found_and_an_upload_mends_them(void **state) {
    static const char *const damage[] = {
        "UPDATE chunk SET bytes = zeroblob(length(bytes)) WHERE array = 'y'",
        "UPDATE chunk SET bytes = substr(bytes, 2) WHERE array = 'id_text'",
        "UPDATE chunk SET bytes = bytes || bytes WHERE array = 'x'",
        "UPDATE chunk SET bytes = x'' WHERE array = 'first_part'",
        "UPDATE chunk SET start = -8 WHERE array = 'x'",
        "DELETE FROM chunk WHERE array = 'group_of_line'",
        "INSERT INTO chunk SELECT version, array, length(bytes), checksum, bytes FROM chunk",
        ("UPDATE chunk SET (checksum, bytes) ="
         " (SELECT checksum, bytes FROM chunk WHERE array = 'x') WHERE array = 'y'"),
        "UPDATE content SET point_count = 4000000000",
        "UPDATE content SET view_x1 = 2",
    };
    Upload upload = upload_of(1, 5, 5);
    Store *store = open_store(*state, 0);
    put(store, "a", &upload);
    put(store, "b", &upload);
    for (size_t i = 0; i < COUNT(damage); i++) {
        Error error;
        Content content;
        run_sql(database_path(*state), damage[i]);
        assert_refused(store_load(store, upload.version, &content, &(Job){0}, &error), error,
                       ERROR_DAMAGED, "damaged");
        assert_null(content.lines.x);
        put(store, "a", &upload);
        assert_stored(store, &upload);
    }
    store_release(store);
    assert_integrity(database_path(*state));
    upload_clear(&upload);
}

static void malformed_lines_and_rankings_are_refused(void **state) {
    Upload upload = upload_of(1, 5, 5);
    Content *c = &upload.content;
    Store *store = open_store(*state, 0);
    Error error;
    uint32_t *const indexes[] = {&c->lines.first_part[2], &c->lines.first_point[5],
                                 &c->ids.offset[1], &c->groups.offset[0], &c->group_of_line[4]};
    for (size_t i = 0; i < COUNT(indexes); i++) {
        *indexes[i] += 3;
        assert_refused(try_put(store, "a", &upload, &(Job){0}, &error), error, ERROR_INTERNAL,
                       "malformed");
        *indexes[i] -= 3;
    }
    upload.ranking->rank[0] = upload.ranking->rank[1];
    put(store, "a", &upload);
    assert_refused(store_load_ranking(store, upload.version, &c->summary, &error), error,
                   ERROR_DAMAGED, "ranking");
    Summary other = c->summary;
    other.radius++;
    assert_refused(store_load_ranking(store, upload.version, &other, &error), error,
                   ERROR_NOT_FOUND, "ranking");
    store_release(store);
    upload_clear(&upload);
}

/* Stores the upload's x again, in sound chunks of `piece` bytes. */
static void store_x_in_pieces(Store *store, const Upload *upload, size_t piece) {
    Error error;
    const char *x = (const char *)upload->content.lines.x;
    size_t size = upload->content.lines.point_count * sizeof(double);
    uint64_t seed = layout_seed(layout_seed(0, upload->version), "x");
    sqlite3 *db = database_begin_write(store_database(store), WRITE_LOSABLE, &error);
    bool ok = db && sql_script(db, "DELETE FROM chunk WHERE array = 'x'", &error);
    for (size_t start = 0; ok && start < size; start += piece) {
        size_t length = size - start < piece ? size - start : piece;
        ok = sql_run(db, "INSERT INTO chunk VALUES (?, 'x', ?, ?, ?)",
                     SQL_VALUES(SQL_TEXT(upload->version), SQL_INTEGER(start),
                                SQL_INTEGER(layout_checksum(seed + start, x + start, length)),
                                SQL_BLOB(x + start, length)),
                     &error);
    }
    assert_ok(db && database_end_write(store_database(store), ok, &error), error);
}

static void threads_load_and_check_chunks_of_any_length(void **state) {
    enum { PIECE = 101 };
    Error error;
    Upload upload = upload_of(1, 50, 50);
    Store *store = open_store(*state, 0);
    Job job = {.pool = pool_create(4, &error)};
    Content content;
    put(store, "a", &upload);
    /* Within a chunk, across two, and the last. */
    static const int places[] = {1000, 9 * PIECE / 8, 2499};
    for (size_t i = 0; i < COUNT(places); i++) {
        double *x = &upload.content.lines.x[places[i]], sound = *x;
        *x = i % 2 ? NAN : INFINITY;
        store_x_in_pieces(store, &upload, PIECE);
        assert_refused(store_load(store, upload.version, &content, &job, &error), error,
                       ERROR_DAMAGED, "malformed");
        *x = sound;
    }
    store_x_in_pieces(store, &upload, PIECE);
    assert_ok(store_load(store, upload.version, &content, &job, &error), error);
    assert_same_lines(&content, &upload.content);
    content_clear(&content);
    run_sql(database_path(*state), "UPDATE chunk SET checksum = 1 WHERE start = 101 * 150");
    assert_refused(store_load(store, upload.version, &content, &job, &error), error, ERROR_DAMAGED,
                   "checksum");
    pool_destroy(job.pool);
    store_release(store);
    upload_clear(&upload);
}

static EarlyWrite *write_early(Store *store, const Upload *upload) {
    EarlyWrite *early = early_start(store, upload->version, &upload->content, NULL);
    assert_that(early, "no thread");
    early_finish(early, true, &(Job){0});
    return early;
}

static int64_t count_contents(const Daemon *folder) {
    return run_sql(database_path(folder), "SELECT count(*) FROM content");
}

static bool count_call(void *calls) {
    ++*(int *)calls;
    return false;
}

static void lines_written_early_outlast_other_changes_and_are_written_once(void **state) {
    Upload large = upload_of(1, LARGE_LINES, LARGE_POINTS), small = upload_of(2, 5, 5);
    Store *store = open_store(*state, 0);
    Error error;
    EarlyWrite *early = early_start(store, large.version, &large.content, NULL);
    put(store, "small", &small);
    early_finish(early, true, &(Job){0});
    assert_ok(store_delete(store, "small", &error), error);
    early_end(write_early(store, &small)); /* which has no turn */
    assert_int_equal(count_contents(*state), 1);

    int chunks = 0; /* each that is read or written asks whether to go on */
    Job job = {.cancelled = count_call, .context = &chunks};
    assert_ok(try_put(store, "a", &large, &job, &error), error);
    assert_int_equal(chunks, 0);
    early_end(early);
    assert_stored(store, &large);

    /* Stored lines are left alone, and checked as ever. */
    early = write_early(store, &large);
    assert_ok(try_put(store, "b", &large, &job, &error), error);
    assert_true(chunks > 0);
    early_end(early);
    assert_stored(store, &large);
    store_release(store);
    upload_clear(&large);
    upload_clear(&small);
}

static void lines_written_early_go_unless_they_get_a_name(void **state) {
    Upload upload = upload_of(1, 100, 100);
    Store *store = open_store(*state, 0);
    int64_t before = database_size(*state);
    EarlyWrite *early = early_start(store, upload.version, &upload.content, NULL);
    early_finish(early, false, &(Job){0});
    assert_int_equal(count_contents(*state), 0);
    early_end(early);

    early = write_early(store, &upload);
    assert_int_equal(count_contents(*state), 1);
    store_tidy(store);
    Bytes at_crash = support_read_file(database_path(*state));
    early_end(early);
    store_tidy(store);
    assert_int_equal(database_size(*state), before);
    store_release(store);

    write_file(database_path(*state), &at_crash);
    assert_int_equal(count_contents(*state), 1);
    store = open_store(*state, 0);
    assert_int_equal(database_size(*state), before);
    store_release(store);
    bytes_clear(&at_crash);
    upload_clear(&upload);
}

/* Which of the options "1" to "9" are stored, as the digits of a number. */
static int64_t stored_options(const Daemon *folder, Store *store) {
    store_flush(store);
    return run_sql(database_path(folder), "SELECT group_concat(options, '') FROM"
                                          " (SELECT options FROM derived ORDER BY options)");
}

static void derived_values_stay_under_their_bound(void **state) {
    static const char blob[DERIVED_BOUND] = "derived";
    Upload upload = upload_of(1, 5, 5);
    Store *store = open_store(*state, DERIVED_BOUND);
    put(store, "a", &upload);
    DerivedKey key = {upload.version, "k", "", "1"};
    for (const char *const *options = LIST("1", "2", "3"); (key.options = *options); options++)
        store_offer(store, &key, blob, BLOB_BYTES);
    assert_int_equal(stored_options(*state, store), 123);

    Error error;
    Bytes value;
    key.options = "1";
    assert_ok(store_fetch(store, &key, &value, &error), error);
    assert_true(same_bytes(&value, &(Bytes){.data = (char *)blob, .size = BLOB_BYTES}));
    bytes_clear(&value);
    store_offer(store, &(DerivedKey){upload.version, "k", "4", "1"}, blob, BLOB_BYTES);
    store_offer(store, &(DerivedKey){upload.version, "k", "5", "1"}, blob, DERIVED_BOUND);
    store_offer(store, &(DerivedKey){"deleted", "k", "6", "1"}, blob, BLOB_BYTES);
    assert_int_equal(stored_options(*state, store), 134);
    key.method = "2";
    assert_refused(store_fetch(store, &key, &value, &error), error, ERROR_NOT_FOUND, "");

    store_release(store);
    store = open_store(*state, DERIVED_BOUND / 2);
    assert_int_equal(stored_options(*state, store), 4);
    store_release(store);
    upload_clear(&upload);
}

int test_store(void) {
    const struct CMUnitTest tests[] = {
        folder_test(lines_and_ranking_come_back_exactly),
        cmocka_unit_test(the_version_covers_all_but_the_report),
        folder_test(deleting_and_replacing_give_space_back),
        folder_test(space_that_a_long_read_holds_comes_back_later),
        folder_test(reads_go_on_during_an_upload_which_can_be_cancelled),
        folder_test(only_derived_values_are_committed_without_fsync),
        folder_test(damaged_lines_are_found_and_an_upload_mends_them),
        folder_test(malformed_lines_and_rankings_are_refused),
        folder_test(threads_load_and_check_chunks_of_any_length),
        folder_test(lines_written_early_outlast_other_changes_and_are_written_once),
        folder_test(lines_written_early_go_unless_they_get_a_name),
        folder_test(derived_values_stay_under_their_bound),
    };
    return cmocka_run_group_tests_name("store", tests, NULL, NULL);
}
