# A target is tests/fuzz/NAME.c, with its seeds and past findings in tests/fuzz/seeds/NAME. Built as
# usual, the program replays those. tests/fuzz/run builds it with libFuzzer instead.
FUZZ_TARGETS = tests/fuzz/table tests/fuzz/json tests/fuzz/gpx tests/fuzz/request tests/fuzz/where \
	tests/fuzz/remote_write
check_PROGRAMS += $(FUZZ_TARGETS)
TESTS += $(FUZZ_TARGETS)
libtests_a_SOURCES += tests/fuzz/reader.c tests/fuzz/target.h
EXTRA_DIST += tests/fuzz/run tests/fuzz/seeds tests/fuzz/words

tests_fuzz_table_SOURCES = tests/fuzz/table.c tests/fuzz/replay.c
tests_fuzz_json_SOURCES = tests/fuzz/json.c tests/fuzz/replay.c
tests_fuzz_gpx_SOURCES = tests/fuzz/gpx.c tests/fuzz/replay.c
tests_fuzz_request_SOURCES = tests/fuzz/request.c tests/fuzz/replay.c
tests_fuzz_where_SOURCES = tests/fuzz/where.c tests/fuzz/replay.c
tests_fuzz_remote_write_SOURCES = tests/fuzz/remote_write.c tests/fuzz/replay.c
