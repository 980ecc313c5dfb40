#include "engine/base/random.h"
#include "tests/ranking/fixture.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Line i is in bundle bundle_of(i). Bundle b has 3 + b % 3 shares of the lines. */
static int bundle_of(uint32_t line, int bundles) {
    for (int b = 0, left = (int)(line % 997);; b = (b + 1) % bundles) {
        left -= 3 + b % 3;
        if (left < 0)
            return b;
    }
}

/* Bands at even angles. With no `offset` they all cross in the middle, and otherwise in pairs. */
static Fixture plant_bundles(int bundles, uint32_t lines, double offset) {
    enum { POINTS = 8 };
    Fixture fixture = fixture_plane(800, 800, 5);
    uint64_t random = lines;
    for (uint32_t line = 0; line < lines; line++) {
        int bundle = bundle_of(line, bundles);
        double angle = 0.2 + M_PI * bundle / bundles;
        double aside = (bundle % 2 ? offset : -offset) + 14 * random_normal(&random);
        Point points[POINTS];
        for (int i = 0; i < POINTS; i++) {
            double along = (line % 2 ? 1 : -1) * (700.0 * i / (POINTS - 1) - 350);
            aside += 3 * random_normal(&random);
            points[i] = (Point){400 + along * cos(angle) - aside * sin(angle),
                                400 + along * sin(angle) + aside * cos(angle)};
        }
        fixture_add(&fixture, points, POINTS);
    }
    return fixture;
}

static double degrees_apart(double a, double b) {
    return fabs(remainder(a - b, 360));
}

static void assert_well_formed(const Clusters *clusters) {
    uint32_t sizes[CLUSTERS_MAX] = {0};
    for (uint32_t line = 0; line < clusters->line_count; line++) {
        assert_true(clusters->of_line[line] < clusters->count);
        sizes[clusters->of_line[line]]++;
    }
    assert_memory_equal(sizes, clusters->size, sizeof sizes);
    for (int k = 0; k < clusters->count; k++) {
        assert_true(sizes[k] > 0 && (!k || sizes[k] <= sizes[k - 1]));
        assert_true(clusters->hue[k] >= 0 && clusters->hue[k] < 360);
        for (int other = 0; other < k; other++)
            assert_true(degrees_apart(clusters->hue[k], clusters->hue[other]) >=
                        floor(270.0 / clusters->count));
    }
}

/* Each cluster counts for one bundle, and no two for the same. */
static void assert_recovered(int bundles, uint32_t lines, double offset) {
    Fixture fixture = plant_bundles(bundles, lines, offset);
    Clusters *clusters = fixture_cluster(&fixture, bundles, fixture_pool);
    assert_well_formed(clusters);
    uint32_t shared[CLUSTERS_MAX][CLUSTERS_MAX] = {0}, right = 0;
    for (uint32_t line = 0; line < lines; line++)
        shared[clusters->of_line[line]][bundle_of(line, bundles)]++;
    bool taken[CLUSTERS_MAX] = {false};
    for (int k = 0; k < clusters->count; k++) {
        int best = 0;
        for (int b = 1; b < bundles; b++)
            best = shared[k][b] > shared[k][best] ? b : best;
        right += taken[best] ? 0 : shared[k][best];
        taken[best] = true;
    }
    print_message("# %d bundles: %u of %u lines right\n", bundles, right, lines);
    assert_true(right >= 0.95 * lines);
    clusters_destroy(clusters);
    fixture_clear(&fixture);
}

static void planted_crossing_bundles_are_recovered(void **state) {
    (void)state;
    assert_recovered(2, 200, 0);
    assert_recovered(4, 2000, 0);
    assert_recovered(4, 1000, 120);
    assert_recovered(4, 200, 60);
    assert_recovered(7, 3000, 90);
}

static void a_quiet_bundle_is_found_among_busy_ones(void **state) {
    (void)state;
    Fixture fixture = fixture_plane(800, 800, 5);
    uint64_t random = 7;
    for (int line = 0; line < 1700; line++) {
        double from = 14 * random_normal(&random), to = from + 8 * random_normal(&random);
        if (line < 100)
            fixture_add_segment(&fixture, 50, 50 + from, 750, 750 + to);
        else if (line % 2)
            fixture_add_segment(&fixture, 50, 400 + from, 750, 400 + to);
        else
            fixture_add_segment(&fixture, 400 + from, 50, 400 + to, 750);
    }
    Clusters *clusters = fixture_cluster(&fixture, 3, fixture_pool);
    assert_memory_equal(clusters->size, ((uint32_t[]){800, 800, 100}), 3 * sizeof(uint32_t));
    for (int line = 0; line < 100; line++)
        assert_int_equal(clusters->of_line[line], 2);
    clusters_destroy(clusters);
    fixture_clear(&fixture);
}

static void lines_beyond_the_sample_join_their_bundle(void **state) {
    (void)state;
    assert_recovered(3, 30000, 60);
}

static void clusters_are_the_same_on_every_run(void **state) {
    (void)state;
    Fixture fixture = fixture_sample("lanes", 1500, 20);
    Clusters *first = fixture_cluster(&fixture, CLUSTERS_MAX, NULL);
    Clusters *second = fixture_cluster(&fixture, CLUSTERS_MAX, fixture_pool);
    assert_well_formed(first);
    assert_memory_equal(first->of_line, second->of_line, first->line_count);
    assert_memory_equal(first->hue, second->hue, sizeof first->hue);
    assert_true(first->serial != second->serial);
    clusters_destroy(first);
    clusters_destroy(second);
    fixture_clear(&fixture);
}

static void there_are_no_more_clusters_than_the_data_has(void **state) {
    (void)state;
    for (int places = 0; places <= 3; places++) {
        Fixture fixture = fixture_plane(200, 200, 5);
        fixture_add_segment(&fixture, 300, 300, 400, 400);
        for (int i = 0; i < 5 * places; i++)
            fixture_add_segment(&fixture, 10, 30.5 + 60 * (i % places), 190,
                                30.5 + 60 * (i % places));
        Clusters *clusters = fixture_cluster(&fixture, 8, NULL);
        assert_well_formed(clusters);
        assert_int_equal(clusters->count, places ? places : 1);
        assert_int_equal(clusters->of_line[0], 0);
        clusters_destroy(clusters);
        fixture_clear(&fixture);
    }
}

static Clusters *group(Fixture *fixture, const uint32_t *groups, uint32_t count) {
    Error error;
    Clusters *clusters = clusters_of_groups(fixture_scene(fixture), &fixture->grid.view, groups,
                                            count, &(Job){0}, &error);
    assert_ok(clusters, error);
    assert_well_formed(clusters);
    return clusters;
}

static void groups_on_the_same_ground_get_nearer_hues(void **state) {
    (void)state;
    static const double heights[] = {20, 100, 21, 180, 101};
    Fixture fixture = fixture_plane(200, 200, 5);
    for (int i = 0; i < 5; i++)
        fixture_add_segment(&fixture, 0, heights[i], 200, heights[i]);
    Clusters *clusters = group(&fixture, (uint32_t[]){0, 1, 2, 3, 4}, 5);
    assert_true(degrees_apart(clusters->hue[0], clusters->hue[2]) < 60);
    assert_true(degrees_apart(clusters->hue[1], clusters->hue[4]) < 60);
    assert_true(degrees_apart(clusters->hue[0], clusters->hue[3]) > 72);
    clusters_destroy(clusters);
    fixture_clear(&fixture);
}

static void groups_are_numbered_by_size_and_the_smallest_are_pooled(void **state) {
    (void)state;
    for (uint32_t used = CLUSTERS_MAX; used <= CLUSTERS_MAX + 4; used += 4) {
        Fixture fixture = fixture_plane(100, 100, 5);
        uint32_t groups[400];
        for (uint32_t g = 0; g <= used; g++) /* group g has g lines */
            for (uint32_t i = 0; i < g; i++)
                groups[fixture_add_segment(&fixture, 0, 4 * g, 100, 4 * i)] = g;
        Clusters *clusters = group(&fixture, groups, used + 3);
        assert_int_equal(clusters->count, CLUSTERS_MAX);
        assert_int_equal(clusters->group[0], used);
        for (uint32_t line = 0; line < clusters->line_count; line++) {
            bool pooled = used > CLUSTERS_MAX && groups[line] <= 5;
            assert_int_equal(clusters->group[clusters->of_line[line]],
                             pooled ? -1 : (int64_t)groups[line]);
        }
        clusters_destroy(clusters);
        fixture_clear(&fixture);
    }
}

/* Whatever its bytes, a tree is refused or cut into sound clusters. */
static void a_damaged_tree_is_reported(void **state) {
    (void)state;
    Fixture fixture = fixture_plane(48, 48, 5);
    fixture_scribble(&fixture, 5, 20, (Box){0, 0, 48, 48}, 5);
    Job job = {0};
    Error error;
    ClusterTree tree;
    const View *grid = &fixture.grid.view;
    assert_ok(clusters_grow_tree(fixture_scene(&fixture), grid, &tree, &job, &error), error);
    assert_memory_equal(tree.bytes, "\1\0\0\0\44\0\0\0", 8); /* version 1, 36 cells */
    for (size_t i = 0; i < tree.size; i++) {
        assert_null(
            clusters_cut(fixture.scene, grid, &(ClusterTree){tree.bytes, i}, 3, &job, &error));
        assert_int_equal(error.kind, ERROR_DAMAGED);
        tree.bytes[i] ^= 1;
        Clusters *clusters = clusters_cut(fixture.scene, grid, &tree, 3, &job, &error);
        tree.bytes[i] ^= 1;
        assert_true(clusters ? i >= 12 && i % 4 != 3 : error.kind == ERROR_DAMAGED);
        if (clusters)
            assert_well_formed(clusters);
        clusters_destroy(clusters);
    }
    assert_null(clusters_cut(fixture.scene, grid, &tree, CLUSTERS_MAX + 1, &job, &error));
    assert_int_equal(error.kind, ERROR_PARAMETER);
    free(tree.bytes);
    fixture_clear(&fixture);
}

int test_clusters(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(planted_crossing_bundles_are_recovered),
        cmocka_unit_test(a_quiet_bundle_is_found_among_busy_ones),
        cmocka_unit_test(lines_beyond_the_sample_join_their_bundle),
        cmocka_unit_test(clusters_are_the_same_on_every_run),
        cmocka_unit_test(there_are_no_more_clusters_than_the_data_has),
        cmocka_unit_test(groups_on_the_same_ground_get_nearer_hues),
        cmocka_unit_test(groups_are_numbered_by_size_and_the_smallest_are_pooled),
        cmocka_unit_test(a_damaged_tree_is_reported),
    };
    return cmocka_run_group_tests_name("clusters", tests, NULL, NULL);
}
