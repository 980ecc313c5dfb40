/* The short cut for usual rows must change nothing. The linker lets these tests turn it off. */
#include "server/read/table/usual_rows.h"
#include "server/base/array.h"
#include "server/read/base/limits.h"
#include "server/store/layout.h"
#include "tests/read/cases.h"

#include <stdio.h>

static bool is_off;
static uint64_t rows_taken;

__typeof__(usual_rows_read) __real_usual_rows_read, __wrap_usual_rows_read;

bool __wrap_usual_rows_read(Table *table, Splitter *splitter, Cell *text, const char *end) {
    uint64_t before = table->rows;
    bool ok = is_off || __real_usual_rows_read(table, splitter, text, end);
    rows_taken += table->rows - before;
    return ok;
}

/* In `row`, I stands for an id, N for a number, W for a whole one, T for a time, C for a count of
 * the rows and G for a group. */
typedef struct {
    const char *query, *header, *row;
} Form;

static const Form FORMS[] = {
    {"", "id,lon,lat\n", "I,N,N\n"},
    {"", "id;note;y;x\r\n", "I; n ;N;N\r\n"},
    {"", "lat\tlon\tid\n", "N\tN\tI\n"},
    {"", "id,date,value\n", "I,T,N\n"},
    {"group=g&keep=all", "t,id,g,x,y,z\n", "C,I,G,N,N,W\n"},
    {"id=id,g&x=x&y=y", "id,g,x,y\n", "I,G,N,N\n"},
    {"id=none&x=x&y=y", "note,x,y\n", "G,N,N\n"},
    {"", "id,x,y\n", "I,W,W\n"},
    {"id=id&x=none&y=y", "id,y\n", "I,N\n"},
};

static size_t pick(uint64_t *seed, size_t count) {
    return (size_t)(support_random(seed) * (double)count);
}

#define PICK(seed, list) ((list)[pick(seed, ARRAY_COUNT(list))])

/* A row of the form, some of whose cells are odd at this `rate`. */
static void write_row(Bytes *file, const char *form, int row, int line, double rate,
                      uint64_t *seed) {
    static const char *const ids[] = {"",  " v1 ", "\"v1\"", "#v1",         "#",          "Total",
                                      "v", "v10",  "\u00e9", "sum of them", "v1\xc2\xa0", "v\"1"};
    static const char *const numbers[] = {"",      "NA",
                                          "-0",    "5.",
                                          ".5",    "1e1",
                                          "+2",    " 3 ",
                                          "\"4\"", "1e999",
                                          "-1E-2", "12.345678901234567",
                                          "007",   "0.00000000000000000000000001"};
    for (const char *c = form; *c; c++) {
        bool is_odd = support_random(seed) < rate;
        if (*c == 'I' && is_odd)
            bytes_text(file, PICK(seed, ids));
        else if (*c == 'I')
            bytes_format(file, "%.*s%d", 1 + line % 20, "vessel-of-many-letters", line);
        else if ((*c == 'N' || *c == 'W') && is_odd)
            bytes_text(file, PICK(seed, numbers));
        else if (*c == 'N' || *c == 'W')
            bytes_format(file, "%d%s", (int)pick(seed, 160) - 80,
                         *c == 'W' ? ""
                         : row % 2 ? ".37"
                                   : ".1");
        else if (*c == 'T' && !is_odd)
            bytes_format(file, "%d-01-%02d", 1900 + row / 28, 1 + row % 28);
        else if (*c == 'C' && !is_odd)
            bytes_format(file, "%d", row);
        else if (*c == 'G')
            bytes_text(file, is_odd ? PICK(seed, ids) : "g");
        else if (*c != 'T' && *c != 'C')
            bytes_append(file, c, 1);
    }
}

/* Usual rows start with the first block after the preview. */
static Bytes write_table(const Form *form, uint64_t seed) {
    static const char *const between[] = {"\n", "# a, remark\n", "remark\n", "\r", "v1\n"};
    Bytes file = cases_text(form->header);
    int row = 0, line = 0;
    for (size_t end = SIZE_MAX; file.size < end; row++) {
        double rate = row < PREVIEW_ROWS ? 0 : 0.02;
        if (row == PREVIEW_ROWS)
            end = (file.size / INPUT_BLOCK_BYTES + 1) * INPUT_BLOCK_BYTES + 40000;
        if (support_random(&seed) < rate)
            bytes_text(&file, pick(&seed, 6) ? PICK(&seed, between) : form->header);
        /* Lines interleave only at the very end, since they are collected otherwise from then on.
         */
        line = file.size + 9000 > end ? (int)pick(&seed, 3) : line + (pick(&seed, 12) == 0);
        write_row(&file, form->row, row, line, rate, &seed);
    }
    return file;
}

/* The version and the report, or the refusal. */
static Bytes outcome_of(const Form *form, const Bytes *file) {
    char query[64], version[STORE_VERSION_SIZE];
    snprintf(query, sizeof query, "%s", form->query);
    ReadOptions options = rules_parse_options(query);
    Content content;
    Error error;
    if (!read_bytes(file->data, file->size, &options, &content, &(Job){0}, &error))
        return cases_text(error.message);
    assert_ok(layout_version(&content, version, &error), error);
    Bytes outcome = {0};
    bytes_format(&outcome, "read as %s %s", version, content.summary.report);
    content_clear(&content);
    return outcome;
}

static void compare(const Form *form, const Bytes *file, const char *words) {
    is_off = true;
    Bytes expected = outcome_of(form, file);
    is_off = false;
    rows_taken = 0;
    Bytes got = outcome_of(form, file);
    assert_string_equal(got.data, expected.data);
    assert_that(strstr(got.data, words) && rows_taken > 500, "%s%d usual rows: %s", form->header,
                (int)rows_taken, got.data);
    bytes_clear(&expected);
    bytes_clear(&got);
}

static void odd_rows_among_them_are_read_as_ever(void **state) {
    (void)state;
    for (size_t i = 0; i < ARRAY_COUNT(FORMS); i++) {
        Bytes file = write_table(&FORMS[i], i);
        file.size -= i % 3; /* so that some are cut short */
        compare(&FORMS[i], &file, "read as");
        bytes_clear(&file);
    }
}

static void refusals_name_the_same_row(void **state) {
    (void)state;
    static const struct {
        int form;
        const char *rows, *words;
    } faults[] = {{0, "v,1,2\nv,1,2x\n", "is not a number"},
                  {0, "v,1,2\nv,1,2,3\n", "has 4 cells"},
                  {3, "v,2024-13-01,2\n", "is not a time"}};
    for (size_t i = 0; i < ARRAY_COUNT(faults); i++) {
        const Form *form = &FORMS[faults[i].form];
        Bytes file = write_table(form, i);
        cases_repeat(&file, faults[i].rows, 3);
        compare(form, &file, faults[i].words);
        bytes_clear(&file);
    }
}

int test_usual_rows(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(odd_rows_among_them_are_read_as_ever),
        cmocka_unit_test(refusals_name_the_same_row),
    };
    return cmocka_run_group_tests_name("usual rows", tests, NULL, NULL);
}
