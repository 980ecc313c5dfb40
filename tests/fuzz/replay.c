/* Runs a fuzz target over its seeds and past findings, in tests/fuzz/seeds/TARGET. Each is also cut
 * short at many places. Under libFuzzer, which has its own main, this file is empty. */
#ifndef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION

#include "tests/fuzz/target.h"
#include "tests/support/support.h"

#include <errno.h>
#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void replay_file(const char *path) {
    Bytes seed = support_read_file(path);
    for (size_t cut = 0; cut < seed.size; cut += 1 + seed.size / 40) {
        /* An exact copy, so that AddressSanitizer sees a read past its end. */
        uint8_t *copy = support_alloc(seed.size - cut, 1);
        memcpy(copy, seed.data, seed.size - cut);
        assert_int_equal(LLVMFuzzerTestOneInput(copy, seed.size - cut), 0);
        free(copy);
    }
    bytes_clear(&seed);
}

static void seeds_and_findings_break_no_rule(void **state) {
    (void)state;
    char pattern[128];
    glob_t seeds;
    snprintf(pattern, sizeof pattern, "tests/fuzz/seeds/%s/*", program_invocation_short_name);
    assert_that(glob(support_source_path(pattern), 0, NULL, &seeds) == 0, "no seeds in %s",
                pattern);
    for (size_t i = 0; i < seeds.gl_pathc; i++)
        replay_file(seeds.gl_pathv[i]);
    globfree(&seeds);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(seeds_and_findings_break_no_rule)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

#endif
