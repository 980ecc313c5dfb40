/* Real data: the yardstick against rankings from another literal implementation, and the fast
 * ranking against both. */
#include "tests/ranking/fixture.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    const char *file, *reference;
    ReadOptions options;
    uint32_t subjects; /* how many lines the yardstick can score in about a second */
} Case;

static void assert_good(const char *name, Accuracy accuracy) {
    print_message("# %s: Spearman %.4f, top 5%% %.3f\n", name, accuracy.spearman, accuracy.top);
    assert_true(accuracy.spearman >= 0.99);
    assert_true(accuracy.top >= 0.85);
}

/* Rows of id, rank, outlierness and neighbors, in any order. */
static Ranking *read_reference(const char *path, const Names *ids) {
    Bytes file = support_read_file(path);
    Ranking *reference = ranking_create(ids->count);
    assert_that(reference, "out of memory");
    for (uint32_t line = 0; line < ids->count; line++) {
        char key[100], *end;
        snprintf(key, sizeof key, "\n%s,", names_at(ids, line));
        const char *row = memmem(file.data, file.size, key, strlen(key));
        assert_that(row, "no row for %s", names_at(ids, line));
        reference->rank[line] = (uint32_t)strtoul(row + strlen(key), &end, 10);
        reference->outlierness[line] = strtod(end + 1, &end);
        reference->neighbors[line] = (uint32_t)strtoul(end + 1, &end, 10);
    }
    bytes_clear(&file);
    return reference;
}

static void assert_yardstick_matches(Fixture *fixture, const Ranking *reference, uint32_t count) {
    uint32_t *subjects = accuracy_subjects(reference->count, count);
    Literal *literal =
        literal_scores(&fixture->content.lines, &fixture->grid, subjects, count, fixture_pool);
    Accuracy accuracy = accuracy_of(reference, literal, subjects, count);
    print_message("# yardstick: Spearman %.6f, mean difference %.7f\n", accuracy.spearman,
                  accuracy.score_error);
    assert_true(accuracy.spearman >= 0.9999 && accuracy.score_error <= 1e-4);
    assert_true(accuracy.neighbors_error == 0);
    free(literal);
    free(subjects);
}

static void assert_ranking_matches(const char *name, Fixture *fixture, const Ranking *reference) {
    Literal *wanted = support_alloc(reference->count, sizeof *wanted);
    for (uint32_t line = 0; line < reference->count; line++) /* the rank settles ties */
        wanted[line] = (Literal){reference->outlierness[line], reference->neighbors[line],
                                 reference->rank[line]};
    Ranking *ranking = fixture_rank(fixture, fixture_pool);
    assert_good(name, accuracy_of(ranking, wanted, NULL, ranking->count));
    ranking_destroy(ranking);
    free(wanted);
}

static void check_file(void **state) {
    const Case *test = *state;
    const char *path = test->reference ? support_shared_path(test->reference) : NULL;
    Fixture fixture = fixture_corpus(test->file, &test->options);
    if (path) {
        Ranking *reference =
            read_reference(support_shared_path(test->reference), &fixture.content.ids);
        assert_yardstick_matches(&fixture, reference, test->subjects);
        assert_ranking_matches(test->file, &fixture, reference);
        ranking_destroy(reference);
    } else {
        assert_good(test->file, fixture_accuracy(&fixture, test->subjects));
    }
    fixture_clear(&fixture);
}

int test_corpus(void) {
    static Case cases[] = {
        {"flights_switzerland",
         "reference/flights.ranking.csv",
         {.bbox = "5.9,45.8,10.5,47.85", .grid = "1024x666"},
         300},
        {"hurricanes_hurdat2",
         "reference/hurricanes.ranking.csv",
         {.bbox = "-180,5,0,62", .grid = "1024x424"},
         500},
        {"temperature_weekly",
         "reference/temperature.ranking.csv",
         {.bbox = "0.5,-42,52.5,44", .grid = "1024x512"},
         50},
        {"ais_brittany", NULL, {0}, 1349},
        {"stocks_us_weekly", NULL, {0}, 200},
    };
    struct CMUnitTest tests[sizeof cases / sizeof *cases];
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        tests[i] = (struct CMUnitTest){cases[i].file, check_file, NULL, NULL, &cases[i]};
    return cmocka_run_group_tests_name("corpus", tests, NULL, NULL);
}
