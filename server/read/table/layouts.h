/* Each layout's way from a row of data to the builder. */
#ifndef SERVER_READ_TABLE_LAYOUTS_H
#define SERVER_READ_TABLE_LAYOUTS_H

#include "server/read/table/fields.h"

/* A row for each point. Unlike the others, it also takes empty rows. */
bool long_table_start(Table *table);
bool long_table_add(Table *table, const Row *row);

/* A line for each column. */
bool wide_columns_start(Table *table);
bool wide_columns_add(Table *table, const Row *row);

/* A line for each row, over its cells. */
bool wide_rows_start(Table *table);
bool wide_rows_add(Table *table, const Row *row);

/* A line for each row, in one cell or from an origin to a destination. */
bool geometry_table_start(Table *table);
bool geometry_table_add(Table *table, const Row *row);

#endif
