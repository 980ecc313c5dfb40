/* Every release must open format-1.sqlite whole, so neither it nor the facts here may ever change.
 *
 * The daemon of release 1.0.0 wrote it, from `linelight sample lanes lines=24 points=12` with a
 * column of home ports added, and `linelight sample seasons lines=10 points=12` raised by 100 with
 * one value missing. */
#include "server/store/layout.h"
#include "tests/store/common.h"

#include <stdlib.h>

enum { STORED = 1797626730, FIXTURE_RANKING_METHOD = 1 };

static const char LANES[] = "10f5aa868eb5dac8dd7288f757e61cef";
static const char PLANE[] = "72276f014a3ddad716531a38833d2ec3";
static const char SEASONS[] = "7aca0004da712d2607760b7d1c51a4d3";

typedef struct {
    const char *name, *version;
    Kind kind;
    uint32_t lines, parts, points, groups;
    const char *first_id;
    double first_x, first_y;
    const char *in_report, *outlier;
    double outlierness;
} Facts;

static const Facts FACTS[] = {
    {"lanes", LANES, KIND_GEOGRAPHIC, 24, 24, 288, 13, "trinidad-gibraltar-1", -61.432, 11.048,
     "\"family\"", "sanjuan-halifax-4", 0.9730793842303834},
    {"lanes-again", LANES, KIND_GEOGRAPHIC, 24, 24, 288, 13, "trinidad-gibraltar-1", -61.432,
     11.048, "gzip", "sanjuan-halifax-4", 0.9730793842303834},
    {"plane", PLANE, KIND_PLANE, 24, 24, 288, 0, "trinidad-gibraltar-1", -61.432, 11.048, "\"lon\"",
     "sanjuan-halifax-4", 0.94478847875871},
    {"seasons", SEASONS, KIND_SERIES, 10, 11, 119, 0, "maritime-1", 1704067200, 107.818,
     "missing_value", "polar-8", 0.9186631869467116},
};

static void assert_content(const Content *content, const Facts *facts) {
    const Lines *lines = &content->lines;
    assert_true(content->summary.kind == facts->kind && content->groups.count == facts->groups);
    assert_true(content->summary.y_is_log == (facts->kind == KIND_SERIES));
    assert_true(lines->count == facts->lines && lines->part_count == facts->parts &&
                lines->point_count == facts->points);
    assert_string_equal(names_at(&content->ids, 0), facts->first_id);
    assert_true(lines->x[0] == facts->first_x && lines->y[0] == facts->first_y);
    assert_non_null(strstr(content->summary.report, facts->in_report));
    if (facts->groups)
        assert_string_equal(names_at(&content->groups, content->group_of_line[0]), "trinidad");
    /* The version covers every other byte. */
    Error error;
    char version[STORE_VERSION_SIZE];
    assert_ok(layout_version(content, version, &error), error);
    assert_string_equal(version, facts->version);
}

static void assert_drawable(const Dataset *dataset) {
    Style style;
    render_default_style(&style);
    View view = dataset_grid(dataset, NULL).view;
    Drawing drawing = {dataset->scene, dataset->ranking, .style = &style, .view = view,
                       .rect = {0, 0, (int)view.width, (int)view.height}};
    size_t count = (size_t)(view.width * view.height), inked = 0;
    Rgba *pixels = support_alloc(count, sizeof *pixels);
    Error error;
    assert_ok(render_image(&drawing, pixels, &(Job){0}, &error), error);
    for (size_t i = 0; i < count; i++)
        inked += memcmp(&pixels[i], &style.background, sizeof(Rgba)) != 0;
    assert_in_range(inked, 100, count - 100);
    free(pixels);
}

static Catalog *open_format_1(void **state, bool read_only) {
    copy_fixture(*state, 1);
    bool same_method = (int)RANKING_METHOD_VERSION == FIXTURE_RANKING_METHOD;
    uint64_t rankings = loaded_rankings_computed();
    Catalog *catalog = open_catalog(*state, read_only);
    assert_int_equal(catalog_stats(catalog).datasets, COUNT(FACTS));
    for (const Facts *facts = FACTS; facts < FACTS + COUNT(FACTS); facts++) {
        Error error;
        const CatalogEntry *entry = catalog_find(catalog, facts->name, &error);
        assert_ok(entry, error);
        assert_int_equal(entry->stored, STORED);
        assert_string_equal(entry->version, facts->version);
        record_release(entry);
        const Dataset *dataset = open_dataset(catalog, facts->name);
        assert_content(&dataset->content, facts);
        assert_drawable(dataset);
        uint32_t outlier = dataset->ranking->line[facts->lines - 1];
        if (same_method) {
            assert_string_equal(names_at(&dataset->content.ids, outlier), facts->outlier);
            assert_true(dataset->ranking->outlierness[outlier] == facts->outlierness);
        }
        dataset_release(dataset);
    }
    assert_int_equal(loaded_rankings_computed() - rankings, same_method ? 0 : 3);
    return catalog;
}

static void a_replica_opens_format_1_and_leaves_it_unchanged(void **state) {
    catalog_destroy(open_format_1(state, true));
    Bytes after = support_read_file(database_path(*state));
    Bytes before = support_read_file(support_source_path("tests/store/format-1.sqlite"));
    assert_int_equal(after.size, before.size);
    assert_memory_equal(after.data, before.data, before.size);
    bytes_clear(&before);
    bytes_clear(&after);
}

static void format_1_opens_whole(void **state) {
    Catalog *catalog = open_format_1(state, false);
    Error error;
    put_walks(catalog, "plane", 1, 5, 5);
    assert_ok(catalog_delete(catalog, "seasons", NULL, &error), error);
    catalog_destroy(catalog);
    assert_integrity(database_path(*state));
}

/* They are asked for under the methods that made them, whatever today's are. */
static void format_1_keeps_its_derived_values(void **state) {
    static const struct {
        DerivedKey key;
        size_t size;
    } values[] = {
        {{LANES, "tree", "", "clusters=1"}, 1392},
        {{PLANE, "ranking", "bbox=-10,40,10,60&grid=64x64&radius=5", "ranking=1"}, 384},
        {{SEASONS, "histogram",
          "view=1703779488,1.863897216183102,1733126112,2.1155240862623677&size=256x256"
          "&kernel=3&weight=count",
          "render=1&ranking=1&clusters=1"},
         2660},
    };
    copy_fixture(*state, 1);
    Error error;
    Store *store = store_open(&(StoreOptions){database_path(*state), false, 1 << 20}, &error);
    assert_ok(store, error);
    for (size_t i = 0; i < COUNT(values); i++) {
        Bytes value;
        assert_ok(store_fetch(store, &values[i].key, &value, &error), error);
        assert_int_equal(value.size, values[i].size);
        bytes_clear(&value);
    }
    store_release(store);
}

static void a_migrated_file_has_the_tables_of_a_new_one(void **state) {
    catalog_destroy(open_catalog(*state, false));
    Bytes fresh = support_read_file(database_path(*state)), sql = {0};
    write_file(daemon_path(*state, "fresh.db"), &fresh);
    copy_fixture(*state, 1);
    catalog_destroy(open_catalog(*state, false));
    assert_true(bytes_format(&sql,
                             "ATTACH '%s' AS fresh; SELECT count(*) FROM (SELECT sql FROM"
                             " (SELECT sql FROM main.sqlite_master UNION ALL"
                             "  SELECT sql FROM fresh.sqlite_master) WHERE sql NOTNULL"
                             " GROUP BY sql HAVING count(*) <> 2)",
                             daemon_path(*state, "fresh.db")));
    assert_int_equal(run_sql(database_path(*state), sql.data), 0);
    bytes_clear(&sql);
    bytes_clear(&fresh);
}

static Summary add_batch(Catalog *catalog, const char *name, const char *text) {
    Error error;
    Batch batch;
    Source source = source_of_bytes(&(SourceBytes){text, strlen(text)});
    const CatalogEntry *before = catalog_find(catalog, name, &error);
    assert_ok(batch_read(&batch, &source, &(ReadOptions){0}, &before->summary, &(Job){0}, &error),
              error);
    const CatalogEntry *after =
        catalog_add(catalog, name, NULL, &(Addition){.batch = &batch}, &(Job){0}, &error);
    assert_ok(after, error);
    const Dataset *dataset = open_dataset(catalog, name);
    Summary summary = dataset->content.summary;
    assert_true(summary.kind == before->summary.kind &&
                summary.y_is_log == before->summary.y_is_log &&
                summary.radius == before->summary.radius &&
                summary.point_count == before->summary.point_count + 1 &&
                summary.line_count == before->summary.line_count);
    assert_int_equal(dataset->content.group_of_line != NULL, strstr(text, "family") != NULL);
    dataset_release(dataset);
    record_release(before);
    record_release(after);
    batch_clear(&batch);
    return summary;
}

static void a_batch_that_was_read_for_no_dataset_must_have_its_options(void **state) {
    static const char TEXT[] = "id,date,value\nmaritime-1,2025-06-01,110\n";
    Catalog *catalog = open_format_1(state, false);
    Error error;
    Batch batch;
    Source source = source_of_bytes(&(SourceBytes){TEXT, strlen(TEXT)});
    assert_ok(
        batch_read(&batch, &source, &(ReadOptions){.normalize = "zscore"}, NULL, &(Job){0}, &error),
        error);
    assert_refused(
        catalog_add(catalog, "seasons", NULL, &(Addition){.batch = &batch}, &(Job){0}, &error),
        error, ERROR_BUSY, "other options");
    batch_clear(&batch);
    catalog_destroy(catalog);
}

/* It kept no options, so a grid that was given is known only by differing from the usual one. */
static void format_1_takes_batches(void **state) {
    Catalog *catalog = open_format_1(state, false);
    Summary plane = add_batch(catalog, "plane", "id,lon,lat\ntrinidad-gibraltar-1,20,30\n");
    Summary lanes =
        add_batch(catalog, "lanes", "id,lon,lat,family\ntrinidad-gibraltar-1,20,30,new\n");
    Summary seasons = add_batch(catalog, "seasons", "id,date,value\nmaritime-1,2025-06-01,110\n");
    assert_true(plane.grid_width == 64 && lanes.grid_width == 128 && seasons.grid_width == 96);
    assert_true(plane.view.x1 > 20 && lanes.view.x1 > 20 && seasons.view.x1 > 1748736000);
    catalog_destroy(catalog);
    assert_integrity(database_path(*state));
}

int test_format(void) {
    const struct CMUnitTest tests[] = {
        folder_test(format_1_opens_whole),
        folder_test(a_replica_opens_format_1_and_leaves_it_unchanged),
        folder_test(format_1_keeps_its_derived_values),
        folder_test(format_1_takes_batches),
        folder_test(a_batch_that_was_read_for_no_dataset_must_have_its_options),
        folder_test(a_migrated_file_has_the_tables_of_a_new_one),
    };
    return cmocka_run_group_tests_name("format", tests, NULL, NULL);
}
