/* Refuses a table whose later rows show that the preview led to the wrong id. */
#ifndef SERVER_READ_TABLE_ID_CHECK_H
#define SERVER_READ_TABLE_ID_CHECK_H

#include "server/read/table/table.h"

bool id_check_start(Table *table);

bool id_check_examine(Table *table, const Row *row, uint32_t line, double key);

static inline bool id_check_is_needed(const IdCheck *id_check) {
    return id_check->suspect_count || id_check->row_ids.slots;
}

/* `key` is the row's time, or else its x. */
static inline bool id_check_row(Table *table, const Row *row, uint32_t line, double key) {
    return !id_check_is_needed(&table->id_check) || id_check_examine(table, row, line, key);
}

#endif
