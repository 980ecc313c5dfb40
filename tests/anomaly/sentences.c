/* What is said about a fault, against what was planted. */
#include "tests/anomaly/fleets.h"
#include "tests/anomaly/scored.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The sentence has this form, and the one figure that is read from it is within a fifth of
 * `figure`. */
typedef struct {
    const char *id, *form;
    double figure;
} Expected;

static void check_sentences(Bytes file, const Expected *expected) {
    Scored scored = scored_read(file, (ReadOptions){0}, NULL);
    for (; expected->id; expected++) {
        Oddity oddity = scored_line(&scored, expected->id);
        char text[SENTENCE_SIZE];
        double figure = NAN;
        int end = 0;
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wformat-nonliteral"
        sscanf(sentence_of(&oddity, text), expected->form, &figure, &end);
#pragma GCC diagnostic pop
        assert_that(end == (int)strlen(text) && fabs(figure / expected->figure - 1) <= 0.2,
                    "%s: %s", expected->id, text);
    }
    scored_clear(&scored);
}

/* A step between two values with a deviation of 1 has a mean size of 1.13. */
static void a_series_is_told_in_its_own_units(void **state) {
    (void)state;
    static const Expected EXPECTED[] = {
        {"spike", "Spikes to %lf at 08:20 UTC, where similar lines suggest %*[0-9.]%n", 87},
        {"flat",
         "Flat at %*f from %*d:%*d to %*d:%*d UTC, while similar lines move by %lf a step.%n",
         1.36},
        {"noisy", "Noisy throughout: it moves by %lf a step, and similar lines by %*[0-9.]%n",
         5.65},
        {"shift", "Shifts from %*f to %lf at 10:50 UTC, unlike similar lines.%n", 74},
        {0}};
    check_sentences(fleet_of_series(FLEET_PLAIN, true, 2), EXPECTED);
    check_sentences(fleet_of_series(FLEET_UNEQUAL, true, 2), EXPECTED);
}

static void a_track_is_told_by_place_and_time(void **state) {
    (void)state;
    static const Expected EXPECTED[] = {
        {"slow",
         "Slow for %*f km near %*f°%*[NS] %*f°W, from %*d:%*d to %*d:%*d UTC: %lf times the speed "
         "of other tracks there.%n",
         1 / 6.0},
        {"loop",
         "Loops near %*f°%*[NS] %*f°W, from %*d:%*d to %*d:%*d UTC: it turns through %lf° in %*f "
         "km, where other tracks turn through %*d°.%n",
         360},
        {0}};
    check_sentences(fleet_of_tracks(FLEET_ANTIMERIDIAN, true, 2), EXPECTED);
}

static void a_box_across_the_antimeridian_stays_narrow(void **state) {
    (void)state;
    Scored scored =
        scored_read(fleet_of_tracks(FLEET_ANTIMERIDIAN, true, 2), (ReadOptions){0}, NULL);
    Box box = scored_line(&scored, "heading").box;
    assert_true(box.x0 > 179 && box.x0 < 180 && box.x1 > -180 && box.x1 < -178);
    scored_clear(&scored);
}

static void the_manual_lists_every_reason(void **state) {
    (void)state;
    Bytes page = support_read_file(support_source_path("docs/anomalies.md"));
    Scored scored = scored_read(fleet_of_tracks(FLEET_PLAIN, false, 2), (ReadOptions){0}, NULL);
    Anomalies *one = support_alloc(1, anomalies_bytes(1));
    for (Reason reason = 0; reason < REASONS; reason++) {
        char wanted[32], text[SENTENCE_SIZE];
        one->findings[0] = (Finding){2, 1, 7, reason, 3, 9, {0}};
        Oddity oddity = oddity_of(scored.content, one, 0);
        snprintf(wanted, sizeof wanted, "`%s`", oddity.reason);
        assert_that(strstr(page.data, wanted), "docs/anomalies.md lacks %s", wanted);
        assert_int_equal(strchr(sentence_of(&oddity, text), '\0')[-1], '.');
    }
    free(one);
    scored_clear(&scored);
    bytes_clear(&page);
}

int test_sentences(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_series_is_told_in_its_own_units),
        cmocka_unit_test(a_track_is_told_by_place_and_time),
        cmocka_unit_test(a_box_across_the_antimeridian_stays_narrow),
        cmocka_unit_test(the_manual_lists_every_reason),
    };
    return cmocka_run_group_tests_name("sentences", tests, scored_start, scored_stop);
}
