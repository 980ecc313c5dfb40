/* Reads a column of times. Only the whole column shows whether its dates are day-first, and in what
 * unit its numbers count, so times are provisional until timeline_finish corrects them. */
#ifndef SERVER_READ_VALUES_TIMELINE_H
#define SERVER_READ_VALUES_TIMELINE_H

#include "engine/base/error.h"
#include "server/read/base/report.h"
#include "server/read/values/number.h"

typedef enum {
    TIME_WRITTEN, /* whatever moment_parse takes */
    TIME_COUNTED, /* a number: Unix time, or steps from any start */
    TIME_DIGITS,  /* 20240131 */
    TIME_SERIAL,  /* a spreadsheet's count of days */
    TIME_MONTH,   /* Jan to Dec, as 1 to 12 */
} TimeForm;

typedef enum { DATES_UNKNOWN, DATES_DAY_FIRST, DATES_MONTH_FIRST } DateOrder;

/* Set the first three, and zero the rest. */
typedef struct {
    TimeForm form;
    DateOrder order;
    double per_second; /* counts in a second, or 0 to judge by their size */

    size_t provisional; /* the times before this index were taken as day-first on trust */
    bool two_readings;  /* one of those would be another day, if it were month-first */
    bool irregular;     /* moment_swap would not give the other reading of one of them */
    bool any_year_last, any_short_year, any_date, any_bare_clock;
    char example[32]; /* a date with two readings */

    size_t merged; /* times that differ from the one before by less than a double can hold */
    double last;   /* the last time that was written with many digits, and those digits */
    uint64_t last_digits;
} Timeline;

/* Reads the time that the caller will keep at `index`. */
ValueStatus timeline_read(Timeline *timeline, NumberFormat *decimal, Cell cell, size_t index,
                          double *seconds);

/* Corrects the times in place, and reports how they were read. With `drawn` they are positions on
 * an axis, and otherwise they only put points in order. `is_unix` tells whether they came out as
 * Unix seconds. */
bool timeline_finish(Timeline *timeline, double *times, size_t count, bool drawn, bool *is_unix,
                     Report *report, Error *error);

/* Whether the column ended with no sign of which of its two readings is meant. */
static inline bool timeline_is_undecided(const Timeline *timeline) {
    return timeline->order == DATES_UNKNOWN && timeline->two_readings;
}

/* Refuses the upload for that reason, and returns false. */
bool timeline_refuse(const Timeline *timeline, Error *error);

/* The unit of a Unix time of this size: 1 for seconds, 1000 for milliseconds, and so on. */
double timeline_counts_in_second(double size);

/* Whether a count of seconds has the size of a Unix time. */
bool timeline_is_unix(double seconds);

#endif
