/* Turns rows into lines. Delimited text and JSON records both come through here.
 *
 * The first rows are held back as a preview, from which the header and the plan are chosen. Then
 * they, and the rows that follow, go to the plan's layout. */
#ifndef SERVER_READ_TABLE_TABLE_READER_H
#define SERVER_READ_TABLE_TABLE_READER_H

#include "server/read/table/table.h"

bool table_add_row(Table *table, const Row *row);
/* Whether a row of text that is neither empty nor a header is also no comment and no total. */
bool table_is_data(const Table *table, const Row *row);
/* Counts the cells that a row gives and those that it leaves out, against their limit. */
bool table_count_cells(Table *table, size_t given, size_t absent);
bool table_finish(Table *table);
void table_clear(Table *table);

#endif
