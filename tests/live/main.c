/* An argument picks the tests whose names match it, such as 'a_batch*'. */
#include "tests/live/common.h"

int main(int argc, char **argv) {
    if (argc > 1)
        cmocka_set_test_filter(argv[1]);
    int failed = run_segment_tests();
    api = daemon_start(LIST("--threads", "2", "--quiet"), NULL);
    failed += run_batch_tests();
    failed += run_format_tests();
    failed += run_property_tests();
    failed += run_lag_tests();
    daemon_destroy(api);
    return failed != 0;
}
