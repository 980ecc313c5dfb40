/* Each runs one group of tests, and returns how many failed. */
#ifndef TESTS_COMMANDS_SUITES_H
#define TESTS_COMMANDS_SUITES_H

#include "tests/support/support.h"

int run_colour_tests(void);
int run_tick_tests(void);
int run_tick_property_tests(void);
int run_layout_tests(void);
int run_route_tests(void);
int run_fault_tests(void);

#endif
