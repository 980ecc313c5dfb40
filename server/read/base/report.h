/* Tells the user what a read did: each choice, what was left out, and what looked odd.
 * It starts zeroed. A failed allocation is remembered until report_write. */
#ifndef SERVER_READ_BASE_REPORT_H
#define SERVER_READ_BASE_REPORT_H

#include "server/read/base/cell.h"
#include "server/read/base/options.h"

#include <jansson.h>

typedef enum {
    SKIP_MISSING_VALUE,
    SKIP_MISSING_TIME,
    SKIP_MISSING_ID,
    SKIP_OFF_GLOBE,
    SKIP_NOT_POSITIVE,
    SKIP_EMPTY_LINE,
    SKIP_NOT_A_LINE,
    SKIP_TITLE_ROW,
    SKIP_UNIT_ROW,
    SKIP_COMMENT_ROW,
    SKIP_REPEATED_HEADER,
    SKIP_TOTAL_ROW,
    SKIP_REASONS,
} SkipReason;

typedef struct {
    json_t *choices, *columns, *options, *warnings, *attributes;
    uint64_t skipped[SKIP_REASONS];
    bool failed;
} Report;

void report_choice(Report *report, const char *name, const char *value);
void report_flag(Report *report, const char *name, bool value);
/* Records which column or property serves as `role`. */
void report_column(Report *report, const char *role, Cell name);
void report_column_number(Report *report, const char *role, int number);
/* Records those that the user gave, by which later batches are read too. */
void report_options(Report *report, const ReadOptions *options);
/* Takes the reference to `description`. */
void report_attribute(Report *report, json_t *description);
void report_warn(Report *report, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* The JSON text for Summary.report, from malloc, or NULL when any allocation failed. */
char *report_write(Report *report);
void report_clear(Report *report);

/* The counts of what was skipped, by reason. NULL when out of memory. */
json_t *report_skipped(const Report *report);

/* The text of a whole report, as report_write gives it. */
char *report_text(const json_t *root);

#endif
