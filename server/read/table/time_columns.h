/* Where a table keeps its times: in one column, as a date and a time of day, or in parts. */
#ifndef SERVER_READ_TABLE_TIME_COLUMNS_H
#define SERVER_READ_TABLE_TIME_COLUMNS_H

#include "server/read/table/preview.h"
#include "server/read/values/timeline.h"

enum { DATE_PARTS = ROLE_SECOND - ROLE_YEAR + 1 };

typedef enum { CLOCK_WRITTEN, CLOCK_HOURS, CLOCK_HHMM, CLOCK_HHMMSS } ClockForm;

typedef struct {
    int column; /* or NO_COLUMN */
    int clock;  /* a time of day to add to it, or NO_COLUMN */
    ClockForm clock_form;
    bool in_parts; /* then `column` is the year */
    int parts[DATE_PARTS];
    Timeline timeline;
} TimeColumns;

/* How surely the column is the time of each row. 0 where it is none. */
int time_columns_score(const Column *column);

/* Reads times from the column at `index`, with whichever other columns complete them. */
TimeColumns time_columns_at(const Column *columns, uint32_t width, int index, DateOrder order);

bool time_columns_include(const TimeColumns *times, int column);

/* As timeline_read. On a fault, `culprit` is the column that holds it. */
ValueStatus time_columns_read(TimeColumns *times, NumberFormat *decimal, const Row *row,
                              size_t index, double *seconds, int *culprit);

#endif
