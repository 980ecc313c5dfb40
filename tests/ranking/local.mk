yardstick = tests/ranking/accuracy.c tests/ranking/accuracy.h \
	tests/ranking/literal.c tests/ranking/literal.h

check_PROGRAMS += tests/ranking/units
TESTS += tests/ranking/units
RACE_TESTS += tests/ranking/units
tests_ranking_units_SOURCES = $(yardstick) tests/ranking/main.c \
	tests/ranking/fixture.c tests/ranking/fixture.h \
	tests/ranking/clusters.c tests/ranking/corpus.c tests/ranking/definition.c \
	tests/ranking/failures.c tests/ranking/kernels.c tests/ranking/many_lines.c \
	tests/ranking/samples.c
tests_ranking_units_LDFLAGS = $(WRAP_ALLOCATIONS)

EXTRA_PROGRAMS += tests/ranking/measure
CLEANFILES += tests/ranking/measure$(EXEEXT)
tests_ranking_measure_SOURCES = $(yardstick) tests/ranking/measure.c
