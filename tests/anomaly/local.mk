anomaly_fixtures = tests/anomaly/fleets.c tests/anomaly/fleets.h \
	tests/anomaly/scored.c tests/anomaly/scored.h

check_PROGRAMS += tests/anomaly/findings
TESTS += tests/anomaly/findings
tests_anomaly_findings_SOURCES = $(anomaly_fixtures) tests/anomaly/main.c \
	tests/anomaly/detection.c tests/anomaly/parts.c \
	tests/anomaly/real_data.c tests/anomaly/sample.c tests/anomaly/sentences.c

check_PROGRAMS += tests/anomaly/invariants
TESTS += tests/anomaly/invariants
RACE_TESTS += tests/anomaly/invariants
tests_anomaly_invariants_SOURCES = $(anomaly_fixtures) tests/anomaly/invariants.c
tests_anomaly_invariants_LDFLAGS = $(WRAP_ALLOCATIONS)
