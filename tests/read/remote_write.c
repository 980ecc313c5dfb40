/* Requests of Prometheus remote write. */
#include "tests/support/remote_write.h"
#include "tests/read/cases.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* Clears the request. */
static void expect(const char *options, Bytes *request, const char *result) {
    char query[128];
    snprintf(query, sizeof query, "remote_write&%s", options);
    remote_compress(request);
    cases_check_bytes(query, request, result, "\"format\":\"prometheus\"");
}

static void a_series_is_the_line_that_a_range_query_gives(void **state) {
    (void)state;
    static const char *const QUERIES[] = {"keep=all", "keep=Job&group=zone", "id=instance"};
    Bytes request = {0};
    Bytes answer = cases_text(
        "{\"status\":\"success\",\"data\":{\"resultType\":\"matrix\",\"result\":["
        "{\"metric\":{\"__name__\":\"up\",\"instance\":\"a:1\",\"job\":\"q\\\"\\\\\\n\xc3\xa9\"},"
        "\"values\":[[1700000000.123,\"1\"],[1700000015.123,\"0.1\"]]},"
        "{\"metric\":{\"cpu\":\"0.5\",\"instance\":\"b:1\",\"zone\":\"north\"},"
        "\"values\":[[1700000001.007,\"-2\"],[1700000016.007,\"1e300\"]]}]}}");
    for (int step = 0; step < 2; step++) {
        remote_series(&request, "__name__=up,instance=a:1,job=q\"\\\n\xc3\xa9",
                      1700000000123 + 15000 * step, step ? 0.1 : 1);
        remote_series(&request, "cpu=0.5,instance=b:1,zone=north", 1700000001007 + 15000 * step,
                      step ? 1e300 : -2);
    }
    remote_compress(&request);
    for (size_t i = 0; i < sizeof QUERIES / sizeof *QUERIES; i++) {
        char query[64];
        snprintf(query, sizeof query, "remote_write&%s", QUERIES[i]);
        Content written = cases_read(query, &request), queried = cases_read(QUERIES[i], &answer);
        assert_that(rules_same_lines(&written, &queried) && rules_same_kept(&written, &queried),
                    "they differ under %s", QUERIES[i]);
        content_clear(&written);
        content_clear(&queried);
    }
    bytes_clear(&request);
    bytes_clear(&answer);
}

static void the_order_of_labels_and_samples_does_not_matter(void **state) {
    (void)state;
    Bytes request = {0};
    remote_series(&request, "__name__=m,a=1,ab=2", 3000, 3);
    remote_series(&request, "", 1000, 9);
    remote_series(&request, "ab=2,empty=,a=1,__name__=m", 1000, 1);
    remote_series(&request, "a=1,__name__=m,ab=2", 2000, 2);
    expect("", &request, "time m{a=\"1\",ab=\"2\"}: 1,1 2,2 3,3; {}: 1,9");
}

static void a_request_may_lack_the_labels_that_options_name(void **state) {
    (void)state;
    Bytes request = {0};
    remote_series(&request, "__name__=m,host=a", 1000, 1);
    remote_series(&request, "__name__=m", 1000, 2);
    expect("id=host&group=zone&keep=rack", &request, "time a((none)): 1,1; m((none)): 1,2");
}

static void what_is_not_finite_breaks_the_line_and_so_does_silence(void **state) {
    (void)state;
    const double values[] = {1, 2, remote_stale_marker(), 3, NAN, 4, INFINITY, 5, -INFINITY, 6};
    Bytes request = {0}, series = {0};
    remote_label(&series, "__name__", "m");
    for (int i = 9; i >= 0; i--)
        remote_sample(&series, 1000 * i, values[i]);
    remote_sample(&series, 308500, 7);
    remote_sample(&series, 610000, 8);
    remote_end_series(&request, &series);
    expect("", &request, "time m: 0,1 1,2 | 3,3 | 5,4 | 7,5 | 9,6 308.5,7 | 610,8");
}

static void metadata_exemplars_and_histograms_are_passed_over(void **state) {
    (void)state;
    Bytes request = {0}, series = {0};
    remote_field(&request, 3, "\x08\x01\x12\x01m", 5);
    for (int field = 3; field <= 4; field++) {
        remote_label(&series, "__name__", "other");
        remote_field(&series, field, "\x18\x01", 2);
        remote_end_series(&request, &series);
    }
    remote_series(&request, "__name__=m", 1000, 1);
    expect("", &request, "time m: 1,1");
}

static void expect_of_series(const char *labels, int64_t milliseconds, const char *result) {
    Bytes request = {0};
    remote_series(&request, "__name__=sound", 1000, 1);
    remote_series(&request, labels, milliseconds, 1);
    expect("id=__name__", &request, result);
}

static void a_bad_series_is_refused_with_the_cause(void **state) {
    (void)state;
    expect_of_series("__name__=m,a=\xff", 0, "422 not UTF-8");
    expect_of_series("__name__=m,\xc0\xaf=1", 0, "422 not UTF-8");
    expect_of_series("__name__=m,a=\xed\xa0\x80", 0, "422 not UTF-8");
    expect_of_series("__name__=m,=1", 0, "422 no name");
    expect_of_series("a=1,__name__=m,a=2", 0, "422 \"a\" twice");
    expect_of_series("__name__=m", 1700000000000000, "422 milliseconds");
    expect_of_series("__name__=m", INT64_MIN, "422 milliseconds");
    Bytes request = {0}, series = {0};
    remote_field(&series, 1, "\x0a\x01n\x12\x03x\0y", 8);
    remote_sample(&series, 0, 1);
    remote_end_series(&request, &series);
    expect("", &request, "422 NUL");
    remote_series(&request, "__name__=m", 0, 1);
    expect("x=a", &request, "400 x does not apply");
}

static void a_body_of_another_kind_is_refused(void **state) {
    (void)state;
    static const char *const BODIES[] = {"", "x,y\n1,2\n", "\xff\xff\xff\xff\x0f", "\x05\x10"};
    for (size_t i = 0; i < sizeof BODIES / sizeof *BODIES; i++) {
        Bytes body = cases_text(BODIES[i]);
        cases_check_bytes("remote_write", &body, "422 Snappy", "");
    }
    Bytes request = {0};
    remote_series(&request, "__name__=m", 0, 1);
    request.size--;
    expect("", &request, "422 WriteRequest");
}

static bool note_reserved(void *context, uint64_t bytes, Error *error) {
    uint64_t *most = context;
    return bytes <= *most || error_set(error, ERROR_BUSY, "There is no room.");
}

static ErrorKind read_within(const Bytes *body, uint64_t max_bytes, uint64_t memory) {
    ReadOptions options = {.is_remote_write = true,
                           .max_bytes = max_bytes,
                           .reserve = note_reserved,
                           .context = &memory};
    Content content;
    Error error;
    bool ok = read_bytes(body->data, body->size, &options, &content, &(Job){0}, &error);
    content_clear(&content);
    return ok ? ERROR_NONE : error.kind;
}

/* A sound request, after so many empty series of two bytes each. */
static Bytes padded_body(size_t count) {
    Bytes request = {0};
    while (count--)
        bytes_append(&request, "\x0a", 2);
    remote_series(&request, "__name__=m", 0, 1);
    remote_compress(&request);
    return request;
}

static void the_size_and_the_memory_are_bounded(void **state) {
    (void)state;
    Bytes body = padded_body(100000);
    assert_int_equal(read_within(&body, 0, 32 << 20), ERROR_NONE);
    assert_int_equal(read_within(&body, 0, 8 << 20), ERROR_BUSY);
    assert_int_equal(read_within(&body, 200000, UINT64_MAX), ERROR_TOO_LARGE);
    assert_int_equal(read_within(&body, 1000, UINT64_MAX), ERROR_TOO_LARGE);
    bytes_clear(&body);
    body = padded_body(5 << 20);
    cases_check_bytes("remote_write", &body, "413 of memory to unpack", "");
}

int test_remote_write(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_series_is_the_line_that_a_range_query_gives),
        cmocka_unit_test(the_order_of_labels_and_samples_does_not_matter),
        cmocka_unit_test(a_request_may_lack_the_labels_that_options_name),
        cmocka_unit_test(what_is_not_finite_breaks_the_line_and_so_does_silence),
        cmocka_unit_test(metadata_exemplars_and_histograms_are_passed_over),
        cmocka_unit_test(a_bad_series_is_refused_with_the_cause),
        cmocka_unit_test(a_body_of_another_kind_is_refused),
        cmocka_unit_test(the_size_and_the_memory_are_bounded),
    };
    return cmocka_run_group_tests_name("remote write", tests, NULL, NULL);
}
