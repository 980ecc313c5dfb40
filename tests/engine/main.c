#include "tests/engine/set.h"

int main(void) {
    int failed = foundation_tests() + case_tests() + definition_tests() + invariant_tests() +
                 light_tests() + survey_tests();
    return failed != 0;
}
