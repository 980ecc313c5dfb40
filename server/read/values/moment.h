/* Dates and times of day, in Unix seconds on the proleptic Gregorian calendar. */
#ifndef SERVER_READ_VALUES_MOMENT_H
#define SERVER_READ_VALUES_MOMENT_H

#include "server/read/base/cell.h"

enum { SECONDS_PER_DAY = 86400 };

typedef struct {
    /* They differ only for a date such as 01/02/2024, and one is NaN for 31/01/2024. */
    double day_first, month_first;
    bool year_last;  /* the order of day and month is the writer's choice */
    bool short_year; /* of two digits, taken to lie in 1969 to 2068 */
    bool has_date, has_clock;
    bool has_offset; /* from UTC, other than zero */
} Moment;

/* ISO 8601 dates, weeks, months and times; dates with slashes, points or names of months; quarters;
 * times of day. A time with no zone is in UTC. */
bool moment_parse(Cell cell, Moment *moment);

/* The start of that day, or NaN if there is no such day. */
double moment_of_date(int year, int month, int day);

/* Digits alone, as in 202401, 20240131 or 20240131235959, from 1700 to 2199. Otherwise NaN. */
double moment_of_digits(Cell cell);

/* The same time of day with the day and the month exchanged, where there is such a date. */
double moment_swap(double seconds);

/* 1 to 12 for the name of a month or its abbreviation, otherwise 0. */
int moment_month(Cell cell);

#endif
