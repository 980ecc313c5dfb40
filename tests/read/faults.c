/* Fails each allocation of a read in turn, and each call to its source. */
#include "tests/read/cases.h"
#include "tests/support/allocations.h"
#include "tests/support/remote_write.h"

#include <glob.h>
#include <jansson.h>
#include <stdlib.h>
#include <string.h>

static void fail_each_allocation(const char *path) {
    Bytes file = support_read_file(path);
    char none[] = "", *body = file.data, *query = *body == '?' ? strsep(&body, "\n") + 1 : none;
    size_t size = file.size - (size_t)(body - file.data);
    ReadOptions options = rules_parse_options(query);
    Bytes compressed = {0};
    if (strstr(path, "/seeds/remote_write/")) {
        options.is_remote_write = true;
        bytes_append(&compressed, body, size);
        remote_compress(&compressed);
        body = compressed.data, size = compressed.size;
    }
    Content whole, content;
    Error error;
    bool readable = read_bytes(body, size, &options, &whole, &(Job){0}, &error);
    for (long failing = 1;; failing++) {
        long live = allocations_live;
        allocations_countdown = failing;
        bool ok = read_bytes(body, size, &options, &content, &(Job){0}, &error);
        bool met = allocations_countdown <= 0;
        allocations_countdown = 0;
        /* Some failures do no harm, but none may change the result. */
        if (ok)
            assert_that(rules_same_lines(&whole, &content) && rules_same_kept(&whole, &content) &&
                            strcmp(whole.summary.report, content.summary.report) == 0,
                        "%s changed when allocation %ld failed", path, failing);
        else
            assert_that(error.kind == ERROR_MEMORY || !readable, "%s, allocation %ld: %s", path,
                        failing, error.message);
        content_clear(&content);
        assert_that(allocations_live == live, "%s leaked when allocation %ld failed", path,
                    failing);
        if (!met) {
            assert_that(failing > 2 && ok == readable, "%s made no allocation that can fail", path);
            break;
        }
    }
    content_clear(&whole);
    bytes_clear(&compressed);
    bytes_clear(&file);
}

static void a_failed_allocation_is_reported_and_leaks_nothing(void **state) {
    (void)state;
    glob_t seeds;
    json_set_alloc_funcs(malloc, free);
    assert_int_equal(glob(support_source_path("tests/fuzz/seeds/{table,json,gpx,remote_write}/*"),
                          GLOB_BRACE, NULL, &seeds),
                     0);
    for (size_t i = 0; i < seeds.gl_pathc; i++)
        fail_each_allocation(seeds.gl_pathv[i]);
    globfree(&seeds);
}

/* Gives the bytes one by one, and fails instead of ending. */
static ssize_t read_and_fail(void *context, void *buffer, size_t size, Error *error) {
    Bytes *rest = context;
    (void)size;
    if (rest->size == 0)
        return error_set(error, ERROR_STORAGE, "The disk failed.") - 1;
    *(char *)buffer = *rest->data++;
    rest->size--;
    return 1;
}

static void a_failed_source_is_reported_and_leaks_nothing(void **state) {
    (void)state;
    static const char *const texts[][2] = {
        {"x,y\n", "1,2\n"}, {"", "[[1,2]]\n"}, {"<gpx>", "<rte/>"}};
    for (int i = 0; i < 6; i++) {
        Bytes file = cases_text(texts[i % 3][0]);
        cases_repeat(&file, texts[i % 3][1], 30000);
        if (i >= 3)
            cases_gzip(&file);
        for (size_t size = 0; size <= file.size; size += size < 3 ? 1 : file.size / 5) {
            Bytes rest = {.data = file.data, .size = size};
            Content content;
            Error error;
            long live = allocations_live;
            assert_false(read_content(&(Source){read_and_fail, &rest}, &(ReadOptions){0}, &content,
                                      &(Job){0}, &error));
            assert_int_equal(error.kind, ERROR_STORAGE);
            assert_int_equal(allocations_live, live);
        }
        bytes_clear(&file);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_failed_allocation_is_reported_and_leaks_nothing),
        cmocka_unit_test(a_failed_source_is_reported_and_leaks_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
