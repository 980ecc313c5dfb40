libtests_a_SOURCES += tests/read/rules.c tests/read/rules.h
