/* Plans for tables with a line in each row or in each column. */
#ifndef SERVER_READ_TABLE_PLAN_WIDE_H
#define SERVER_READ_TABLE_PLAN_WIDE_H

#include "server/read/table/table.h"

/* Whether the column is free, and holds numbers that measure something. */
bool plan_is_measure(const Table *table, int column);

/* Whether the headers of the numbers are places on the x axis, so that each row is a line. */
bool plan_headers_are_axis(const Table *table);

bool plan_rows(Table *table);
/* The plan's x is chosen already. */
bool plan_columns(Table *table);

#endif
