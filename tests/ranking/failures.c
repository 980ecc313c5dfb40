/* Fails each allocation in turn, and cancels part of the way through. */
#include "engine/density/density.h"
#include "engine/normals/contributors.h"
#include "engine/outlierness/similar.h"
#include "engine/render/render.h"
#include "server/sample/sample.h"
#include "tests/ranking/fixture.h"
#include "tests/support/allocations.h"

#include <stdlib.h>
#include <string.h>

/* Does some work and frees its result. */
typedef bool Work(Fixture *fixture, Job *job, Error *error);

static bool rank(Fixture *fixture, Job *job, Error *error) {
    Ranking *ranking = outlierness_rank(fixture->scene, &fixture->grid, job, error);
    bool ok = ranking;
    ranking_destroy(ranking);
    return ok;
}

static bool compare(Fixture *fixture, Job *job, Error *error) {
    static uint8_t listed[20000];
    memset(listed, 1, sizeof listed);
    SimilarLines found;
    bool ok = similar_find(fixture->scene, &fixture->grid, 1, listed, 10, &found, job, error);
    free(found.matches);
    return ok;
}

static bool cluster(Fixture *fixture, Job *job, Error *error) {
    ClusterTree tree;
    if (!clusters_grow_tree(fixture->scene, &fixture->grid.view, &tree, job, error))
        return false;
    Clusters *clusters = clusters_cut(fixture->scene, &fixture->grid.view, &tree, 3, job, error);
    bool ok = clusters;
    clusters_destroy(clusters);
    free(tree.bytes);
    return ok;
}

static bool group(Fixture *fixture, Job *job, Error *error) {
    static const uint32_t groups[20000] = {1, 2, 1};
    Clusters *clusters =
        clusters_of_groups(fixture->scene, &fixture->grid.view, groups, 3, job, error);
    bool ok = clusters;
    clusters_destroy(clusters);
    return ok;
}

static bool index_lines(Fixture *fixture, Job *job, Error *error) {
    Scene *scene = scene_create(&fixture->content.lines, PROJECTION_LINEAR, job, error);
    bool ok = scene;
    scene_destroy(scene);
    return ok;
}

/* The layers of a corner of the picture, and the line of a tie. */
static bool draw(Fixture *fixture, Job *job, Error *error) {
    static uint32_t ranks[21000];
    for (uint32_t line = 0; line < fixture->content.lines.count; line++)
        ranks[line] = line;
    Style style;
    render_default_style(&style);
    Ranking ranking = {.count = fixture->content.lines.count, .rank = ranks};
    ranking.ranked = ranking.count;
    Drawing drawing = {fixture->scene, &ranking, .style = &style,
                       .view = view_of_box(PROJECTION_LINEAR, (Box){0, 0, 4, 4}, 16, 16)};
    Blocks blocks = {&(Rect){0, 0, 16, 16}, 1};
    bool ok = true;
    for (int32_t i = 0; ok && i < 3; i++) {
        Layer *layer = i ? contributors_compute(&drawing, blocks, i - 1, 4000 / i / i, job, error)
                         : density_compute(&drawing, blocks, job, error);
        ok = layer;
        layer_destroy(layer);
    }
    return ok;
}

static bool open_sample(Fixture *fixture, Job *job, Error *error) {
    (void)fixture, (void)job;
    Source source;
    bool ok = sample_open(&(SampleOptions){.name = "seasons"}, &source, error);
    sample_close(&source);
    return ok;
}

static Fixture scribbles(uint32_t count, int side) {
    Fixture fixture = fixture_plane(side, side, 5);
    fixture_scribble(&fixture, 8, count, (Box){0, 0, side, side}, side / 16.0);
    fixture_scene(&fixture);
    return fixture;
}

static void fail_in_turn(Work *work, uint32_t lines, Pool *pool) {
    Fixture fixture = scribbles(lines, 64);
    bool struck = true;
    for (long turn = 1; struck; turn++) {
        Error error = {0};
        long before = allocations_live;
        allocations_countdown = turn;
        bool ok = work(&fixture, &(Job){.pool = pool}, &error);
        struck = atomic_exchange(&allocations_countdown, 0) <= 0;
        assert_that(ok != struck && (ok || error.kind == ERROR_MEMORY), "allocation %ld: \"%s\"",
                    turn, error.message);
        assert_that(allocations_live == before, "allocation %ld: a leak", turn);
        assert_true(struck || turn > 1);
    }
    fixture_clear(&fixture);
}

static void each_failed_allocation_is_reported(void **state) {
    (void)state;
    fail_in_turn(rank, 10, NULL);
    fail_in_turn(rank, 4500, NULL);
    fail_in_turn(rank, 2500, fixture_pool);
    fail_in_turn(compare, 200, fixture_pool);
    fail_in_turn(cluster, 10, NULL);
    fail_in_turn(group, 10, NULL);
    if (!SUPPORT_SEEKS_RACES) {
        fail_in_turn(index_lines, 21000, NULL);
        fail_in_turn(draw, 21000, NULL);
    }
    fail_in_turn(open_sample, 0, NULL);
}

static bool give_up(void *polls_left) {
    return --*(int *)polls_left == 0;
}

static void cancelled_work_stops_and_frees_everything(void **state) {
    (void)state;
    static Work *const works[] = {rank, compare, cluster};
    Fixture fixture = scribbles(20000, 512);
    for (size_t i = 0; i < sizeof works / sizeof *works; i++) {
        bool struck = true;
        for (int turn = 1; struck && turn < 200; turn *= 3) {
            Error error = {0};
            int polls_left = turn;
            long before = allocations_live;
            bool ok =
                works[i](&fixture, &(Job){.cancelled = give_up, .context = &polls_left}, &error);
            struck = polls_left <= 0;
            assert_true(ok != struck && (ok || error.kind == ERROR_CANCELLED));
            assert_true(allocations_live == before && polls_left >= 0 && (struck || turn > 1));
        }
    }
    fixture_clear(&fixture);
}

int test_failures(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_failed_allocation_is_reported),
        cmocka_unit_test(cancelled_work_stops_and_frees_everything),
    };
    return cmocka_run_group_tests_name("failures", tests, NULL, NULL);
}
