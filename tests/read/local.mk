libtests_a_SOURCES += tests/read/rules.c tests/read/rules.h

check_PROGRAMS += tests/read/readers tests/read/faults
TESTS += tests/read/readers tests/read/faults
tests_read_readers_SOURCES = \
	tests/read/attributes.c \
	tests/read/cases.c tests/read/cases.h \
	tests/read/columns.c \
	tests/read/formats.c \
	tests/read/lines.c \
	tests/read/losses.c \
	tests/read/main.c \
	tests/read/real_files.c \
	tests/read/remote_write.c \
	tests/read/round_trips.c \
	tests/read/streams.c \
	tests/read/tables.c \
	tests/read/times.c \
	tests/read/transforms.c \
	tests/read/usual_rows.c \
	tests/read/values.c
tests_read_readers_LDFLAGS = -Wl,--wrap=usual_rows_read
tests_read_faults_SOURCES = tests/read/faults.c tests/read/cases.c
tests_read_faults_LDFLAGS = $(WRAP_ALLOCATIONS)

EXTRA_PROGRAMS += tests/read/scale
CLEANFILES += tests/read/scale
tests_read_scale_SOURCES = tests/read/scale.c
tests_read_scale_LDADD = libserver.a libengine.a $(DEPS_LIBS)

read-scale: tests/read/scale
	tests/read/scale
.PHONY: read-scale
