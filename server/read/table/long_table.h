/* A table with a row for each point. */
#ifndef SERVER_READ_TABLE_LONG_TABLE_H
#define SERVER_READ_TABLE_LONG_TABLE_H

#include "server/read/table/table.h"

/* A row for each point. Unlike the others, it also takes empty rows. */
bool long_table_start(Table *table);
bool long_table_add(Table *table, const Row *row);

/* The same, for a row whose point and time have been read. */
bool long_table_add_point(Table *table, const Row *row, Point point, double time);

#endif
