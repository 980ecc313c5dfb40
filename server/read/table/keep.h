/* The columns of a table that are kept as attributes of its lines. */
#ifndef SERVER_READ_TABLE_KEEP_H
#define SERVER_READ_TABLE_KEEP_H

#include "server/read/table/table.h"

/* Chooses them, once the table has its plan. */
bool keep_choose(Table *table);

/* Gives a line the row's group and attributes. */
bool keep_row(Table *table, const Row *row, uint32_t line);

#endif
