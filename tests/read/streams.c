/* Bytes before they are a format: gzip, encodings, limits, and reads that stop. */
#include "tests/read/cases.h"

#include "server/read/base/limits.h"

#include <stdlib.h>
#include <string.h>

static void legacy_text_and_other_files(void **state) {
    (void)state;
    CHECK_CASES(
        {"", "id,x,y\ncaf\351 \200,1,2\n", "series café €: 1,2", "\"encoding\":\"windows-1252\""},
        {"", "id,x,y\nZo\353,1,2\nZoë,2,3\n", "series Zoë: 1,2 2,3", "Some of the text"},
        {"encoding=cp1251", "id,x,y\n\304\340,1,2\n", "series Да: 1,2", ""},
        {"encoding=utf-8", "id,x,y\n\351,1,2\n", "422 not valid UTF-8", ""},
        {"", "PK\003\004....xl/workbook.xml", "422 Excel workbook", ""},
        {"", "PK\003\004....a.csv", "422 zip archive", ""},
        {"", "PK\003\004....roads.shp", "422 shapefile", ""},
        {"", "PAR1\025\004", "422 Parquet", ""}, {"", "\320\317\021\340", "422 workbook", ""},
        {"", "\001\002\003\004\005\006 7", "422 binary", ""});
}

static const char TABLE[] = "id,x,y\n\u00e9\U0001f6a2,1,2\n",
                  LINES[] = "series \u00e9\U0001f6a2: 1,2";

static void wide_encodings_with_and_without_a_mark(void **state) {
    (void)state;
    static const char *const encodings[] = {"utf-16le", "utf-16be", "utf-32le"};
    for (int i = 0; i < 5; i++) {
        Bytes file = cases_text(i < 3 ? "\ufeff" : "");
        bytes_text(&file, TABLE);
        cases_encode(&file, encodings[i % 3]);
        cases_check_bytes("", &file, LINES, encodings[i % 3]);
    }
    Bytes cut = cases_text(TABLE);
    cases_encode(&cut, "utf-16le");
    cut.size--;
    cases_check_bytes("", &cut, "422 cut short", "");
}

static void gzip_is_read_whole_or_not_at_all(void **state) {
    (void)state;
    Bytes file = cases_text("id,x,y\n"), rest = cases_text(TABLE + file.size);
    cases_gzip(&file);
    cases_gzip(&rest);
    size_t first_member = file.size;
    bytes_append(&file, rest.data, rest.size);
    for (size_t size = 2; size < file.size; size++) {
        rest.size = 0;
        bytes_append(&rest, file.data, size);
        cases_check_bytes("", &rest, size == first_member ? "422 no rows" : "422 cut short", "");
    }
    bytes_append(&rest, file.data, file.size);
    rest.data[rest.size - 6] ^= 1;
    cases_check_bytes("", &rest, "422 damaged", "");
    bytes_append(&file, "\0\0\0", 3);
    cases_gzip(&file);
    cases_check_bytes("", &file, LINES, "gzip");
}

/* Rows, tokens and characters fall across the end of the first block at every offset. */
static void the_end_of_a_block_changes_nothing(void **state) {
    (void)state;
    static const char *const parts[][3] = {
        {"id,x,y\r\n#", "\r\n\"\u20ac\"\"\r\n\",1,2.5\r\r\n", "series \u20ac\"\r\n: 1,2.5"},
        {"[", "{\"id\":\"\u20ac\\\"NaN\",\"points\":[[0,-Infinity],[1,2.5],[2,NaN]]}]",
         "series \u20ac\"NaN: 1,2.5"},
    };
    for (int format = 0; format < 2; format++)
        for (size_t shift = 0; shift < 72; shift++) {
            Bytes file = cases_text(parts[format][0]);
            cases_repeat(&file, " ", INPUT_BLOCK_BYTES - file.size - shift);
            bytes_text(&file, parts[format][1]);
            cases_check_bytes("", &file, parts[format][2], "");
        }
}

/* A source that never ends. Reading must stop of itself, having taken little. */
typedef struct {
    const char *head;
    Bytes body;
    size_t at, given;
} Endless;

static ssize_t read_endless(void *context, void *buffer, size_t size, Error *error) {
    Endless *endless = context;
    size_t head = strlen(endless->head);
    if (endless->given > 2 * (size_t)LIMIT_ROW_BYTES)
        return error_set(error, ERROR_STORAGE, "The reader took too much.") - 1;
    const char *from = head ? endless->head : endless->body.data + endless->at;
    size_t left = head ? head : endless->body.size - endless->at;
    size = size < left ? size : left;
    memcpy(buffer, from, size);
    if (head)
        endless->head += size;
    else
        endless->at = (endless->at + size) % endless->body.size;
    endless->given += size;
    return (ssize_t)size;
}

static Error read_until_refused(const char *head, const char *repeated, bool gzipped,
                                const ReadOptions *options, Job *job) {
    Endless endless = {.head = head};
    cases_repeat(&endless.body, repeated, (1 << 20) / strlen(repeated));
    if (gzipped)
        cases_gzip(&endless.body);
    Content content;
    Error error;
    assert_false(read_content(&(Source){read_endless, &endless}, options, &content, job, &error));
    bytes_clear(&endless.body);
    return error;
}

static void input_past_a_limit_is_refused_early(void **state) {
    (void)state;
    static const char *const cases[][3] = {
        {"", "[", "nested"},
        {"", "{\"a\":", "nested"},
        {"<gpx>", "<a>", "nested"},
        {"[\"", "NaN\\\"", "longer"},
        {"[[", "1", "longer"},
        {"{", "\"a\":1,", "fields"},
        {"<gpx a='", "x", "longer"},
        {"<gpx><!--", "x", "longer"},
        {"<gpx><trk><name>", "x", "longer"},
        {"id,x,y\n", "x", "longer"},
        {"id,x,y\n\"", "a,1,2\n", "never closed"},
        {"", "1,", "columns"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        Error error =
            read_until_refused(cases[i][0], cases[i][1], false, &(ReadOptions){0}, &(Job){0});
        assert_that(error.kind == ERROR_TOO_LARGE && strstr(error.message, cases[i][2]), "%s%s: %s",
                    cases[i][0], cases[i][1], error.message);
    }
    Error bomb =
        read_until_refused("", "1.000000000000000,2\n", true, &(ReadOptions){0}, &(Job){0});
    assert_that(bomb.kind == ERROR_TOO_LARGE && strstr(bomb.message, "expands"), "%s",
                bomb.message);
    Error junk = read_until_refused("", "\1", true, &(ReadOptions){0}, &(Job){0});
    assert_that(junk.kind == ERROR_TOO_LARGE, "%s", junk.message);
    Error large =
        read_until_refused("", "1,2\n", true, &(ReadOptions){.max_bytes = 1 << 20}, &(Job){0});
    assert_that(large.kind == ERROR_TOO_LARGE && strstr(large.message, "1 MB"), "%s",
                large.message);

    Bytes file = cases_text("id,x,y\n");
    cases_repeat(&file, "a", LIMIT_ID_BYTES + 1);
    bytes_text(&file, ",1,2\n");
    cases_check_bytes("", &file, "413 longer", "");
    bytes_text(&file, "t");
    for (int i = 0; i < 20000; i++)
        bytes_format(&file, ",a%d", i);
    bytes_text(&file, "\n0");
    cases_repeat(&file, ",1", 20000);
    cases_repeat(&file, "\n1,1,1", 5000);
    cases_check_bytes("layout=columns", &file, "413 leave out", "");
    bytes_text(&file, "<gpx>");
    for (int i = 0; i < 40000; i++)
        bytes_format(&file, "<a%02000d/>", i);
    cases_check_bytes("", &file, "413 different names", "");
}

static bool cancel_third(void *polls) {
    return ++*(int *)polls == 3;
}

static void note_progress(void *context, const char *stage, double fraction) {
    assert_string_equal(stage, "read");
    assert_true(fraction >= *(double *)context && fraction <= 1);
    *(double *)context = fraction;
}

static void a_read_reports_progress_and_can_be_cancelled(void **state) {
    (void)state;
    int polls = 0;
    Job job = {.cancelled = cancel_third, .context = &polls};
    assert_int_equal(read_until_refused("", "1,2\n", false, &(ReadOptions){0}, &job).kind,
                     ERROR_CANCELLED);
    assert_int_equal(polls, 3);

    double fraction = 0;
    Content content;
    Error error;
    job = (Job){.progress = note_progress, .context = &fraction};
    assert_ok(read_bytes(TABLE, strlen(TABLE), &(ReadOptions){0}, &content, &job, &error), error);
    assert_true(fraction == 1 && job.stage_count == 1);
    assert_string_equal(job.stages[0].name, "read");
    content_clear(&content);
}

int test_streams(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(legacy_text_and_other_files),
        cmocka_unit_test(wide_encodings_with_and_without_a_mark),
        cmocka_unit_test(gzip_is_read_whole_or_not_at_all),
        cmocka_unit_test(the_end_of_a_block_changes_nothing),
        cmocka_unit_test(input_past_a_limit_is_refused_early),
        cmocka_unit_test(a_read_reports_progress_and_can_be_cancelled),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
