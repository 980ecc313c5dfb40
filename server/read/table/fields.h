/* Reads the cells of a planned table. A cell that cannot be read refuses the upload, with a
 * message that names its row and column. Missing values come back as NaN. */
#ifndef SERVER_READ_TABLE_FIELDS_H
#define SERVER_READ_TABLE_FIELDS_H

#include "server/read/table/table.h"

typedef struct {
    char text[72];
} Label;

/* The column's name in quotes, or its number. */
Label fields_label(const Table *table, int column);

/* Fails with "Row 7, column "y": "abc" " followed by `complaint`. */
bool fields_refuse(const Table *table, const Row *row, int column, const char *complaint);
bool fields_refuse_number(const Table *table, const Row *row, int column, ValueStatus status);

static inline bool fields_number(Table *table, const Row *row, int column, double *value) {
    ValueStatus status =
        number_read(&table->decimal, row_cell(row, column), table->plan.degrees, value);
    return status <= VALUE_MISSING || fields_refuse_number(table, row, column, status);
}

/* The row's time, for the point that the builder gets next. */
bool fields_time(Table *table, const Row *row, double *seconds);

/* The row's id, which is valid until the next call. It is empty if its cells are. */
bool fields_id(Table *table, const Row *row, Cell *id);

/* Names the open line after the row. */
bool fields_close_line(Table *table, const Row *row);

#endif
