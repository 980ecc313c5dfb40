/* An argument picks the tests whose names match it, such as 'each_write*'. */
#include "tests/store/common.h"

int main(int argc, char **argv) {
    if (argc > 1)
        cmocka_set_test_filter(argv[1]);
    return test_restarts() + test_crashes() + test_faults() + test_migration() > 0;
}
