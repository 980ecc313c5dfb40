/* Too many lines to compare pair by pair. */
#include "engine/base/cpu.h"
#include "tests/ranking/fixture.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static void threads_and_processors_change_no_bit(void **state) {
    (void)state;
    Fixture fixture = fixture_plane(300, 200, 5);
    fixture_scribble(&fixture, 1, 9000, (Box){0, 0, 300, 200}, 14);
    CpuLevel best = cpu_level();
    Ranking *wanted = fixture_rank(&fixture, NULL);
    for (CpuLevel level = CPU_PLAIN; level <= best; level++) {
        cpu_limit(level);
        Ranking *ranking = fixture_rank(&fixture, fixture_pool);
        assert_memory_equal(ranking->outlierness, wanted->outlierness, 9000 * sizeof(double));
        assert_memory_equal(ranking->neighbors, wanted->neighbors, 9000 * sizeof(uint32_t));
        assert_memory_equal(ranking->rank, wanted->rank, 9000 * sizeof(uint32_t));
        ranking_destroy(ranking);
    }
    ranking_destroy(wanted);
    fixture_clear(&fixture);
}

static void lone_lines_score_one_and_twins_tie(void **state) {
    (void)state;
    Fixture fixture = fixture_plane(600, 300, 5);
    uint32_t first = fixture_add_segment(&fixture, 20.2, 30.7, 170.1, 240.3);
    fixture_scribble(&fixture, 2, 12000, (Box){0, 0, 150, 300}, 12);
    uint32_t twin = fixture_add_segment(&fixture, 20.2, 30.7, 170.1, 240.3);
    uint32_t reversed = fixture_add_segment(&fixture, 170.1, 240.3, 20.2, 30.7);
    fixture_add(&fixture, (Point[]){{400, 20}, {590.3, 90.1}, {420.7, 70.2}, {500, 10}}, 4);
    fixture_add_segment(&fixture, 400.1, 150, 430.4, 290);
    fixture_add(&fixture, &(Point){550.5, 250.5}, 1);
    Ranking *ranking = fixture_rank(&fixture, fixture_pool);
    assert_true(ranking->outlierness[first] < 1);
    assert_int_equal(ranking->rank[twin], ranking->rank[first] + 1);
    assert_int_equal(ranking->rank[reversed], ranking->rank[first] + 2);
    for (uint32_t line = reversed + 1; line < ranking->count; line++)
        assert_true(ranking->outlierness[line] == 1 && ranking->neighbors[line] == 0);
    ranking_destroy(ranking);
    fixture_clear(&fixture);
}

/* A dot's neighbours are the others in its pile. Most piles are small, and the rest lie on either
 * side of the size from which a count is estimated. */
static void counts_are_exact_among_sparse_lines_beside_dense_ones(void **state) {
    (void)state;
    enum { PILES = 1200, LARGE_PILES = 8, ACROSS = 40, APART = 16 };
    Fixture fixture = fixture_plane(ACROSS * APART, ACROSS * APART, 5);
    uint32_t first[PILES], size[PILES];
    for (uint32_t pile = 0, lines = 0; pile < PILES; lines += size[pile++]) {
        uint32_t column = pile % ACROSS, row = pile / ACROSS;
        first[pile] = lines;
        size[pile] = pile < LARGE_PILES ? 960 + 20 * pile : 1 + pile % 20;
        for (uint32_t i = 0; i < size[pile]; i++)
            fixture_add(&fixture, &(Point){column * APART + 8.5, row * APART + 8.5}, 1);
    }
    Ranking *ranking = fixture_rank(&fixture, fixture_pool);
    for (uint32_t pile = 0; pile < PILES; pile++) {
        uint32_t others = size[pile] - 1, slack = size[pile] < 1024 ? 0 : others / 10;
        for (uint32_t line = first[pile]; line < first[pile] + size[pile]; line++)
            assert_in_range(ranking->neighbors[line], others - slack, others + slack);
    }
    ranking_destroy(ranking);
    fixture_clear(&fixture);
}

/* Their weights overflow 32 bits many times. */
static void a_pile_of_copies_scores_zero(void **state) {
    (void)state;
    enum { COPIES = 20000 };
    Fixture fixture = fixture_plane(40, 40, 5);
    for (int i = 0; i < COPIES; i++)
        fixture_add_segment(&fixture, 9.5, 20.5, 11.5, 20.5);
    Ranking *ranking = fixture_rank(&fixture, fixture_pool);
    for (uint32_t line = 0; line < COPIES; line++) {
        assert_true(ranking->outlierness[line] < 1e-4);
        assert_int_equal(ranking->neighbors[line], COPIES - 1);
        assert_int_equal(ranking->rank[line], line);
    }
    ranking_destroy(ranking);
    fixture_clear(&fixture);
}

/* The sum of similarities, which unlike the score does not depend on the count of neighbours. */
static void assert_sums_match(Fixture *fixture, uint32_t count) {
    Ranking *ranking = fixture_rank(fixture, fixture_pool);
    Literal *literal =
        literal_scores(&fixture->content.lines, &fixture->grid, NULL, count, fixture_pool);
    for (uint32_t line = 0; line < count; line++) {
        double sum = (1 - ranking->outlierness[line]) * ranking->neighbors[line];
        double wanted = (1 - literal[line].outlierness) * literal[line].neighbors;
        assert_that(fabs(sum - wanted) <= 0.002 * wanted + 1e-4,
                    "radius %d, line %u: %g should be %g", fixture->grid.radius, line, sum, wanted);
    }
    free(literal);
    ranking_destroy(ranking);
}

/* Level, upright and diagonal lines lose nothing to the sixteen orientations. */
static void add_sticks(Fixture *fixture, uint32_t count, Box box, int length) {
    uint64_t random = count;
    for (uint32_t i = 0; i < count; i++) {
        double x = floor(box.x0 + support_random(&random) * (box.x1 - box.x0)) + 0.5;
        double y = floor(box.y0 + support_random(&random) * (box.y1 - box.y0)) + 0.5;
        int reach = 1 + (int)(support_random(&random) * length);
        fixture_add_segment(fixture, x, y, x + (i % 4 ? reach : 0),
                            y + (i % 4 == 1   ? 0
                                 : i % 4 == 2 ? reach
                                              : -reach));
    }
}

static void sums_match_at_every_radius_up_to_the_edges(void **state) {
    (void)state;
    for (int radius = 1; radius <= RANKING_MAX_RADIUS; radius += radius < 9 ? 1 : 23) {
        Fixture fixture = fixture_plane(121 + radius, 99 + radius, radius);
        add_sticks(&fixture, 4000, (Box){-10, -10, 150, 130}, 40);
        assert_sums_match(&fixture, 40);
        fixture_clear(&fixture);
    }
}

static void sums_match_across_the_slabs_of_a_large_grid(void **state) {
    (void)state;
    Fixture fixture = fixture_plane(RANKING_MAX_GRID, 1030, 5); /* slabs of 512 rows */
    add_sticks(&fixture, 60, (Box){4000, 490, 4096, 540}, 30);
    add_sticks(&fixture, 40, (Box){4000, 0, 4096, 20}, 30);
    add_sticks(&fixture, 1500, (Box){3900, 0, 4096, 1030}, 600);
    assert_sums_match(&fixture, 150);
    fixture_clear(&fixture);
}

static void assert_accurate(Fixture *fixture, double spearman, double neighbors_error) {
    Accuracy accuracy = fixture_accuracy(fixture, 200);
    assert_that(accuracy.spearman >= spearman && accuracy.neighbors_error <= neighbors_error,
                "radius %d: Spearman %.4f, and neighbours off by %.3f", fixture->grid.radius,
                accuracy.spearman, accuracy.neighbors_error);
    fixture_clear(fixture);
}

static void lanes_and_seasons_follow_the_yardstick(void **state) {
    (void)state;
    Fixture lanes = fixture_sample("lanes", 1500, 30), seasons = fixture_sample("seasons", 1000, 0);
    assert_accurate(&lanes, 0.99, 0.02);
    assert_accurate(&seasons, 0.99, 0.02);
}

/* Lines in the crowd stop at a sample, and those outside it go through every level. */
static void sampled_neighbours_follow_the_yardstick(void **state) {
    (void)state;
    Fixture fixture = fixture_plane(1024, 512, 5);
    fixture_scribble(&fixture, 3, 15000, (Box){0, 0, 1024, 512}, 6);
    fixture_scribble(&fixture, 4, 15000, (Box){100, 100, 160, 160}, 6);
    assert_accurate(&fixture, 0.98, 0.04);
}

static void other_radii_follow_the_yardstick(void **state) {
    (void)state;
    static const int radii[] = {1, 3, 8, 20};
    for (size_t i = 0; i < sizeof radii / sizeof *radii; i++) {
        Fixture fixture = fixture_plane(400, 300, radii[i]);
        fixture_scribble(&fixture, i, 2500, (Box){0, 0, 400, 300}, 10);
        assert_accurate(&fixture, 0.98, 0.04);
    }
}

static void neighbours_are_exact_up_to_a_thousand_lines(void **state) {
    (void)state;
    Fixture fixture = fixture_plane(500, 400, 5);
    fixture_scribble(&fixture, 6, 1024, (Box){0, 0, 500, 400}, 30);
    Ranking *ranking = fixture_rank(&fixture, fixture_pool);
    Literal *literal =
        literal_scores(&fixture.content.lines, &fixture.grid, NULL, 1024, fixture_pool);
    for (int line = 0; line < 1024; line++)
        assert_int_equal(ranking->neighbors[line], literal[line].neighbors);
    free(literal);
    ranking_destroy(ranking);
    fixture_clear(&fixture);
}

/* The chance that a line whose id starts with `prefix` ranks above one whose id does not. */
static void assert_stand_out(const char *sample, const char *prefix) {
    Fixture fixture = fixture_sample(sample, 0, 0);
    Ranking *ranking = fixture_rank(&fixture, fixture_pool);
    double odd = 0, usual = 0, wins = 0;
    for (uint32_t rank = 0; rank < ranking->count; rank++) {
        bool is_odd =
            !strncmp(names_at(&fixture.content.ids, ranking->line[rank]), prefix, strlen(prefix));
        odd += is_odd;
        usual += !is_odd;
        wins += is_odd ? usual : 0;
    }
    print_message("# %s: AUC %.4f\n", sample, wins / (odd * usual));
    assert_true(wins / (odd * usual) >= 0.95);
    ranking_destroy(ranking);
    fixture_clear(&fixture);
}

static void planted_strays_rank_above_the_traffic(void **state) {
    (void)state;
    assert_stand_out("lanes", "stray-");
    assert_stand_out("seasons", "odd-");
}

int test_many_lines(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(threads_and_processors_change_no_bit),
        cmocka_unit_test(lone_lines_score_one_and_twins_tie),
        cmocka_unit_test(counts_are_exact_among_sparse_lines_beside_dense_ones),
        cmocka_unit_test(a_pile_of_copies_scores_zero),
        cmocka_unit_test(sums_match_at_every_radius_up_to_the_edges),
        cmocka_unit_test(sums_match_across_the_slabs_of_a_large_grid),
        cmocka_unit_test(lanes_and_seasons_follow_the_yardstick),
        cmocka_unit_test(sampled_neighbours_follow_the_yardstick),
        cmocka_unit_test(other_radii_follow_the_yardstick),
        cmocka_unit_test(neighbours_are_exact_up_to_a_thousand_lines),
        cmocka_unit_test(planted_strays_rank_above_the_traffic),
    };
    return cmocka_run_group_tests_name("many lines", tests, NULL, NULL);
}
