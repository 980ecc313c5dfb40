#include "tests/anomaly/scored.h"

int main(int argc, char **argv) {
    if (argc > 1)
        cmocka_set_test_filter(argv[1]);
    return test_parts() + test_detection() + test_sample() + test_sentences() + test_real_data() !=
           0;
}
