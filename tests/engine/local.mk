check_PROGRAMS += tests/engine/drawing
TESTS += tests/engine/drawing
tests_engine_drawing_SOURCES = \
	tests/engine/cases.c \
	tests/engine/definition.c \
	tests/engine/foundations.c \
	tests/engine/invariants.c \
	tests/engine/light.c \
	tests/engine/literal.c tests/engine/literal.h \
	tests/engine/long_series.c \
	tests/engine/main.c \
	tests/engine/sampling.c \
	tests/engine/set.c tests/engine/set.h \
	tests/engine/survey.c \
	tests/engine/variants.c tests/engine/variants.h

RACE_TESTS += tests/engine/drawing
