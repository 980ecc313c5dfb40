check_PROGRAMS += tests/anomaly/units
TESTS += tests/anomaly/units
RACE_TESTS += tests/anomaly/units
tests_anomaly_units_SOURCES = tests/anomaly/main.c \
	tests/anomaly/fleets.c tests/anomaly/fleets.h \
	tests/anomaly/scored.c tests/anomaly/scored.h \
	tests/anomaly/detection.c tests/anomaly/invariants.c tests/anomaly/parts.c \
	tests/anomaly/real_data.c tests/anomaly/sentences.c
tests_anomaly_units_LDFLAGS = $(WRAP_ALLOCATIONS)
