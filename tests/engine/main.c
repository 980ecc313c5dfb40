#include "engine/base/cpu.h"
#include "tests/engine/set.h"

int main(void) {
    int failed = foundation_tests() + invariant_tests();
    if (SUPPORT_SEEKS_RACES)
        return failed + survey_tests() != 0;
    failed += definition_tests() + light_tests() + long_series_tests() + sampling_tests();
    /* The invariants compare the instruction sets' pixels. These ask each for its other answers. */
    for (int level = (int)cpu_level(); level >= CPU_PLAIN; level--) {
        print_message("With %s kernels:\n", cpu_name(cpu_limit((CpuLevel)level)));
        failed += case_tests() + survey_tests();
    }
    return failed != 0;
}
