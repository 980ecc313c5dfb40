/* How a table's columns make lines. */
#ifndef SERVER_READ_TABLE_PLAN_H
#define SERVER_READ_TABLE_PLAN_H

#include "server/read/state/settings.h"
#include "server/read/table/time_columns.h"

enum { MOST_ID_COLUMNS = 4 };

/* Columns are indices, or NO_COLUMN. */
typedef struct {
    Layout layout;
    int id[MOST_ID_COLUMNS], id_count; /* the id is their cells, joined */
    int group;
    int x, y; /* without an x, points are counted from 0. One column for both holds points */
    bool x_from_times; /* x is read through `times` */
    bool degrees;
    bool latitude_first; /* in a cell that holds a pair */
    TimeColumns times;
    int geometry;
    int end_x, end_y; /* where each row is a line from (x, y) to here */
    int *values;      /* the columns that a wide table draws; from malloc */
    uint32_t value_count;
    bool headers_are_x;
    /* It is named like an id, but differs on every row of the preview, and so was passed over. */
    int row_id;
} Plan;

/* Whether the plan has a use for the column already, other than as the group. */
bool plan_uses(const Plan *plan, int column);

#endif
