/* The sample fleet, whose faults are there to be found. */
#include "server/sample/sample.h"
#include "server/sample/fleet.h"
#include "tests/anomaly/scored.h"

#include <stdio.h>

enum { HOSTS = 300, SPAN = 600, WINDOWS = 12 };

static Scored score_window(uint64_t seed, int64_t from) {
    SampleRange range = {true, true, (double)from, (double)(from + SPAN - 1)};
    Source source;
    Error error;
    Bytes text = {0};
    assert_ok(sample_open_range(&(SampleOptions){"fleet", HOSTS, 0, seed}, range, &source, &error),
              error);
    for (ssize_t size = 1; size > 0; text.size += (size_t)size) {
        assert_true(bytes_reserve(&text, 1 << 16));
        size = source.read(source.context, text.data + text.size, 1 << 16, &error);
    }
    sample_close(&source);
    return scored_read(text, (ReadOptions){0}, NULL);
}

static FleetFault fault_in_window(uint64_t seed, uint32_t host, int64_t from) {
    FleetFault fault = FAULT_NONE;
    for (int64_t time = from; !fault && time < from + SPAN; time += FLEET_STEP)
        fault = fleet_fault(seed, host, time);
    return fault;
}

static void its_faults_are_flagged_and_little_else(void **state) {
    (void)state;
    int planted[FAULT_KINDS] = {0}, flagged[FAULT_KINDS] = {0};
    for (int window = 0; window < WINDOWS; window++) {
        int64_t from = 1800000000 + (int64_t)window * 7 * SPAN;
        Scored scored = score_window(SAMPLE_DEFAULT_SEED, from);
        for (uint32_t host = 0; host < HOSTS; host++) {
            char id[32];
            snprintf(id, sizeof id, "%s-%u", fleet_role(host), host + 1);
            FleetFault fault = fault_in_window(SAMPLE_DEFAULT_SEED, host, from);
            planted[fault]++;
            flagged[fault] += anomaly_is_flagged(scored_line(&scored, id).finding);
        }
        scored_clear(&scored);
    }
    for (int kind = 0; kind < FAULT_KINDS; kind++)
        print_message("# fault %d: %d of %d flagged\n", kind, flagged[kind], planted[kind]);
    assert_in_range(flagged[FAULT_NONE], 0, WINDOWS / 4);
    for (int kind = FAULT_NONE + 1; kind < FAULT_KINDS; kind++)
        assert_true(planted[kind] > 0 && flagged[kind] == planted[kind]);
}

int test_sample(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(its_faults_are_flagged_and_little_else),
    };
    return cmocka_run_group_tests_name("sample", tests, scored_start, scored_stop);
}
