#include "tests/ranking/fixture.h"

int main(int argc, char **argv) {
    if (argc > 1)
        cmocka_set_test_filter(argv[1]);
    Error error;
    fixture_pool = pool_create(3, &error);
    assert_ok(fixture_pool, error);
    int failed = test_clusters() + test_failures();
    if (SUPPORT_SEEKS_RACES)
        cmocka_set_test_filter("threads_*");
    failed += test_many_lines();
    if (!SUPPORT_SEEKS_RACES)
        failed += test_samples() + test_kernels() + test_definition() + test_corpus();
    pool_destroy(fixture_pool);
    return failed != 0;
}
