/* Plans for tables whose rows are points: finds x, y, the time and the id, and so whether the table
 * is long or has a line in each column. */
#ifndef SERVER_READ_TABLE_PLAN_POINTS_H
#define SERVER_READ_TABLE_PLAN_POINTS_H

#include "server/read/table/table.h"

/* Any table with an x on each row. `time` is the column that the user named, or NO_COLUMN. */
bool plan_points(Table *table, int time);

#endif
