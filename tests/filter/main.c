/* An argument picks the tests whose names match it, such as 'a_filter*'. */
#include "tests/api/fixture.h"
#include "tests/filter/suites.h"

int main(int argc, char **argv) {
    if (argc > 1)
        cmocka_set_test_filter(argv[1]);
    int failed = run_expression_tests();
    api = daemon_start(LIST("--threads", "2", "--quiet"), NULL);
    failed += run_answer_tests();
    failed += run_hostile_tests();
    failed += run_property_tests();
    daemon_destroy(api);
    return failed != 0;
}
