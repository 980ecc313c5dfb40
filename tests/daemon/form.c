/* Multipart forms, arriving in pieces of every size. */
#include "server/http/form.h"
#include "tests/daemon/rig.h"

#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#define TYPE "multipart/form-data; boundary=XyZ"
#define FIELD(name) "--XyZ\r\nContent-Disposition: form-data; name=\"" name "\"\r\n\r\n"
#define FILE_PART                                                                                  \
    "--XyZ\r\ncontent-disposition: form-data; name=\"a\"; filename=\"b;c.csv\"\r\n"                \
    "Content-Type: text/csv\r\n\r\n"
#define END "--XyZ--\r\n"

typedef struct {
    const char *data;
    size_t size, piece;
} Pieces;

static ssize_t read_piece(void *context, void *buffer, size_t size, Error *error) {
    (void)error;
    Pieces *pieces = context;
    size = MIN(size, MIN(pieces->size, pieces->piece));
    memcpy(buffer, pieces->data, size);
    pieces->data += size;
    pieces->size -= size;
    return (ssize_t)size;
}

static bool is_x(const char *name) {
    return strcmp(name, "x") == 0;
}

/* The caller clears `file`. */
static bool unwrap(const char *type, Pieces pieces, Bytes *file, Error *error) {
    Form *form = support_alloc(1, sizeof *form);
    Source source = form_open(form, (Source){read_piece, &pieces}, type, is_x);
    char buffer[777];
    ssize_t size;
    *file = (Bytes){0};
    while ((size = source.read(source.context, buffer, sizeof buffer, error)) > 0)
        bytes_append(file, buffer, (size_t)size);
    bytes_text(file, "");
    free(form);
    assert_true(size < 0 || pieces.size == 0);
    return size == 0;
}

static void the_file_comes_out_as_it_went_in(void **state) {
    (void)state;
    static const char *const cases[][3] = {
        {TYPE, FILE_PART "a,b\r\n\r\n" END, "a,b\r\n"},
        {TYPE, FILE_PART "\r\n--XyZ--", ""},
        {TYPE "; charset=utf-8", FILE_PART "a\r\n--Xy\r\n--XyZ--\r\nepilogue", "a\r\n--Xy"},
        {"Multipart/Form-Data;a=\"boundary=b\";BOUNDARY=\"XyZ\"", FILE_PART "a\r\n" END, "a"},
        {TYPE, "preamble\r\n" FIELD("note") "hi\r\n" FILE_PART "a\r\n" FIELD("go") "\r\n" END, "a"},
        {TYPE, FIELD("file") "a\r\n" END, "a"},
        {TYPE, "--XyZ \r\n\r\nno headers\r\n" FILE_PART "a\r\n" END, "a"},
        {TYPE, "id,x,y\n1,2,3\n", "id,x,y\n1,2,3\n"},
        {TYPE, "", ""},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        assert_true(form_is_multipart(cases[i][0]));
        for (size_t piece = 1; piece < 300; piece += 1 + piece / 8) {
            Bytes file;
            Error error;
            Pieces pieces = {cases[i][1], strlen(cases[i][1]), piece};
            assert_ok(unwrap(cases[i][0], pieces, &file, &error), error);
            assert_string_equal(file.data, cases[i][2]);
            bytes_clear(&file);
        }
    }
    assert_false(form_is_multipart("application/x-www-form-urlencoded; boundary=a"));
    assert_false(form_is_multipart("multipart/form-data"));
}

static void near_boundaries_survive_across_buffers(void **state) {
    (void)state;
    uint64_t seed = 1;
    Bytes content = {0}, body = {0}, file;
    while (content.size < (size_t)3 * FORM_BUFFER_SIZE)
        bytes_append(&content, "\r\n--Xy", 1 + (size_t)(support_random(&seed) * 7));
    bytes_text(&body, FILE_PART);
    bytes_append(&body, content.data, content.size);
    bytes_text(&body, "\r\n" END);
    for (size_t piece = 5; piece < body.size * 3; piece *= 7) {
        for (int raw = 0; raw < 2; raw++) {
            Error error;
            const Bytes *sent = raw ? &content : &body;
            if (raw && piece < 100)
                continue;
            assert_ok(unwrap(TYPE, (Pieces){sent->data, sent->size, piece}, &file, &error), error);
            assert_int_equal(file.size, content.size);
            assert_memory_equal(file.data, content.data, content.size);
            bytes_clear(&file);
        }
    }
    bytes_clear(&content);
    bytes_clear(&body);
}

static void expect_refusal(const char *body, size_t size, ErrorKind kind, const char *words) {
    Bytes file;
    Error error;
    assert_that(!unwrap(TYPE, (Pieces){body, size, 100}, &file, &error), "took %.*s", (int)size,
                body);
    assert_that(error.kind == kind && strstr(error.message, words), "%s", error.message);
    bytes_clear(&file);
}

static void a_form_cut_anywhere_is_refused(void **state) {
    (void)state;
    static const char body[] = FILE_PART "a,b\r\n" FIELD("note") "hi\r\n--XyZ--";
    for (size_t size = strlen("--XyZ"); size < strlen(body); size++)
        expect_refusal(body, size, ERROR_UNREADABLE, "cut short");
}

static void doubtful_forms_are_refused(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {FIELD("note") "hi\r\n" END, "no file"},
        {FILE_PART "a\r\n" FILE_PART "b\r\n" END, "more than one file"},
        {FILE_PART "a\r\n--XyZZY\r\n\r\nb\r\n" END, "inside a part"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        expect_refusal(cases[i][0], strlen(cases[i][0]), ERROR_UNREADABLE, cases[i][1]);
    static const char option[] = FILE_PART "a\r\n" FIELD("x") "lon\r\n" END;
    expect_refusal(option, strlen(option), ERROR_PARAMETER, "?x=");

    Bytes body = {0};
    for (int i = 0; i < 101; i++)
        bytes_text(&body, FIELD("note") "\r\n");
    expect_refusal(body.data, body.size, ERROR_TOO_LARGE, "100 parts");
    body.size = 0;
    bytes_format(&body, "--XyZ\r\nA: %100000d", 1);
    expect_refusal(body.data, body.size, ERROR_TOO_LARGE, "bytes of headers");
    bytes_clear(&body);
}

int run_form_tests(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_file_comes_out_as_it_went_in),
        cmocka_unit_test(near_boundaries_survive_across_buffers),
        cmocka_unit_test(a_form_cut_anywhere_is_refused),
        cmocka_unit_test(doubtful_forms_are_refused),
    };
    return cmocka_run_group_tests_name("forms", tests, NULL, NULL);
}
