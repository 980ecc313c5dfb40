/* A table with a line in each column or in each row. */
#ifndef SERVER_READ_TABLE_WIDE_TABLE_H
#define SERVER_READ_TABLE_WIDE_TABLE_H

#include "server/read/table/table.h"

/* A line for each column. */
bool wide_columns_start(Table *table);
bool wide_columns_add(Table *table, const Row *row);

/* A line for each row, over its cells. */
bool wide_rows_start(Table *table);
bool wide_rows_add(Table *table, const Row *row);

#endif
