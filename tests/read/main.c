#include "tests/read/cases.h"

int main(void) {
    return test_values() + test_tables() + test_usual_rows() + test_columns() + test_formats() +
               test_attributes() + test_times() + test_transforms() + test_lines() + test_losses() +
               test_streams() + test_remote_write() + test_round_trips() + test_real_files() !=
           0;
}
