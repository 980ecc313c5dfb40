/* What holds of the score on any input. */
#include "engine/anomaly/local.h"
#include "engine/base/cpu.h"
#include "engine/base/random.h"
#include "tests/anomaly/fleets.h"
#include "tests/anomaly/scored.h"
#include "tests/support/allocations.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static uint32_t hashes[2 * FLEET_LINES];

static AnomalyInput input_of(const Scored *scored) {
    uint64_t random = 5;
    for (size_t i = 0; i < sizeof hashes / sizeof *hashes; i++)
        hashes[i] = (uint32_t)random_next(&random);
    const Summary *summary = &scored->content->summary;
    return (AnomalyInput){&scored->content->lines, summary->kind == KIND_SERIES,
                          summary_projection(summary), hashes};
}

static Anomalies *find(const AnomalyInput *input, Pool *pool) {
    Error error;
    Anomalies *anomalies = anomalies_find(input, &(Job){.pool = pool}, &error);
    assert_ok(anomalies, error);
    assert_true(anomalies_are_valid(anomalies, anomalies_bytes(input->lines->count), input->lines));
    return anomalies;
}

/* Series with all their features, series that lack some, and tracks. */
static Scored mixed_fleet(int index) {
    return scored_read(index < 2 ? fleet_of_series(index ? FLEET_UNEQUAL : FLEET_PLAIN, true, 4)
                                 : fleet_of_tracks(FLEET_UNEQUAL, true, 4),
                       (ReadOptions){0}, NULL);
}

static void no_processor_or_thread_changes_a_bit(void **state) {
    (void)state;
    CpuLevel best = cpu_level();
    for (int fleet = 0; fleet < 3; fleet++) {
        Scored scored = mixed_fleet(fleet);
        AnomalyInput input = input_of(&scored);
        cpu_limit(CPU_PLAIN);
        Anomalies *plain = find(&input, NULL);
        for (CpuLevel level = best > CPU_PLAIN; level <= best; level++) {
            cpu_limit(level);
            Anomalies *again = find(&input, scored_pool);
            assert_memory_equal(plain, again, anomalies_bytes(plain->count));
            free(again);
        }
        free(plain);
        scored_clear(&scored);
    }
}

/* The faulty lines come first, and the rows keep their order otherwise. */
static Bytes faults_first(Bytes file) {
    Bytes moved = {0};
    const char *rows = strchr(file.data, '\n') + 1, *faults = strstr(rows, "\nspike,") + 1;
    bytes_append(&moved, file.data, (size_t)(rows - file.data));
    bytes_text(&moved, faults);
    bytes_append(&moved, rows, (size_t)(faults - rows));
    bytes_clear(&file);
    return moved;
}

static void the_order_of_the_lines_changes_no_score(void **state) {
    (void)state;
    Scored first = mixed_fleet(1);
    Scored second =
        scored_read(faults_first(fleet_of_series(FLEET_UNEQUAL, true, 4)), (ReadOptions){0}, NULL);
    assert_string_equal(names_at(&second.content->ids, 0), "spike");
    for (uint32_t line = 0; line < first.anomalies->count; line++)
        assert_memory_equal(&first.anomalies->findings[line],
                            scored_line(&second, names_at(&first.content->ids, line)).finding,
                            sizeof(Finding));
    scored_clear(&first);
    scored_clear(&second);
}

static void the_units_hardly_change_a_score(void **state) {
    (void)state;
    for (int fleet = 1; fleet < 3; fleet++) {
        Scored scored = mixed_fleet(fleet);
        AnomalyInput input = input_of(&scored);
        input.projection = PROJECTION_LINEAR;
        Anomalies *before = find(&input, scored_pool);
        for (uint32_t i = 0; i < input.lines->point_count; i++) {
            input.lines->x[i] *= 0x1p-70;
            input.lines->y[i] *= input.are_series ? 0x1p200 : 0x1p-70;
        }
        Anomalies *after = find(&input, scored_pool);
        for (uint32_t line = 0; line < before->count; line++)
            assert_float_equal(before->findings[line].score, after->findings[line].score, 0.01);
        free(before);
        free(after);
        scored_clear(&scored);
    }
}

static double odd_number(uint64_t *random, uint32_t kind, uint32_t point) {
    static const double EXTREMES[] = {0, 1, -1, 1e-300, 5e-324, 1e15, 1e300, -DBL_MAX, DBL_MAX};
    double extreme = EXTREMES[random_below(random, sizeof EXTREMES / sizeof *EXTREMES)];
    double usual = point + random_normal(random);
    return kind == 0                                ? 7
           : kind == 1                              ? point
           : kind == 2                              ? extreme
           : kind == 3 && !random_below(random, 30) ? extreme
                                                    : usual;
}

/* Few lines, few points, copies, constants and the ends of a double. The sanitizers watch too. */
static void any_lines_get_valid_findings(void **state) {
    (void)state;
    enum { MOST_LINES = 40, MOST_POINTS = 30 };
    static uint32_t first_part[MOST_LINES + 1], first_point[MOST_LINES + 1];
    static double x[MOST_LINES * MOST_POINTS], y[MOST_LINES * MOST_POINTS],
        time[MOST_LINES * MOST_POINTS];
    uint64_t random = 9;
    for (int trial = 0; trial < 600; trial++) {
        uint32_t count = 1 + random_below(&random, trial % 2 ? 4 : MOST_LINES), points = 0;
        uint32_t kinds[3] = {random_below(&random, 5), random_below(&random, 5),
                             random_below(&random, 5)};
        uint32_t most = 1 + random_below(&random, MOST_POINTS);
        Projection projection = (Projection)random_below(&random, 3);
        for (uint32_t line = 0; line < count; line++) {
            for (uint32_t i = 0, size = most - random_below(&random, most) * (trial % 3 == 0);
                 i < size; i++) {
                x[points] = odd_number(&random, kinds[0], i);
                y[points] = odd_number(&random, kinds[1], i);
                if (projection == PROJECTION_MERCATOR)
                    x[points] = fmod(x[points], 180), y[points] = fmod(y[points], 90);
                y[points] = projection == PROJECTION_LOG_Y ? fabs(y[points]) + 1e-300 : y[points];
                time[points++] = i % 9 == 8 ? NAN : odd_number(&random, kinds[2], i);
            }
            first_part[line + 1] = line + 1, first_point[line + 1] = points;
        }
        Lines lines = {count, count, points, first_part, first_point, x, y, time};
        bool series =
            projection == PROJECTION_LOG_Y || (projection == PROJECTION_LINEAR && trial % 4 < 2);
        Anomalies *anomalies = find(&(AnomalyInput){&lines, series, projection, hashes}, NULL);
        for (uint32_t line = 0; line < count; line++)
            assert_true(isfinite(anomalies->findings[line].value) &&
                        isfinite(anomalies->findings[line].usual));
        free(anomalies);
    }
}

static bool give_up(void *polls_left) {
    return --*(int *)polls_left == 0;
}

static void failed_and_cancelled_work_frees_everything(void **state) {
    (void)state;
    static uint8_t entering[2 * FLEET_LINES];

    for (int fleet = 1; fleet < 5; fleet++) {
        Scored scored = mixed_fleet(1 + fleet % 2);
        AnomalyInput input = input_of(&scored);
        bool struck = true, cancelling = fleet > 2;
        memset(entering, 1, cancelling ? FLEET_LINES : 20);
        for (int turn = 1; struck; turn = cancelling ? 3 * turn : turn + 1) {
            Error error = {0};
            int polls_left = cancelling ? turn : -1;
            long before = allocations_live;
            allocations_countdown = cancelling ? 0 : turn;
            Anomalies *found =
                anomalies_find_within(&input, scored.content->summary.view, entering,
                                      &(Job){.cancelled = give_up, .context = &polls_left}, &error);
            struck = cancelling ? polls_left == 0 : allocations_countdown <= 0;
            allocations_countdown = 0;
            assert_true(struck
                            ? !found && error.kind == (cancelling ? ERROR_CANCELLED : ERROR_MEMORY)
                            : found && turn > 1);
            free(found);
            assert_int_equal(allocations_live, before);
        }
        scored_clear(&scored);
    }
}

int main(void) {
    if (SUPPORT_SEEKS_RACES)
        cmocka_set_test_filter("*_thread_*");
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_processor_or_thread_changes_a_bit),
        cmocka_unit_test(the_order_of_the_lines_changes_no_score),
        cmocka_unit_test(the_units_hardly_change_a_score),
        cmocka_unit_test(any_lines_get_valid_findings),
        cmocka_unit_test(failed_and_cancelled_work_frees_everything),
    };
    return cmocka_run_group_tests_name("invariants", tests, scored_start, scored_stop);
}
