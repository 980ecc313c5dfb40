/* Delimited text has no mark at its end, so only the shape of its last row can show that the rest
 * is missing. */
#ifndef SERVER_READ_TABLE_CUT_SHORT_H
#define SERVER_READ_TABLE_CUT_SHORT_H

#include "server/read/table/table.h"

/* Warns if `last`, which no line ending follows, looks like the start of one of the table's rows.
 */
void cut_short_check(const Table *table, const Row *last);

#endif
