/* Refuses a table whose later rows show that the preview led to the wrong id. */
#ifndef SERVER_READ_TABLE_WATCH_H
#define SERVER_READ_TABLE_WATCH_H

#include "server/read/table/table.h"

bool watch_start(Table *table);

bool watch_check(Table *table, const Row *row, uint32_t line, double key);

/* `key` is the row's time, or else its x. */
static inline bool watch_row(Table *table, const Row *row, uint32_t line, double key) {
    return (!table->watch.suspect_count && !table->watch.row_ids.slots) ||
           watch_check(table, row, line, key);
}

#endif
