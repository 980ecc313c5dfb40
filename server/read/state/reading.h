/* The state of one read, which every format's reader shares. */
#ifndef SERVER_READ_STATE_READING_H
#define SERVER_READ_STATE_READING_H

#include "server/read/state/builder.h"
#include "server/read/state/settings.h"
#include "server/read/stream/input.h"

/* A step of more than this many usual ones is nearer to two of them: a sample is missing. */
#define STEP_SLACK 1.5

typedef enum {
    DEGREES_NO,
    DEGREES_IF_THEY_FIT,
    DEGREES_YES, /* the file calls them longitude and latitude */
} Degrees;

typedef enum { ORDER_OF_FILE, ORDER_BY_X, ORDER_BY_TIME } Order;

/* What a reader found out about the points that it gave to the builder. */
typedef struct {
    Degrees degrees;
    Order order;
    bool x_is_time;      /* in Unix seconds */
    bool times_are_unix; /* the builder's */
    bool is_series;      /* by its layout, whichever way x runs */
    bool x_is_counted;   /* from 0 along each line, for want of a column */
    bool lists_lines;    /* each row, feature or track is a whole line */
    /* Line 0 is no line of the file: it lists every x, and the others break where they miss one.
     * So the empty cells of a wide table take no memory. */
    bool has_x_list;
    double longest_step; /* in time: a longer one breaks all but slower series. 0 for no limit */
    /* Where the dates have two readings, the upload stands only if both give the same lines. */
    Timeline dates;
} Traits;

/* How the tables among a dataset's batches are read. A few rows cannot show what a whole file did.
 */
typedef struct {
    ReadOptions options;
    bool counts_times;   /* so no time is taken for a date in digits, or a spreadsheet's day */
    char separator;      /* of the first file, or 0 for records */
    DecimalMark decimal; /* which goes with that separator only */
    int unit_rows;       /* under the header */
} TableRules;

/* Under those rules, how the table is written is judged from this many rows. */
enum { TABLE_RULES_ROWS = 200 };

typedef struct {
    const ReadOptions *options;
    /* Its points join others, so a missing value is kept as a break with its x and its time. */
    bool is_batch;
    const TableRules *table_rules; /* or NULL */
    ReadSettings settings;
    Input input;
    Builder builder;
    Traits traits;
    Report report;
    ReadProgress progress;
    uint64_t unpacked; /* the bytes that a reader holds in place of `input` */
    uint64_t reserved; /* through options->reserve */
    bool is_empty;     /* the read failed only for want of points */
    Error *error;
} Reading;

/* Fails if the user gave one of `names`, a list of options that do not apply to `what`. */
bool reading_forbid(Reading *reading, const char *names, const char *what);

/* Once the file turns out to be a table, of text or of records, puts `table_rules` in force. */
bool reading_start_table(Reading *reading);

/* Then, with the table's separator or 0 for records, their decimal mark. */
void reading_use_separator(Reading *reading, char separator);

/* Fails with ERROR_UNREADABLE, for a file that is sound but has no points. A batch may have none.
 */
bool reading_refuse_empty(Reading *reading, const char *message);

/* Adds a point to a line that keeps the order of the file, or a break if it lacks a value. */
static inline bool reading_add_timed(Reading *reading, uint32_t line, Point point, double time) {
    if (isnan(point.x) || isnan(point.y)) {
        reading->report.skipped[SKIP_MISSING_VALUE]++;
        if (!reading->is_batch)
            return builder_break(&reading->builder, line, reading->error);
        point.y = NAN;
    }
    return (isnan(time) || builder_start_times(&reading->builder, reading->error)) &&
           builder_add(&reading->builder, line, point.x, point.y, time, reading->error);
}

static inline bool reading_add_point(Reading *reading, uint32_t line, Point point) {
    return reading_add_timed(reading, line, point, NAN);
}

#endif
