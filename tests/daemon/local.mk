# The server in the test's own process; the real daemon; the real daemon under a mixed load, and
# under slow work.
check_PROGRAMS += tests/daemon/http tests/daemon/serve tests/daemon/load tests/daemon/stalls
TESTS += tests/daemon/http tests/daemon/serve tests/daemon/load tests/daemon/stalls
RACE_TESTS += tests/daemon/http

tests_daemon_http_SOURCES = \
	tests/daemon/body.c \
	tests/daemon/faults.c \
	tests/daemon/form.c \
	tests/daemon/queues.c \
	tests/daemon/raw.c tests/daemon/raw.h \
	tests/daemon/rig.c tests/daemon/rig.h \
	tests/daemon/shared_jobs.c \
	tests/daemon/target.c \
	tests/daemon/wire.c
tests_daemon_http_LDFLAGS = $(WRAP_ALLOCATIONS)
tests_daemon_serve_SOURCES = \
	tests/daemon/access.c \
	tests/daemon/operating.c \
	tests/daemon/protocol.c \
	tests/daemon/raw.c \
	tests/daemon/serve.c tests/daemon/serve.h \
	tests/daemon/settings.c
daemon_measuring = \
	tests/daemon/lanes.c tests/daemon/lanes.h \
	tests/daemon/memory.c tests/daemon/memory.h \
	tests/daemon/raw.c
tests_daemon_load_SOURCES = tests/daemon/load.c $(daemon_measuring)
tests_daemon_stalls_SOURCES = tests/daemon/stalls.c $(daemon_measuring)

SOAK_SECONDS = 600
SOAK_WORK_MB = 256
soak: linelight tests/daemon/load
	LINELIGHT=linelight tests/daemon/load $(SOAK_SECONDS) $(SOAK_WORK_MB)
.PHONY: soak
