/* Few lines, for which scores and similarities are exact. */
#include "engine/geometry/rounds.h"
#include "engine/outlierness/similar.h"
#include "engine/outlierness/similarity.h"
#include "tests/ranking/fixture.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static void assert_near(double value, double wanted) {
    assert_that(fabs(value - wanted) < 1e-6, "%.8f should be %.8f", value, wanted);
}

static void assert_pair(Fixture *fixture, double first, double second, uint32_t neighbors) {
    Ranking *ranking = fixture_rank(fixture, NULL);
    Literal *literal = literal_scores(&fixture->content.lines, &fixture->grid, NULL, 2, NULL);
    for (int line = 0; line < 2; line++) {
        assert_near(ranking->outlierness[line], line ? second : first);
        assert_near(literal[line].outlierness, line ? second : first);
        assert_int_equal(ranking->neighbors[line], neighbors);
        assert_int_equal(literal[line].neighbors, neighbors);
    }
    free(literal);
    ranking_destroy(ranking);
    fixture_clear(fixture);
}

static void parallel_lines_score_by_their_distance(void **state) {
    (void)state;
    for (int d = 0; d <= 6; d++) {
        Fixture fixture = fixture_plane(64, 32, 5);
        fixture_add_segment(&fixture, 5.5, 10.5, 50.5, 10.5);
        fixture_add_segment(&fixture, 50.5, 10.5 + d, 5.5, 10.5 + d);
        double score = d <= 5 ? 1 - exp(-d * d / 8.0) : 1;
        assert_pair(&fixture, score, score, d <= 5);
    }
}

static void a_crossing_at_right_angles_is_a_neighbour_with_no_similarity(void **state) {
    (void)state;
    Fixture fixture = fixture_plane(64, 64, 5);
    fixture_add_segment(&fixture, 5.5, 30.5, 60.5, 30.5);
    fixture_add_segment(&fixture, 30.5, 5.5, 30.5, 60.5);
    assert_pair(&fixture, 1, 1, 1);
}

static void a_long_line_covers_a_short_one_but_not_the_reverse(void **state) {
    (void)state;
    Fixture fixture = fixture_plane(128, 16, 5);
    fixture_add_segment(&fixture, 0.5, 8.5, 99.5, 8.5);
    fixture_add_segment(&fixture, 40.5, 8.5, 49.5, 8.5);
    double covered = 10;
    for (int d = 1; d <= 5; d++)
        covered += 2 * exp(-d * d / 8.0);
    assert_pair(&fixture, 0, 1 - covered / 100, 1);
}

static void equal_scores_rank_by_pixels_then_by_input_order(void **state) {
    (void)state;
    Fixture fixture = fixture_plane(100, 100, 5);
    fixture_add_segment(&fixture, 10, 10.5, 60, 10.5);
    fixture_add_segment(&fixture, 10, 30.5, 20, 30.5);
    fixture_add_segment(&fixture, 10, 50.5, 20, 50.5);
    fixture_add(&fixture, &(Point){80.5, 80.5}, 1);
    fixture_add_segment(&fixture, 200, 200, 300, 300);
    Ranking *ranking = fixture_rank(&fixture, NULL);
    assert_memory_equal(ranking->line, ((uint32_t[]){4, 3, 1, 2, 0}), 5 * sizeof(uint32_t));
    for (int line = 0; line < 5; line++)
        assert_true(ranking->outlierness[line] == 1 && ranking->neighbors[line] == 0);
    ranking_destroy(ranking);
    fixture_clear(&fixture);
}

static void the_smallest_grids_and_inputs_are_ranked(void **state) {
    (void)state;
    for (uint32_t lines = 0; lines <= 2; lines++) {
        Fixture fixture = fixture_plane(1, 1, RANKING_MAX_RADIUS);
        for (uint32_t i = 0; i < lines; i++)
            fixture_add_segment(&fixture, -3, 0.5, 3, 0.5);
        Ranking *ranking = fixture_rank(&fixture, fixture_pool);
        assert_int_equal(ranking->count, lines);
        for (uint32_t i = 0; i < lines; i++)
            assert_near(ranking->outlierness[i], lines == 1);
        ranking_destroy(ranking);
        fixture_clear(&fixture);
    }
}

static const int RADII[] = {1, 2, 5, 13, RANKING_MAX_RADIUS};

static void few_lines_match_the_yardstick_exactly(void **state) {
    (void)state;
    for (size_t i = 0; i < sizeof RADII / sizeof *RADII; i++) {
        Fixture fixture = fixture_plane(203, 151, RADII[i]);
        fixture_scribble(&fixture, i, 100, (Box){-20, -20, 220, 170}, 9);
        Ranking *ranking = fixture_rank(&fixture, fixture_pool);
        Literal *literal = literal_scores(&fixture.content.lines, &fixture.grid, NULL, 100, NULL);
        for (int line = 0; line < 100; line++) {
            assert_near(ranking->outlierness[line], literal[line].outlierness);
            assert_int_equal(ranking->neighbors[line], literal[line].neighbors);
        }
        free(literal);
        ranking_destroy(ranking);
        fixture_clear(&fixture);
    }
}

/* Among every line whose number `every` divides. */
static SimilarLines find_similar(Fixture *fixture, uint32_t line, uint32_t every, size_t limit) {
    uint8_t *listed = support_alloc(fixture->content.lines.count, sizeof *listed);
    for (uint32_t m = 0; m < fixture->content.lines.count; m++)
        listed[m] = m % every == 0;
    SimilarLines found;
    Error error;
    assert_ok(similar_find(fixture_scene(fixture), &fixture->grid, line, listed, limit, &found,
                           &(Job){.pool = fixture_pool}, &error),
              error);
    free(listed);
    return found;
}

static double *similarity_to(Fixture *fixture, uint32_t line) {
    double *similarity = support_alloc(fixture->content.lines.count, sizeof *similarity);
    SimilarLines found = find_similar(fixture, line, 1, SIZE_MAX);
    assert_int_equal(found.count, found.total);
    for (uint32_t i = 0; i < found.count; i++)
        similarity[found.matches[i].line] = found.matches[i].similarity;
    free(found.matches);
    return similarity;
}

static void similarity_is_the_mean_of_both_ways(void **state) {
    (void)state;
    for (size_t i = 0; i < sizeof RADII / sizeof *RADII; i++) {
        Fixture fixture = fixture_plane(90, 70, RADII[i]);
        uint32_t asked =
            fixture_add(&fixture, (Point[]){{-5.1, 3.3}, {60.2, 50.7}, {70.9, 9.4}}, 3);
        fixture_scribble(&fixture, 10 + i, 80, (Box){-20, -20, 110, 90}, 6);
        double *similarity = similarity_to(&fixture, asked);
        const Lines *lines = &fixture.content.lines;
        assert_near(similarity[asked], 1);
        for (uint32_t m = 0; m < lines->count; m++)
            assert_near(2 * similarity[m], literal_sim(lines, &fixture.grid, asked, m) +
                                               literal_sim(lines, &fixture.grid, m, asked));
        free(similarity);
        fixture_clear(&fixture);
    }
}

static void similarity_finds_a_planted_near_copy_first(void **state) {
    (void)state;
    enum { POINTS = 40, ORIGINALS = 5 };
    Fixture fixture = fixture_sample("lanes", 1000, POINTS);
    const Lines *lines = &fixture.content.lines;
    uint64_t random = 4;
    for (uint32_t original = 0; original < ORIGINALS; original++) {
        Point copy[POINTS];
        for (uint32_t i = 0; i < POINTS; i++) /* off by up to half a pixel */
            copy[i] =
                (Point){lines->x[original * POINTS + i] + 0.09 * (support_random(&random) - 0.5),
                        lines->y[original * POINTS + i] + 0.07 * (support_random(&random) - 0.5)};
        fixture_add(&fixture, copy, POINTS);
    }
    for (uint32_t original = 0; original < ORIGINALS; original++) {
        double *similarity = similarity_to(&fixture, original);
        for (uint32_t m = 0; m < 1000; m++)
            assert_true(m == original || similarity[m] < similarity[1000 + original]);
        free(similarity);
    }
    fixture_clear(&fixture);
}

static void check_bounds(Fixture *fixture, uint32_t asked) {
    Error error;
    Probe *probe =
        similarity_open(fixture_scene(fixture), &fixture->grid, asked, &(Job){0}, &error);
    assert_ok(probe, error);
    for (uint32_t m = 0; m < fixture->content.lines.count; m++) {
        double bound = -1, exact = -1;
        assert_true(similarity_bound(probe, m, 0, &bound) && similarity_exact(probe, m, 0, &exact));
        assert_that(exact <= bound && bound <= 1 && (bound > 0) == (exact > 0),
                    "lines %u and %u: %g under a bound of %g", asked, m, exact, bound);
    }
    similarity_close(probe);
}

static void no_similarity_is_above_its_bound(void **state) {
    (void)state;
    for (size_t i = 0; i < sizeof RADII / sizeof *RADII; i++) {
        Fixture fixture = fixture_plane(190, 130, RADII[i]);
        fixture_add_segment(&fixture, -5, 60.5, 200, 60.5);
        fixture_add_segment(&fixture, 70.5, -5, 70.5, 140); /* at right angles */
        fixture_scribble(&fixture, 20 + i, 80, (Box){-10, -10, 200, 140}, 9);
        fixture_scribble(&fixture, 30 + i, 20, (Box){-10, -10, 200, 140}, 40);
        for (uint32_t asked = 0; asked < 6; asked++)
            check_bounds(&fixture, asked);
        fixture_clear(&fixture);
    }
}

/* Only a scene of this many has tubes, by which whole runs are passed over. */
static void bounds_hold_among_many_lines_across_the_antimeridian(void **state) {
    (void)state;
    Fixture fixture = fixture_plane(300, 200, 5);
    fixture.grid.view = view_of_box(PROJECTION_MERCATOR, (Box){165, 0, -165, 20}, 300, 200);
    fixture_add(&fixture, (Point[]){{163, 3}, {179, 12}, {-170, 9}, {-168, 21}}, 4);
    fixture_scribble(&fixture, 6, ROUNDS_FEW_LINES, (Box){163, -2, 197, 22}, 0.15);
    check_bounds(&fixture, 0);
    fixture_clear(&fixture);
}

static void a_short_list_of_similar_lines_starts_the_whole_one(void **state) {
    (void)state;
    static const size_t LIMITS[] = {0, 1, 30, 100};
    Fixture fixture = fixture_plane(60, 50, 5);
    for (int twin = 0; twin < 160; twin++) /* a tie that is longer than a round */
        fixture_add_segment(&fixture, 5, 5, 40, 30);
    fixture_scribble(&fixture, 5, 600, (Box){0, 0, 60, 50}, 4);
    for (uint32_t asked = 159; asked < 163; asked++) {
        SimilarLines all = find_similar(&fixture, asked, 2, SIZE_MAX);
        for (uint32_t i = 1; i < all.count; i++) {
            SimilarLine a = all.matches[i - 1], b = all.matches[i];
            assert_true(
                b.line % 2 == 0 && b.similarity > 0 &&
                (a.similarity > b.similarity || (a.similarity == b.similarity && a.line < b.line)));
        }
        for (size_t i = 0; i < sizeof LIMITS / sizeof *LIMITS; i++) {
            SimilarLines some = find_similar(&fixture, asked, 2, LIMITS[i]);
            assert_int_equal(some.total, all.count);
            assert_int_equal(some.count, LIMITS[i] < all.count ? LIMITS[i] : all.count);
            for (uint32_t j = 0; j < some.count; j++)
                assert_true(some.matches[j].line == all.matches[j].line &&
                            some.matches[j].similarity == all.matches[j].similarity);
            free(some.matches);
        }
        free(all.matches);
    }
    fixture_clear(&fixture);
}

static void a_grid_past_the_limits_is_refused(void **state) {
    (void)state;
    Fixture fixture = fixture_plane(10, 10, 5);
    fixture_add_segment(&fixture, 1, 1, 5, 5);
    RankingGrid bad[] = {fixture.grid, fixture.grid, fixture.grid, fixture.grid};
    bad[0].radius = 0;
    bad[1].radius = RANKING_MAX_RADIUS + 1;
    bad[2].view.height = RANKING_MAX_GRID + 1;
    bad[3].view.box.x1 = NAN;
    for (int i = 0; i < 4; i++) {
        Error error;
        SimilarLines found;
        assert_null(outlierness_rank(fixture_scene(&fixture), &bad[i], &(Job){0}, &error));
        assert_int_equal(error.kind, ERROR_PARAMETER);
        assert_non_null(strstr(error.message, i < 2 ? "radius" : "grid"));
        assert_false(
            similar_find(fixture.scene, &bad[i], 0, (uint8_t[]){1}, 1, &found, &(Job){0}, &error));
    }
    fixture_clear(&fixture);
}

int test_definition(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(parallel_lines_score_by_their_distance),
        cmocka_unit_test(a_crossing_at_right_angles_is_a_neighbour_with_no_similarity),
        cmocka_unit_test(a_long_line_covers_a_short_one_but_not_the_reverse),
        cmocka_unit_test(equal_scores_rank_by_pixels_then_by_input_order),
        cmocka_unit_test(the_smallest_grids_and_inputs_are_ranked),
        cmocka_unit_test(few_lines_match_the_yardstick_exactly),
        cmocka_unit_test(similarity_is_the_mean_of_both_ways),
        cmocka_unit_test(similarity_finds_a_planted_near_copy_first),
        cmocka_unit_test(no_similarity_is_above_its_bound),
        cmocka_unit_test(bounds_hold_among_many_lines_across_the_antimeridian),
        cmocka_unit_test(a_short_list_of_similar_lines_starts_the_whole_one),
        cmocka_unit_test(a_grid_past_the_limits_is_refused),
    };
    return cmocka_run_group_tests_name("definition", tests, NULL, NULL);
}
