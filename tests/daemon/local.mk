# The server in the test's own process; the real daemon; the real daemon under a mixed load.
check_PROGRAMS += tests/daemon/http tests/daemon/serve tests/daemon/load
TESTS += tests/daemon/http tests/daemon/serve tests/daemon/load
RACE_TESTS += tests/daemon/http

tests_daemon_http_SOURCES = \
	tests/daemon/body.c \
	tests/daemon/faults.c \
	tests/daemon/form.c \
	tests/daemon/queues.c \
	tests/daemon/raw.c tests/daemon/raw.h \
	tests/daemon/rig.c tests/daemon/rig.h \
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
tests_daemon_load_SOURCES = tests/daemon/load.c tests/daemon/raw.c

SOAK_SECONDS = 600
soak: linelight tests/daemon/load
	LINELIGHT=linelight tests/daemon/load $(SOAK_SECONDS)
.PHONY: soak
