/* What the tests of live data share. */
#ifndef TESTS_LIVE_COMMON_H
#define TESTS_LIVE_COMMON_H

#include "tests/api/fixture.h"

bool live_is_long_run(void);

/* Sends a body, which may be NULL, to a path under /v1/datasets/. */
Reply send_to(Daemon *daemon, const char *method, const char *path, const char *body);

/* The same to `api`. It fails unless the answer has this status, and gives the JSON if there is
 * any. */
json_t *change_json(const char *method, const char *path, const char *body, int status);
void change(const char *method, const char *path, const char *body, int status);

/* Fails unless both datasets of `api` give the same bytes for a route, which ends in ? or &. */
void assert_same_answer(const char *live, const char *upload, const char *route);

/* The same for what their descriptions say of the lines, and for a picture and the ranking. */
void assert_same_dataset(const char *live, const char *upload);

/* Each runs a file's tests and returns how many failed. */
int run_batch_tests(void);
int run_format_tests(void);
int run_lag_tests(void);
int run_property_tests(void);
int run_segment_tests(void);

#endif
