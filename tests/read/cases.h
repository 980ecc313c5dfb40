/* Tests of the readers as rows: a file, its options, and what must come of it. */
#ifndef TESTS_READ_CASES_H
#define TESTS_READ_CASES_H

#include "tests/read/rules.h"
#include "tests/support/support.h"

/* `result` is the kind and then the lines, as in "series a: 0,1 1,2 | 3,4; b(group): 0,5", where a
 * bar divides parts and the kind "time" is a series over Unix seconds. Or it is the status of a
 * refusal and words of its message, as in "422 dayfirst". `said` are words of the report. */
typedef struct {
    const char *query, *file, *result, *said;
} Case;

#define CHECK_CASES(...)                                                                           \
    do {                                                                                           \
        static const Case cases[] = {__VA_ARGS__};                                                 \
        cases_check(cases, sizeof cases / sizeof *cases);                                          \
    } while (0)

/* The same, with all that is kept of each line, as in "plane a{type='tug' size=3 built=@0 flag=?}:
 * 0,1@10 1,2@?". A time follows an @, and ? is missing. */
#define CHECK_KEPT(...)                                                                            \
    do {                                                                                           \
        static const Case cases[] = {__VA_ARGS__};                                                 \
        cases_check_kept(cases, sizeof cases / sizeof *cases);                                     \
    } while (0)

/* Prints every row that fails, and then fails the test. A file is also read a byte at a time. */
void cases_check(const Case *cases, size_t count);
void cases_check_kept(const Case *cases, size_t count);

/* The same for one file, which may hold any bytes. It is cleared. */
void cases_check_bytes(const char *query, Bytes *file, const char *result, const char *said);

/* Reads a file that must be read, and checks the rules. The caller clears the result. */
Content cases_read(const char *query, const Bytes *file);

/* These replace the file. */
void cases_gzip(Bytes *file);
void cases_encode(Bytes *file, const char *encoding);

Bytes cases_text(const char *text);
void cases_repeat(Bytes *file, const char *text, size_t times);

/* Each source file of the program has a group of tests. */
int test_values(void);
int test_tables(void);
int test_usual_rows(void);
int test_columns(void);
int test_formats(void);
int test_attributes(void);
int test_times(void);
int test_transforms(void);
int test_lines(void);
int test_losses(void);
int test_streams(void);
int test_remote_write(void);
int test_round_trips(void);
int test_real_files(void);

#endif
