/* What a dataset derives from its lines is what the engine gives, and is computed once. */
#include "server/datasets/derived.h"
#include "engine/clusters/clusters.h"
#include "server/datasets/ids.h"
#include "server/store/layout.h"
#include "tests/store/common.h"

#include <stdio.h>
#include <stdlib.h>

enum { LINES = 60, POINTS = 12, KINDS = 4 };
static const Box CORNER = {0, 0, 0.5, 0.25};

static const Dataset *unstored(Content content) {
    Error error;
    const Dataset *dataset = dataset_create(&content, &(Job){0}, &error);
    assert_ok(dataset, error);
    return dataset;
}

/* The ranking stays in the dataset's memory, which these few values never fill. */
static const Ranking *ranking_of(const Dataset *dataset) {
    Error error;
    CacheHandle *handle;
    const Ranking *ranking = dataset_ranking(dataset, NULL, &handle, &(Job){0}, &error);
    assert_ok(ranking, error);
    cache_release(handle);
    return ranking;
}

static Drawing level_of(const Dataset *dataset, const Style *style, int zoom) {
    View view = view_of_zoom(PROJECTION_LINEAR, dataset->content.summary.view, zoom, 64);
    return (Drawing){dataset->scene, ranking_of(dataset), .style = style, .view = view};
}

/* Appends one derived value of each kind to `values`, and returns how many ran the engine. */
static int derive_all(const Dataset *dataset, Bytes *values) {
    Error error;
    Job ranking_job = {0}, histogram_job = {0}, phi_job = {0}, clusters_job = {0};
    CacheHandle *handles[3];
    Style style;
    render_default_style(&style);
    Drawing drawing = level_of(dataset, &style, 1);
    const Ranking *ranking = dataset_ranking(dataset, &CORNER, &handles[0], &ranking_job, &error);
    assert_ok(ranking && layout_encode_ranking(ranking, values, &error), error);
    drawing.histogram =
        dataset_histogram(dataset, &drawing, "", &handles[1], &histogram_job, &error);
    assert_ok(drawing.histogram, error);
    bytes_append(values, drawing.histogram->bytes, drawing.histogram->size);
    double phi;
    assert_ok(dataset_auto_phi(dataset, &drawing, "", 3, &phi, &phi_job, &error), error);
    bytes_append(values, &phi, sizeof phi);
    const Clusters *clusters = dataset_clusters(dataset, 3, &handles[2], &clusters_job, &error);
    assert_ok(clusters, error);
    assert_true(bytes_append(values, clusters->of_line, LINES));
    for (int i = 0; i < 3; i++)
        cache_release(handles[i]);
    return (ranking_job.stage_count > 0) + (histogram_job.stage_count > 0) +
           (phi_job.stage_count > 0) + (clusters_job.stage_count > 0);
}

static void assert_derives(const Dataset *dataset, const Bytes *expected, int computed) {
    Bytes values = {0};
    assert_int_equal(derive_all(dataset, &values), computed);
    assert_true(same_bytes(&values, expected));
    bytes_clear(&values);
}

/* In a catalog that has just started. Clusters are cut from their tree in any case. */
static void assert_restart_derives(const Daemon *folder, bool read_only, const Bytes *expected,
                                   int computed) {
    Catalog *catalog = open_catalog(folder, read_only);
    const Dataset *dataset = open_dataset(catalog, "a");
    assert_derives(dataset, expected, computed);
    assert_derives(dataset, expected, 0);
    dataset_release(dataset);
    catalog_destroy(catalog);
}

/* A tree whose checksum is right, though it is no tree. */
static void store_a_malformed_tree(const Daemon *folder, const char *version) {
    Error error;
    Store *store = store_open(&(StoreOptions){database_path(folder), false, 1 << 20}, &error);
    assert_ok(store, error);
    Bytes method = {0};
    assert_true(bytes_format(&method, "clusters=%d", CLUSTERS_METHOD_VERSION));
    store_offer(store, &(DerivedKey){version, "tree", "", method.data}, "shrub", 5);
    store_release(store);
    bytes_clear(&method);
}

static void values_come_from_memory_then_the_store_then_the_engine(void **state) {
    const Dataset *alone = unstored(walks(1, LINES, POINTS));
    Bytes expected = {0};
    assert_int_equal(derive_all(alone, &expected), KINDS);
    assert_derives(alone, &expected, 0);

    Catalog *catalog = open_catalog(*state, false);
    put_walks(catalog, "a", 1, LINES, POINTS);
    catalog_destroy(catalog);
    assert_restart_derives(*state, true, &expected, KINDS);
    assert_int_equal(run_sql(database_path(*state), "SELECT count(*) FROM derived"), 0);
    static const char *const damage[] = {"", "UPDATE derived SET bytes = zeroblob(length(bytes))",
                                         "UPDATE derived SET method = 'older'"};
    for (size_t i = 0; i < COUNT(damage); i++) {
        run_sql(database_path(*state), damage[i]);
        assert_restart_derives(*state, false, &expected, KINDS);
        assert_int_equal(run_sql(database_path(*state), "SELECT count(*) FROM derived"), KINDS);
        assert_restart_derives(*state, true, &expected, 1);
    }
    static const char tree_size[] = "SELECT length(bytes) FROM derived WHERE kind = 'tree'";
    int64_t size = run_sql(database_path(*state), tree_size);
    store_a_malformed_tree(*state, alone->version);
    assert_int_equal(run_sql(database_path(*state), tree_size), 5);
    assert_restart_derives(*state, false, &expected, 1);
    assert_int_equal(run_sql(database_path(*state), tree_size), size);
    dataset_release(alone);
    bytes_clear(&expected);
}

static void assert_histogram(const Dataset *dataset, const Drawing *drawing, int clusters) {
    char shown[64] = "";
    if (clusters)
        snprintf(shown, sizeof shown, "&clusters=%d&only=%u", clusters, drawing->style->only);
    Error error;
    CacheHandle *handle;
    Histogram direct;
    const Histogram *kept = dataset_histogram(dataset, drawing, shown, &handle, &(Job){0}, &error);
    assert_ok(kept, error);
    assert_ok(render_histogram(drawing, &direct, &(Job){0}, &error), error);
    assert_int_equal(kept->size, direct.size);
    assert_memory_equal(kept->bytes, direct.bytes, direct.size);
    free(direct.bytes);
    cache_release(handle);
}

static void each_level_and_style_has_its_own_histogram(void **state) {
    (void)state;
    const Dataset *dataset = unstored(walks(1, LINES, POINTS));
    Style style;
    render_default_style(&style);
    Drawing drawing = level_of(dataset, &style, 0);
    assert_histogram(dataset, &drawing, 0);
    drawing = level_of(dataset, &style, 1);
    assert_histogram(dataset, &drawing, 0);
    style.kernel += 2;
    assert_histogram(dataset, &drawing, 0);
    style.weight = WEIGHT_CDE;
    assert_histogram(dataset, &drawing, 0);
    static const int counts[] = {2, 3, -1};
    Grouping groups = {dataset->content.groups, dataset->content.group_of_line};
    for (size_t i = 0; i < COUNT(counts); i++) {
        Error error;
        CacheHandle *handle;
        drawing.clusters =
            counts[i] < 0 ? dataset_group_clusters(dataset, &groups, "", &handle, &(Job){0}, &error)
                          : dataset_clusters(dataset, counts[i], &handle, &(Job){0}, &error);
        assert_ok(drawing.clusters, error);
        for (style.only = 1; style.only <= 2; style.only++)
            assert_histogram(dataset, &drawing, counts[i]);
        cache_release(handle);
    }
    dataset_release(dataset);
}

static void a_local_ranking_is_the_engines_on_a_grid_true_to_shape(void **state) {
    (void)state;
    const Dataset *dataset = unstored(walks(1, LINES, POINTS));
    RankingGrid grid = dataset_grid(dataset, &CORNER);
    assert_true(grid.view.width == 64 && grid.view.height == 32 && grid.radius == 3);
    assert_int_equal(dataset_grid(dataset, &(Box){0, 0, 1e-9, 1}).view.width, 1);
    Error error;
    Job job = {0};
    CacheHandle *handle;
    Ranking *direct = outlierness_rank(dataset->scene, &grid, &job, &error);
    const Ranking *kept = dataset_ranking(dataset, &CORNER, &handle, &job, &error);
    assert_ok(direct && kept, error);
    assert_ok(outlierness_leave_out_absent(direct, dataset->scene, &grid, &error), error);
    assert_true(kept->ranked == direct->ranked && kept->ranked < LINES);
    assert_same_ranking(kept, direct);
    ranking_destroy(direct);
    cache_release(handle);
    kept = dataset_ranking(dataset, &(Box){0, 0, 1, 1}, &handle, &job, &error);
    assert_ok(kept, error);
    assert_memory_equal(kept->outlierness, ranking_of(dataset)->outlierness,
                        LINES * sizeof(double));
    cache_release(handle);
    assert_ptr_equal(dataset_ranking(dataset, NULL, &handle, &job, &error), ranking_of(dataset));
    cache_release(handle);
    dataset_release(dataset);
}

static void lines_are_found_by_their_exact_id(void **state) {
    (void)state;
    const Dataset *dataset = unstored(walks(1, LINES, POINTS));
    Error error;
    uint32_t found = 0;
    for (uint32_t line = 0; line < LINES; line++) {
        assert_ok(dataset_find_line(dataset, names_at(&dataset->content.ids, line), &found,
                                    &(Job){0}, &error),
                  error);
        assert_int_equal(found, line);
    }
    for (const char *const *id = LIST("", "walk", "Walk 1", "walk 01", "walk 60"); *id; id++)
        assert_refused(dataset_find_line(dataset, *id, &found, &(Job){0}, &error), error,
                       ERROR_NOT_FOUND, *id);
    dataset_release(dataset);
}

int test_derived(void) {
    const struct CMUnitTest tests[] = {
        folder_test(values_come_from_memory_then_the_store_then_the_engine),
        cmocka_unit_test(each_level_and_style_has_its_own_histogram),
        cmocka_unit_test(a_local_ranking_is_the_engines_on_a_grid_true_to_shape),
        cmocka_unit_test(lines_are_found_by_their_exact_id),
    };
    return cmocka_run_group_tests_name("derived", tests, NULL, NULL);
}
