/* What the parts of the planner offer each other. */
#ifndef SERVER_READ_TABLE_PLANNING_H
#define SERVER_READ_TABLE_PLANNING_H

#include "server/read/table/table.h"

/* Whether the plan has a use for the column already, other than as the group. */
bool plan_uses(const Plan *plan, int column);

/* Fails with the problem, which names its remedy, and a list of the columns. */
bool plan_refuse(const Table *table, const char *problem);

/* Whether the column is free, and holds numbers that measure something. */
bool plan_is_measure(const Table *table, int column);

/* Whether the headers of the numbers are places on the x axis, so that each row is a line. */
bool plan_headers_are_axis(const Table *table);

bool plan_rows(Table *table);
/* The plan's x is chosen already. */
bool plan_columns(Table *table);
/* Any table with an x on each row. `time` is the column that the user named, or NO_COLUMN. */
bool plan_points(Table *table, int time);

#endif
