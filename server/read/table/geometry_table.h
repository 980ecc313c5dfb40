/* A table with a whole line in each row. */
#ifndef SERVER_READ_TABLE_GEOMETRY_TABLE_H
#define SERVER_READ_TABLE_GEOMETRY_TABLE_H

#include "server/read/table/table.h"

/* A line for each row, in one cell or from an origin to a destination. */
bool geometry_table_start(Table *table);
bool geometry_table_add(Table *table, const Row *row);

#endif
