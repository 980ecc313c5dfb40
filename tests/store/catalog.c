#include "server/datasets/derived.h"
#include "server/store/backup.h"
#include "tests/store/common.h"

#include <limits.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

enum { LINES = 20, POINTS = 10 };

static void names_follow_the_rule(void **state) {
    (void)state;
    Error error;
    char longest[66] = {0};
    memset(longest, 'a', 64);
    for (const char *const *name = LIST("a", "7", "A.b_c-9", longest); *name; name++)
        assert_ok(catalog_check_name(*name, &error), error);
    longest[64] = 'a';
    for (const char *const *name = LIST("", ".a", "-", "_a", "a/b", "a b", "é", longest); *name;
         name++)
        assert_refused(catalog_check_name(*name, &error), error, ERROR_PARAMETER, "1 to 64");
}

static void assert_page(Catalog *catalog, size_t offset, size_t limit, const char *initials) {
    Error error;
    CatalogPage page;
    assert_ok(catalog_list(catalog, offset, limit, &page, &error), error);
    assert_int_equal(page.total, catalog_stats(catalog).datasets);
    assert_int_equal(page.count, strlen(initials));
    for (size_t i = 0; i < page.count; i++)
        assert_int_equal(page.entries[i]->name[0], initials[i]);
    catalog_page_clear(&page);
}

static void names_are_listed_in_order_without_loading(void **state) {
    Catalog *catalog = open_catalog(*state, false);
    for (const char *const *name = LIST("c", "a", "Z", "b", "d", "a"); *name; name++)
        put_walks(catalog, *name, 1, LINES, POINTS);
    Error error;
    assert_ok(catalog_delete(catalog, "c", NULL, &error), error);
    for (int restarts = 0; restarts < 2; restarts++) {
        assert_refused(catalog_delete(catalog, "c", NULL, &error), error, ERROR_NOT_FOUND, "\"c\"");
        assert_refused(catalog_find(catalog, "z", &error), error, ERROR_NOT_FOUND, "\"z\"");
        assert_page(catalog, 0, SIZE_MAX, "Zabd");
        assert_page(catalog, 1, 2, "ab");
        assert_page(catalog, SIZE_MAX, SIZE_MAX, "");
        assert_int_equal(catalog_stats(catalog).loads, 0);
        catalog_destroy(catalog);
        catalog = open_catalog(*state, false);
    }
    catalog_destroy(catalog);
}

static void the_same_lines_are_ranked_once_and_each_name_keeps_its_report(void **state) {
    uint64_t before = loaded_rankings_computed();
    Catalog *catalog = NULL;
    static const char *const names[] = {"a", "b", "a", "c"};
    for (size_t i = 0; i < COUNT(names); i++) {
        if (i % 2 == 0) {
            catalog_destroy(catalog);
            catalog = open_catalog(*state, false);
        }
        Content content = walks(1, LINES, POINTS);
        content.summary.report[1] = names[i][0];
        Error error;
        bool replaced;
        const CatalogEntry *entry =
            catalog_put(catalog, names[i], NULL, &content, &replaced, &(Job){0}, &error);
        assert_ok(entry, error);
        assert_true(replaced == (i == 2) && !content.lines.x);
        record_release(entry);
    }
    const Dataset *a = open_dataset(catalog, "a"), *b = open_dataset(catalog, "b");
    assert_ptr_equal(a->scene, b->scene);
    assert_string_equal(a->content.summary.report, "{a");
    assert_string_equal(b->content.summary.report, "{b");
    assert_int_equal(loaded_rankings_computed() - before, 1);
    dataset_release(a);
    dataset_release(b);
    catalog_destroy(catalog);
}

static void an_open_dataset_outlives_its_name(void **state) {
    Catalog *catalog = open_catalog(*state, false);
    put_walks(catalog, "a", 1, LINES, POINTS);
    const Dataset *old = open_dataset(catalog, "a");
    put_walks(catalog, "a", 2, LINES, POINTS);
    assert_walks(catalog, "a", 2, LINES, POINTS);
    Error error;
    assert_ok(catalog_delete(catalog, "a", NULL, &error), error);
    assert_int_equal(catalog_stats(catalog).loaded_bytes, 0);

    dataset_release(dataset_retain(old));
    Content expected = walks(1, LINES, POINTS);
    assert_same_lines(&old->content, &expected);
    content_clear(&expected);
    CacheHandle *handle;
    assert_ok(dataset_clusters(old, 2, &handle, &(Job){0}, &error), error);
    cache_release(handle);
    dataset_release(old);
    catalog_destroy(catalog);
    assert_int_equal(run_sql(database_path(*state), "SELECT count(*) FROM derived"), 0);
}

static void idle_datasets_leave_memory_and_come_back(void **state) {
    Catalog *catalog = open_catalog(*state, false);
    put_walks(catalog, "a", 'a', LINES, POINTS);
    size_t each = catalog_stats(catalog).loaded_bytes;
    put_walks(catalog, "b", 'b', LINES, POINTS);
    put_walks(catalog, "c", 'c', LINES, POINTS);
    catalog_destroy(catalog);
    uint64_t rankings = loaded_rankings_computed();
    const struct {
        size_t budget, loaded, loads;
    } cases[] = {{4 * each, 3, 3}, {each * 5 / 2, 2, 4}, {0, 1, 5}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        Error error;
        catalog = catalog_create(
            &(CatalogOptions){{database_path(*state), false, 0}, .memory_bytes = cases[i].budget},
            &error);
        assert_ok(catalog, error);
        for (const char *const *name = LIST("a", "b", "a", "c", "c", "b"); *name; name++)
            assert_walks(catalog, *name, **name, LINES, POINTS);
        assert_int_equal(catalog_stats(catalog).loaded, cases[i].loaded);
        assert_int_equal(catalog_stats(catalog).loads, cases[i].loads);
        catalog_destroy(catalog);
    }
    assert_int_equal(loaded_rankings_computed(), rankings);
}

static void *open_and_release(void *catalog) {
    Error error;
    const Dataset *dataset = catalog_open(catalog, "a", &(Job){0}, &error);
    dataset_release(dataset);
    return dataset ? catalog : NULL;
}

static void a_dataset_loads_once_however_many_ask(void **state) {
    Catalog *catalog = open_catalog(*state, false);
    put_walks(catalog, "a", 1, 200, 200);
    catalog_destroy(catalog);
    catalog = open_catalog(*state, false);
    pthread_t threads[8];
    for (size_t i = 0; i < COUNT(threads); i++)
        assert_int_equal(pthread_create(&threads[i], NULL, open_and_release, catalog), 0);
    for (size_t i = 0; i < COUNT(threads); i++) {
        void *opened;
        assert_true(pthread_join(threads[i], &opened) == 0 && opened);
    }
    assert_int_equal(catalog_stats(catalog).loads, 1);
    catalog_destroy(catalog);
}

static void a_damaged_name_is_listed_and_can_be_replaced(void **state) {
    static const char *const damage[] = {
        "UPDATE dataset SET report = '[]' WHERE name = 'a'",
        "UPDATE dataset SET version = (SELECT version FROM dataset WHERE name = 'b') WHERE name = "
        "'a'",
        "UPDATE content SET kind = 9 WHERE line_count = 5",
        "DELETE FROM content WHERE line_count = 5",
    };
    Catalog *catalog = open_catalog(*state, false);
    put_walks(catalog, "a", 1, 5, POINTS);
    put_walks(catalog, "b", 2, LINES, POINTS);
    for (size_t i = 0; i < COUNT(damage); i++) {
        catalog_destroy(catalog);
        run_sql(database_path(*state), damage[i]);
        catalog = open_catalog(*state, false);
        Error error;
        assert_refused(catalog_open(catalog, "a", &(Job){0}, &error), error, ERROR_DAMAGED,
                       "Upload it again");
        assert_page(catalog, 0, 9, "ab");
        assert_walks(catalog, "b", 2, LINES, POINTS);
        put_walks(catalog, "a", 1, 5, POINTS);
        assert_walks(catalog, "a", 1, 5, POINTS);
    }
    catalog_destroy(catalog);
    assert_integrity(database_path(*state));
}

static void a_damaged_or_outdated_ranking_is_computed_and_stored_again(void **state) {
    static const char *const damage[] = {"UPDATE ranking SET checksum = 1",
                                         "UPDATE ranking SET method = 0", "DELETE FROM ranking"};
    Catalog *catalog = open_catalog(*state, false);
    put_walks(catalog, "a", 1, LINES, POINTS);
    catalog_destroy(catalog);
    int64_t checksum = run_sql(database_path(*state), "SELECT checksum FROM ranking");
    for (size_t i = 0; i < COUNT(damage); i++) {
        run_sql(database_path(*state), damage[i]);
        uint64_t before = loaded_rankings_computed();
        for (int restarts = 0; restarts < 2; restarts++) {
            catalog = open_catalog(*state, false);
            assert_walks(catalog, "a", 1, LINES, POINTS);
            catalog_destroy(catalog);
            assert_int_equal(loaded_rankings_computed() - before, 1);
        }
        assert_int_equal(run_sql(database_path(*state), "SELECT sum(checksum) FROM ranking"),
                         checksum);
    }
}

static void a_replica_takes_up_snapshots_and_refuses_changes(void **state) {
    Daemon *other = daemon_create();
    char source[PATH_MAX];
    snprintf(source, sizeof source, "%s", database_path(other));
    Catalog *writer = open_catalog(other, false);
    put_walks(writer, "kept", 1, LINES, POINTS);
    put_walks(writer, "changed", 2, LINES, POINTS);
    Error error;
    assert_ok(store_backup(source, database_path(*state), &(Job){0}, &error), error);
    Catalog *replica = open_catalog(*state, true);
    assert_walks(replica, "kept", 1, LINES, POINTS);
    Content content = walks(3, LINES, POINTS);
    assert_refused(catalog_put(replica, "new", NULL, &content, &(bool){0}, &(Job){0}, &error),
                   error, ERROR_FORBIDDEN, "read-only");
    assert_refused(catalog_delete(replica, "kept", NULL, &error), error, ERROR_FORBIDDEN,
                   "read-only");

    assert_int_equal(unlink(database_path(*state)), 0);
    daemon_write_file(*state, "linelight.db", "");
    assert_refused(catalog_reload(replica, &error), error, ERROR_STORAGE, "not a linelight");
    assert_walks(replica, "changed", 2, LINES, POINTS);

    put_walks(writer, "changed", 3, LINES, POINTS);
    assert_ok(store_backup(source, database_path(*state), &(Job){0}, &error), error);
    int descriptors = count_files("/proc/self/fd");
    assert_ok(catalog_reload(replica, &error), error);
    assert_int_equal(count_files("/proc/self/fd"), descriptors);
    assert_int_equal(catalog_stats(replica).loaded, 1);
    assert_walks(replica, "changed", 3, LINES, POINTS);
    assert_walks(replica, "kept", 1, LINES, POINTS);
    assert_int_equal(catalog_stats(replica).loads, 3);
    catalog_destroy(replica);
    catalog_destroy(writer);
    daemon_destroy(other);
}

static void a_load_takes_no_more_than_its_estimate(void **state) {
    (void)state;
    static const uint32_t POINTS_OF_LINE[] = {2, 17, 50, 1000};
    for (size_t i = 0; i < COUNT(POINTS_OF_LINE); i++) {
        Content content = walks(1, 200000 / (POINTS_OF_LINE[i] + 20), POINTS_OF_LINE[i]);
        size_t estimate = loaded_estimate(&content.summary), closer = loaded_bytes_of(&content);
        Error error;
        const Dataset *dataset = dataset_create(&content, &(Job){0}, &error);
        assert_ok(dataset, error);
        size_t bytes = loaded_bytes(dataset_loaded(dataset));
        assert_in_range(closer, bytes, bytes + bytes / 4);
        assert_in_range(estimate, bytes, bytes + bytes / 4);
        dataset_release(dataset);
    }
}

int test_catalog(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(names_follow_the_rule),
        folder_test(names_are_listed_in_order_without_loading),
        folder_test(the_same_lines_are_ranked_once_and_each_name_keeps_its_report),
        folder_test(an_open_dataset_outlives_its_name),
        folder_test(idle_datasets_leave_memory_and_come_back),
        folder_test(a_dataset_loads_once_however_many_ask),
        cmocka_unit_test(a_load_takes_no_more_than_its_estimate),
        folder_test(a_damaged_name_is_listed_and_can_be_replaced),
        folder_test(a_damaged_or_outdated_ranking_is_computed_and_stored_again),
        folder_test(a_replica_takes_up_snapshots_and_refuses_changes),
    };
    return cmocka_run_group_tests_name("catalog", tests, NULL, NULL);
}
