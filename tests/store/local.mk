store_tests = tests/store/units tests/store/durability tests/store/races
check_PROGRAMS += $(store_tests)
TESTS += $(store_tests)
RACE_TESTS += tests/store/races

store_common = tests/store/common.c tests/store/common.h
tests_store_units_SOURCES = $(store_common) tests/store/units.c tests/store/catalog.c \
	tests/store/derived.c tests/store/files.c tests/store/format.c tests/store/format_2.c \
	tests/store/store.c
tests_store_races_SOURCES = $(store_common) tests/store/races.c tests/store/cache.c
tests_store_durability_SOURCES = $(store_common) tests/store/durability.c \
	tests/store/crashes.c tests/store/faults.c tests/store/inject.h tests/store/migration.c \
	tests/store/restarts.c
EXTRA_tests_store_durability_DEPENDENCIES = tests/store/inject.so
EXTRA_DIST += tests/store/format-1.sqlite tests/store/format-2.sqlite tests/store/inject.c
CLEANFILES += tests/store/inject.so

# Without CFLAGS: it runs before a sanitizer has started.
tests/store/inject.so: tests/store/inject.c tests/store/inject.h
	$(AM_V_CC)$(MKDIR_P) $(@D) && $(CC) $(AM_CPPFLAGS) $(AM_CFLAGS) -O2 -fPIC -shared -o $@ $< -ldl

# Every fault in turn, 100 kills, and longer races.
check-store-long: linelight$(EXEEXT) $(store_tests)
	$(AM_TESTS_ENVIRONMENT) export LINELIGHT_LONG_TESTS=1; \
	    tests/store/durability && tests/store/races
.PHONY: check-store-long
