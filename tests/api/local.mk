check_PROGRAMS += tests/api/api
TESTS += tests/api/api tests/api/openapi.py
EXTRA_DIST += tests/api/openapi.py
EXTRA_tests_api_api_DEPENDENCIES = tests/store/inject.so
tests_api_api_SOURCES = \
	tests/api/anomaly_metrics.c \
	tests/api/caching.c \
	tests/api/cases.c \
	tests/api/conditions.c \
	tests/api/datasets.c \
	tests/api/distortion.c \
	tests/api/examples.c tests/api/examples.h \
	tests/api/faults.c \
	tests/api/fixture.c tests/api/fixture.h \
	tests/api/indexed.c \
	tests/api/lines.c \
	tests/api/main.c \
	tests/api/maps.c \
	tests/api/params.c \
	tests/api/pictures.c \
	tests/api/remote_write.c \
	tests/api/table.c \
	tests/api/tiles.c \
	tests/api/windows.c \
	tests/daemon/raw.c
