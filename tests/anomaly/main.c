#include "tests/anomaly/scored.h"

int main(int argc, char **argv) {
    if (argc > 1)
        cmocka_set_test_filter(argv[1]);
    Error error;
    scored_pool = pool_create(3, &error);
    assert_ok(scored_pool, error);
    int failed =
        test_parts() + test_detection() + test_sentences() + test_invariants() + test_real_data();
    pool_destroy(scored_pool);
    return failed != 0;
}
