/* Chooses a table's plan from the options, the names of its columns and a preview of values. */
#ifndef SERVER_READ_TABLE_PLANNER_H
#define SERVER_READ_TABLE_PLANNER_H

#include "server/read/table/table.h"

/* Fills the table's plan and decimal mark, and reports them. */
bool planner_choose(Table *table);

#endif
