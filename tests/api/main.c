#include "tests/api/fixture.h"

int main(void) {
    int failed = run_params_tests();
    fixture_start();
    failed += run_dataset_tests();
    failed += run_picture_tests();
    failed += run_tile_tests();
    failed += run_indexed_tests();
    failed += run_case_tests();
    failed += run_line_tests();
    failed += run_anomaly_metric_tests();
    failed += run_caching_tests();
    failed += run_condition_tests();
    failed += run_window_tests();
    failed += run_map_tests();
    failed += run_table_tests();
    failed += run_distortion_tests();
    failed += run_remote_write_tests();
    daemon_destroy(api);
    failed += run_fault_tests();
    return failed != 0;
}
