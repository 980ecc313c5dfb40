/* Each runs a file's tests and returns how many failed. All but the first ask the daemon `api`. */
#ifndef TESTS_FILTER_SUITES_H
#define TESTS_FILTER_SUITES_H

int run_expression_tests(void);
int run_answer_tests(void);
int run_hostile_tests(void);
int run_property_tests(void);

#endif
