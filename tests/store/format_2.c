/* Every release must open format-2.sqlite whole, so neither it nor the facts here may ever change.
 *
 * The daemon wrote it. "ships" is three tracks with dates, groups and an attribute of each type,
 * and "frames" one line whose times are counts. "hosts" is an upload with a batch on top, under a
 * retention, and "trips" one batch that gap cuts. */
#include "server/model/attribute.h"
#include "server/store/layout.h"
#include "tests/store/common.h"

#include <math.h>
#include <stdio.h>

enum { FIXTURE_RANKING_METHOD = 1 };

static const char SHIPS[] = "a910f78f22bb7e2de14c5ee4430d3f67";
static const char FRAMES[] = "9a5d6df82fe943a34f7cda185731a041";

/* The version covers every byte that the facts leave out. */
static void assert_version(const Dataset *dataset, const char *expected) {
    Error error;
    char version[STORE_VERSION_SIZE];
    assert_ok(layout_version(&dataset->content, version, &error), error);
    assert_string_equal(version, expected);
    assert_string_equal(dataset->version, expected);
}

static void assert_attributes(const Content *ships) {
    static const char *const FACTS[][5] = {{"type", "text", "cargo", "Fähre", NULL},
                                           {"draught", "number", "8.5", NULL, "3"},
                                           {"built", "time", "1999-12-31T00:00:00Z", NULL, NULL}};
    assert_int_equal(ships->attributes.names.count, COUNT(FACTS));
    for (uint32_t i = 0; i < COUNT(FACTS); i++) {
        Attribute attribute = attribute_kept(ships, i);
        char buffer[ATTRIBUTE_TEXT_SIZE];
        assert_string_equal(attribute.name, FACTS[i][0]);
        assert_string_equal(attribute_type_name(attribute.type), FACTS[i][1]);
        for (int line = 0; line < 3; line++) {
            if (FACTS[i][2 + line])
                assert_string_equal(attribute_text(&attribute, attribute.values[line], buffer),
                                    FACTS[i][2 + line]);
            else
                assert_true(isnan(attribute.values[line]));
        }
    }
}

static void format_2_opens_whole(void **state) {
    copy_fixture(*state, 2);
    uint64_t rankings = loaded_rankings_computed();
    Catalog *catalog = open_catalog(*state, false);
    const Dataset *ships = open_dataset(catalog, "ships"),
                  *frames = open_dataset(catalog, "frames");
    assert_version(ships, SHIPS);
    assert_version(frames, FRAMES);
    assert_attributes(&ships->content);
    const Summary *summary = &ships->content.summary;
    assert_true(summary->times == TIMES_UNIX && summary->first_time == 1709251200 &&
                summary->last_time == 1709467200 && ships->content.lines.time[1] == 1709272800);
    assert_string_equal(names_at(&ships->content.groups, 1), "Oslo");
    const double *times = frames->content.lines.time;
    assert_true(frames->content.summary.times == TIMES_COUNTED && times[0] == 5 &&
                isnan(times[1]) && times[2] == 2);
    if ((int)RANKING_METHOD_VERSION == FIXTURE_RANKING_METHOD) {
        assert_int_equal(loaded_rankings_computed(), rankings);
        assert_true(fabs(ships->ranking->outlierness[2] - 0.985904699457) < 1e-12);
    }
    dataset_release(ships);
    dataset_release(frames);
    catalog_destroy(catalog);
    assert_integrity(database_path(*state));
}

static void its_live_datasets_open_whole(void **state) {
    static const double X[] = {1700000060, 1700000120, 1700000180, 1700000300},
                        Y[] = {2.5, 3, 4, 5};
    copy_fixture(*state, 2);
    Catalog *catalog = open_catalog(*state, true);
    const Dataset *hosts = open_dataset(catalog, "hosts"), *trips = open_dataset(catalog, "trips");
    assert_string_equal(hosts->version, "a8eb915a9291a75c0895a9cd5f5b1471");
    const Lines *lines = &hosts->content.lines;
    assert_true(lines->count == 2 && lines->part_count == 3 && lines->point_count == COUNT(X));
    assert_memory_equal(lines->x, X, sizeof X);
    assert_memory_equal(lines->y, Y, sizeof Y);
    assert_true(dataset_record(hosts)->live.retain == 240);
    assert_string_equal(names_at(&hosts->content.ids, 1), "c");
    assert_string_equal(names_at(&hosts->content.groups, 1), "r3");
    assert_string_equal(names_at(&hosts->content.attributes.texts, 0), "r1");
    assert_string_equal(trips->version, "21a881656b202290a93ab4afacf1eb71");
    assert_string_equal(names_at(&trips->content.ids, 1), "v#2");
    assert_true(trips->content.lines.point_count == 3 &&
                trips->content.lines.time[2] == 1709258400);
    dataset_release(hosts);
    dataset_release(trips);
    catalog_destroy(catalog);
}

static void expect_damage_to(const Daemon *folder, const char *name, const char *sql) {
    copy_fixture(folder, 2);
    run_sql(database_path(folder), sql);
    Catalog *catalog = open_catalog(folder, false);
    Error error;
    assert_that(!catalog_open(catalog, name, &(Job){0}, &error) && error.kind == ERROR_DAMAGED,
                "%s went unnoticed", sql);
    catalog_destroy(catalog);
}

static void expect_damage(const Daemon *folder, const char *sql) {
    expect_damage_to(folder, "ships", sql);
}

static void damaged_segments_are_found(void **state) {
    for (const char *const *sql =
             LIST("UPDATE segment SET bytes = zeroblob(length(bytes))",
                  "UPDATE segment SET number = number + 1", "DELETE FROM segment",
                  "UPDATE manifest SET bytes = substr(bytes, 1, length(bytes) - 16)",
                  "UPDATE manifest SET upload = NULL", "DELETE FROM manifest",
                  "DELETE FROM chunk WHERE array = 'y'");
         *sql; sql++)
        expect_damage_to(*state, "hosts", *sql);
}

static void damaged_times_and_attributes_are_found(void **state) {
    char sql[200];
    for (const char *const *array =
             LIST("time", "attribute_offset", "attribute_text", "attribute_type", "attribute_value",
                  "value_offset", "value_text");
         *array; array++) {
        for (const char *const *change =
                 LIST("UPDATE chunk SET bytes = zeroblob(length(bytes))",
                      "UPDATE chunk SET bytes = substr(bytes, 2)", "DELETE FROM chunk");
             *change; change++) {
            snprintf(sql, sizeof sql, "%s WHERE array = '%s'", *change, *array);
            expect_damage(*state, sql);
        }
    }
    for (const char *const *column = LIST("times", "attribute_count", "attribute_bytes",
                                          "text_count", "text_bytes", "first_time", "last_time");
         *column; column++) {
        snprintf(sql, sizeof sql, "UPDATE content SET %s = %s - 1", *column, *column);
        expect_damage(*state, sql);
    }
    expect_damage(*state, "UPDATE content SET (times, attribute_count, attribute_bytes, text_count,"
                          " text_bytes, first_time, last_time) = (0, 0, 0, 0, 0, 0, 0)");
}

int test_format_2(void) {
    const struct CMUnitTest tests[] = {
        folder_test(format_2_opens_whole),
        folder_test(its_live_datasets_open_whole),
        folder_test(damaged_segments_are_found),
        folder_test(damaged_times_and_attributes_are_found),
    };
    return cmocka_run_group_tests_name("format 2", tests, NULL, NULL);
}
