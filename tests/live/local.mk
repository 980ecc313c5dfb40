live_tests = tests/live/live tests/live/durability tests/live/races
check_PROGRAMS += $(live_tests)
TESTS += $(live_tests)
RACE_TESTS += tests/live/races

live_common = tests/api/fixture.c tests/api/fixture.h tests/live/common.c tests/live/common.h
tests_live_live_SOURCES = $(live_common) tests/live/batches.c tests/live/formats.c \
	tests/live/lag.c tests/live/main.c tests/live/model.c tests/live/model.h \
	tests/live/property.c tests/live/segments.c
tests_live_durability_SOURCES = $(store_common) tests/live/durability.c
EXTRA_tests_live_durability_DEPENDENCIES = tests/store/inject.so
tests_live_races_SOURCES = $(store_common) tests/live/races.c

# Thirty times the trials, every fault in turn, and 150 kills.
check-live-long: linelight$(EXEEXT) $(live_tests)
	$(AM_TESTS_ENVIRONMENT) export LINELIGHT_LONG_TESTS=1; \
	    for test in $(live_tests); do $$test || exit; done
.PHONY: check-live-long
