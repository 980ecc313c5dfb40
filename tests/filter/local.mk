check_PROGRAMS += tests/filter/filters
TESTS += tests/filter/filters
tests_filter_filters_SOURCES = \
	tests/api/fixture.c tests/api/fixture.h \
	tests/filter/answers.c \
	tests/filter/expressions.c \
	tests/filter/hostile.c \
	tests/filter/main.c \
	tests/filter/oracle.c tests/filter/oracle.h \
	tests/filter/property.c \
	tests/filter/suites.h \
	tests/filter/world.c tests/filter/world.h

# The property test on thirty times as many datasets.
check-filters-long: linelight$(EXEEXT) tests/filter/filters
	$(AM_TESTS_ENVIRONMENT) LINELIGHT_LONG_TESTS=1 tests/filter/filters
.PHONY: check-filters-long
