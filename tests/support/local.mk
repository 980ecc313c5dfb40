libtests_a_SOURCES += \
	tests/support/client.c \
	tests/support/daemon.c tests/support/daemon.h \
	tests/support/faults.c tests/support/faults.h \
	tests/support/remote_write.c tests/support/remote_write.h \
	tests/support/sample.c tests/support/sample.h \
	tests/support/support.c tests/support/support.h
