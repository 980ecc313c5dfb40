/* Chooses the columns that tell a table's lines apart, by how they group the preview's rows. */
#ifndef SERVER_READ_TABLE_GROUPING_H
#define SERVER_READ_TABLE_GROUPING_H

#include "server/read/table/table.h"

typedef enum {
    EVIDENCE_NONE,
    EVIDENCE_WEAK, /* it would do no harm as the id of a long table */
    EVIDENCE_STRONG,
} Evidence;

/* For a row per point. Sets the plan's id and row_id, from the columns that it does not use. */
bool grouping_choose_id(Table *table, Evidence *evidence);

/* For a line per row. With `any`, columns that are not named like an id will do. */
bool grouping_choose_label(Table *table, bool any);

/* The number of different cells in a column of the preview. */
bool grouping_count(const Table *table, int column, size_t *distinct);

#endif
