#include "engine/geometry/pixels.h"
#include "server/sample/sample.h"
#include "tests/ranking/fixture.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

static Bytes text_of(SampleOptions options, size_t step) {
    Source source;
    Error error;
    Bytes text = {0};
    assert_ok(sample_open(&options, &source, &error), error);
    for (ssize_t size = 1; size > 0; text.size += (size_t)size) {
        assert_true(bytes_reserve(&text, step));
        size = source.read(source.context, text.data + text.size, step, &error);
        assert_in_range(size, 0, step);
    }
    sample_close(&source);
    return text;
}

static uint32_t checksum_of(SampleOptions options, size_t step) {
    Bytes text = text_of(options, step);
    uint32_t checksum = (uint32_t)crc32(0, (const Bytef *)text.data, (uInt)text.size);
    bytes_clear(&text);
    return checksum;
}

static void the_same_arguments_give_the_same_bytes(void **state) {
    (void)state;
    static const uint32_t checksums[] = {0xd76f87e7, 0x15aa98a3};
    for (size_t i = 0; i < 2; i++) {
        SampleOptions options = {sample_name(i), 400, 9, SAMPLE_DEFAULT_SEED};
        assert_int_equal(checksum_of(options, 1 << 16), checksums[i]);
        assert_int_equal(checksum_of(options, 7), checksums[i]);
        options.seed++;
        assert_int_not_equal(checksum_of(options, 1 << 16), checksums[i]);
    }
    assert_null(sample_name(2));
}

static void every_size_is_read_back_whole(void **state) {
    (void)state;
    static const uint32_t sizes[] = {2, 364, 365, SAMPLE_MAX_POINTS};
    for (size_t i = 0; i < 2 * sizeof sizes / sizeof *sizes; i++) {
        Fixture fixture = fixture_sample(sample_name(i % 2), 3, sizes[i / 2]);
        const Summary *summary = &fixture.content.summary;
        assert_int_equal(summary->kind, i % 2 ? KIND_SERIES : KIND_GEOGRAPHIC);
        assert_int_equal(summary->x_is_time, i % 2);
        assert_int_equal(summary->line_count, 3);
        assert_int_equal(summary->point_count, 3 * sizes[i / 2]);
        fixture_clear(&fixture);
    }
}

static void lanes_are_the_benchmarks_workload(void **state) {
    (void)state;
    Fixture fixture = fixture_sample("lanes", 0, 0);
    assert_int_equal(fixture.content.lines.count, 10000);
    assert_int_equal(fixture.content.lines.point_count, 1000000);
    View view = fixture.grid.view;
    assert_true(fabs((double)view.width / (double)view.height - 1059.0 / 864) < 0.01);
    view.width = 1059;
    view.height = 864;
    Tracer *tracer = tracer_create(fixture_scene(&fixture), &view);
    size_t total = 0;
    for (uint32_t line = 0; line < 10000; line++) {
        Pixels pixels;
        assert_that(tracer && tracer_trace(tracer, line, &pixels), "out of memory");
        total += pixels.count;
    }
    print_message("# lanes: %.1f pixels a line\n", (double)total / 10000);
    assert_in_range(total / 10000, 630, 670);
    tracer_destroy(tracer);
    fixture_clear(&fixture);
}

static void bad_arguments_are_named(void **state) {
    (void)state;
    static const SampleOptions bad[] = {{.name = "lane"},
                                        {.name = "lanes", .lines = SAMPLE_MAX_LINES + 1},
                                        {.name = "lanes", .points = SAMPLE_MAX_POINTS + 1}};
    static const char *const named[] = {"seasons", "lines", "points"};
    for (int i = 0; i < 3; i++) {
        Source source;
        Error error;
        assert_false(sample_open(&bad[i], &source, &error));
        assert_int_equal(error.kind, ERROR_PARAMETER);
        assert_non_null(strstr(error.message, named[i]));
        sample_close(&source);
    }
}

int test_samples(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_same_arguments_give_the_same_bytes),
        cmocka_unit_test(every_size_is_read_back_whole),
        cmocka_unit_test(lanes_are_the_benchmarks_workload),
        cmocka_unit_test(bad_arguments_are_named),
    };
    return cmocka_run_group_tests_name("samples", tests, NULL, NULL);
}
