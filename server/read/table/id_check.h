/* Refuses a table whose later rows show that the preview led to the wrong id. */
#ifndef SERVER_READ_TABLE_ID_CHECK_H
#define SERVER_READ_TABLE_ID_CHECK_H

#include "server/read/table/table.h"

bool id_check_start(Table *table);

bool id_check_examine(Table *table, const Row *row, uint32_t line, double key);

/* `key` is the row's time, or else its x. */
static inline bool id_check_row(Table *table, const Row *row, uint32_t line, double key) {
    return (!table->id_check.suspect_count && !table->id_check.row_ids.slots) ||
           id_check_examine(table, row, line, key);
}

#endif
