/* What the tests of the real daemon share. */
#ifndef TESTS_DAEMON_SERVE_H
#define TESTS_DAEMON_SERVE_H

#include "tests/daemon/raw.h"

#define DATASET "/v1/datasets/d"

/* Two small datasets that differ. */
extern const char CROSS[], FORK[];

/* cmocka's setup and teardown: the state is a Daemon that does not run yet. */
int serve_setup(void **state);
int serve_teardown(void **state);
#define SERVE_TEST(test) cmocka_unit_test_setup_teardown(test, serve_setup, serve_teardown)

/* A request with these headers, and CROSS as its body if it is a PUT or POST. */
Reply serve_call(Daemon *daemon, const char *method, const char *path, const char *const *headers);

/* Fails unless the daemon refuses to start, with this exit code and these words. */
void expect_no_start(Daemon *daemon, const char *const *flags, const char *const *environment,
                     int code, const char *words);

int run_access_tests(void);
int run_operating_tests(void);
int run_protocol_tests(void);
int run_setting_tests(void);

#endif
