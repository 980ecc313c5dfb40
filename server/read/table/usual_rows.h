/* A short cut through the delimited text of a long table, which is what large files are.
 *
 * A usual row has a cell for each column, no quotes, and plain numbers for x and y. It is split
 * and read in one pass, with the result that splitter_next and table_add_row would have had. Any
 * other row is left to them. */
#ifndef SERVER_READ_TABLE_USUAL_ROWS_H
#define SERVER_READ_TABLE_USUAL_ROWS_H

#include "server/read/table/split.h"
#include "server/read/table/table.h"

/* How far into `text` usual rows may reach: to a line ending close to its end, or to its start if
 * the table has none, as before it is planned. */
const char *usual_rows_end(const Table *table, const Splitter *splitter, Cell text);

/* Takes any usual rows off the start of `text`, as far as that `end`. The splitter counts them,
 * and its row is no longer valid. */
bool usual_rows_read(Table *table, Splitter *splitter, Cell *text, const char *end);

#endif
