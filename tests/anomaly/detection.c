/* Planted faults among lines that are hard to judge for other reasons. */
#include "engine/base/random.h"
#include "tests/anomaly/fleets.h"
#include "tests/anomaly/scored.h"

#include <math.h>
#include <string.h>

static void check_fault(const Scored *scored, FleetKind kind, const Fault *fault) {
    Oddity oddity = scored_line(scored, fault->reason);
    char text[SENTENCE_SIZE];
    double from = FLEET_START + fault->first * FLEET_STEP;
    int steps =
        strcmp(fault->reason, "stop") == 0
            ? STOP_STEPS
            : (fault->last - fault->first) * (strcmp(fault->reason, "slow") == 0 ? SLOWNESS : 1);
    assert_that(anomaly_is_flagged(oddity.finding) && strcmp(oddity.reason, fault->reason) == 0 &&
                    (!fault->last || scored_is_located(&oddity, from, from + steps * FLEET_STEP)),
                "in fleet %d, %s scores %g: %s", kind, fault->reason, oddity.finding->score,
                sentence_of(&oddity, text));
    uint32_t nearest[FINDING_NEAREST];
    int count = oddity_nearest_normal(scored->anomalies, oddity.line, nearest);
    assert_true(count >= 4);
    for (int i = 0; i < count; i++)
        assert_true(nearest[i] < FLEET_LINES);
}

static void check_fleet(Bytes (*make)(FleetKind, bool, uint64_t), FleetKind kind,
                        const Fault *faults) {
    Scored clean = scored_read(make(kind, false, 1), (ReadOptions){0}, NULL);
    Scored faulty = scored_read(make(kind, true, 2), (ReadOptions){0}, NULL);
    uint32_t others = scored_flagged(&faulty);
    for (; faults->reason; faults++, others--)
        check_fault(&faulty, kind, faults);
    assert_that(scored_flagged(&clean) <= FLEET_LINES / 100 && others <= FLEET_LINES / 100,
                "fleet %d has %u and %u false alarms", kind, scored_flagged(&clean), others);
    scored_clear(&clean);
    scored_clear(&faulty);
}

static void each_fault_of_a_series_is_named_and_located(void **state) {
    (void)state;
    for (FleetKind kind = FLEET_PLAIN; kind <= FLEET_MAGNITUDES; kind++)
        check_fleet(fleet_of_series, kind, SERIES_FAULTS);
}

static void each_fault_of_a_track_is_named_and_located(void **state) {
    (void)state;
    for (FleetKind kind = FLEET_PLAIN; kind <= FLEET_ANTIMERIDIAN; kind++)
        if (kind != FLEET_IDLE && kind != FLEET_MAGNITUDES)
            check_fleet(fleet_of_tracks, kind, TRACK_FAULTS);
}

static void without_times_only_speeds_and_stops_go_unseen(void **state) {
    (void)state;
    Scored scored =
        scored_read(fleet_of_tracks(FLEET_PLAIN, true, 2), (ReadOptions){.time = "none"}, NULL);
    for (const Fault *fault = TRACK_FAULTS; fault->reason; fault++) {
        Oddity oddity = scored_line(&scored, fault->reason);
        assert_string_equal(oddity.reason,
                            strstr("slow stop", fault->reason) ? "normal" : fault->reason);
        assert_true(oddity.from != oddity.from);
    }
    scored_clear(&scored);
}

static void scraps_are_not_odd_wherever_they_lie(void **state) {
    (void)state;
    Bytes files[] = {fleet_of_series(FLEET_PLAIN, false, 3),
                     fleet_of_tracks(FLEET_PLAIN, false, 3)};
    for (int i = 0; i < 5; i++) {
        bytes_format(&files[0], "scrap,%d,%d\n", FLEET_START + 9000 * i, 900 * (i % 2));
        bytes_format(&files[1], "scrap,%d,%d,%d\n", FLEET_START + i, 15 + i, i % 2);
    }
    for (int i = 0; i < 2; i++) {
        Scored scored = scored_read(files[i], (ReadOptions){0}, NULL);
        Oddity scrap = scored_line(&scored, "scrap");
        assert_true(scrap.finding->reason == REASON_UNJUDGED && scrap.finding->score == 0);
        scored_clear(&scored);
    }
}

/* Disks that fill slowly, and one that starts to fill fast. */
static void a_leak_is_a_drift_from_where_it_starts(void **state) {
    (void)state;
    Bytes file = {0};
    uint64_t random = 1;
    bytes_text(&file, "id,x,y\n");
    for (int line = 0; line < 200; line++) {
        double y = random_between(&random, 20, 60), rate = random_between(&random, 0.005, 0.015);
        for (int step = 0; step < 200; step++) {
            y += rate * random_between(&random, 0, 2) + (line == 0 && step >= 100 ? 0.1 : 0);
            bytes_format(&file, "%d,%d,%.4f\n", line, step, y);
        }
    }
    Scored scored = scored_read(file, (ReadOptions){0}, NULL);
    Oddity leak = scored_line(&scored, "0");
    assert_string_equal(leak.reason, "drift");
    assert_true(fabs(leak.from - 100) <= 5 && leak.to == 199);
    assert_true(fabs(leak.finding->value - leak.finding->usual - 10) < 1);
    assert_int_equal(scored_flagged(&scored), 1);
    scored_clear(&scored);
}

/* Counts, whose noise is the root of their size. */
static void a_busy_line_is_judged_by_its_own_small_noise(void **state) {
    (void)state;
    Bytes file = {0};
    uint64_t random = 1;
    bytes_text(&file, "id,x,y\n");
    for (int line = 0; line < 300; line++) {
        double rate = line ? exp(random_between(&random, 2, 7)) : 900;
        for (int step = 0; step < 200; step++)
            bytes_format(&file, "%d,%d,%.0f\n", line, step,
                         fabs(rate + sqrt(rate) * random_normal(&random)) *
                             (line == 0 && step == 70 ? 3 : 1));
    }
    Scored scored = scored_read(file, (ReadOptions){0}, NULL);
    Oddity spike = scored_line(&scored, "0");
    assert_true(anomaly_is_flagged(spike.finding) && spike.from == 70 && spike.to == 70);
    assert_int_equal(scored_above(&scored, spike.line), 0);
    scored_clear(&scored);
}

static void a_box_judges_only_what_lies_in_it(void **state) {
    (void)state;
    Box morning = {FLEET_START + 80 * FLEET_STEP, 0, FLEET_START + 140 * FLEET_STEP, 100};
    Scored scored = scored_read(fleet_of_series(FLEET_PLAIN, true, 2), (ReadOptions){0}, &morning);
    check_fault(&scored, FLEET_PLAIN, &SERIES_FAULTS[0]);
    assert_false(anomaly_is_flagged(scored_line(&scored, "dip").finding));
    scored_clear(&scored);
}

int test_detection(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_fault_of_a_series_is_named_and_located),
        cmocka_unit_test(each_fault_of_a_track_is_named_and_located),
        cmocka_unit_test(without_times_only_speeds_and_stops_go_unseen),
        cmocka_unit_test(scraps_are_not_odd_wherever_they_lie),
        cmocka_unit_test(a_leak_is_a_drift_from_where_it_starts),
        cmocka_unit_test(a_busy_line_is_judged_by_its_own_small_noise),
        cmocka_unit_test(a_box_judges_only_what_lies_in_it),
    };
    return cmocka_run_group_tests_name("detection", tests, scored_start, scored_stop);
}
