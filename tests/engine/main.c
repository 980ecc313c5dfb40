#include "engine/base/cpu.h"
#include "tests/engine/set.h"

/* Only the tests in which threads share something, as all are slow under ThreadSanitizer. */
static int seek_races(void) {
    int failed = foundation_tests() + survey_tests();
    cmocka_set_test_filter("*_no_pixel");
    failed += invariant_tests();
    cmocka_set_test_filter("a_stored_index_*");
    return failed + sampling_tests();
}

int main(void) {
    if (SUPPORT_SEEKS_RACES)
        return seek_races() != 0;
    int failed = foundation_tests() + invariant_tests();
    failed += definition_tests() + light_tests() + long_series_tests() + sampling_tests();
    /* The invariants compare the instruction sets' pixels. These ask each for its other answers. */
    for (int level = (int)cpu_level(); level >= CPU_PLAIN; level--) {
        print_message("With %s kernels:\n", cpu_name(cpu_limit((CpuLevel)level)));
        failed += case_tests() + survey_tests();
    }
    return failed != 0;
}
