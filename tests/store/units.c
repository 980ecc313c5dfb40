#include "tests/store/common.h"

int main(void) {
    return test_store() + test_files() + test_catalog() + test_derived() + test_format() +
               test_format_2() >
           0;
}
