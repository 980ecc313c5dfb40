check_PROGRAMS += tests/commands/units
TESTS += tests/commands/units tests/commands/usage.py tests/commands/outputs.py
TESTS += tests/commands/owners.py
EXTRA_DIST += tests/commands/owners.py
EXTRA_DIST += tests/commands/harness.py tests/commands/usage.py tests/commands/outputs.py

tests_commands_units_SOURCES = \
	tests/commands/colour.c \
	tests/commands/faults.c \
	tests/commands/layout.c \
	tests/commands/main.c tests/commands/suites.h \
	tests/commands/routes.c \
	tests/commands/tick_properties.c \
	tests/commands/ticks.c tests/commands/ticks.h
tests_commands_units_LDFLAGS = $(WRAP_ALLOCATIONS)

libtests_a_SOURCES += tests/support/allocations.c tests/support/allocations.h
WRAP_ALLOCATIONS = -Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=reallocarray \
	-Wl,--wrap=aligned_alloc,--wrap=strdup,--wrap=free
