/* The state of a table that is being read, which its planner and its layouts share. */
#ifndef SERVER_READ_TABLE_TABLE_H
#define SERVER_READ_TABLE_TABLE_H

#include "server/read/state/reading.h"
#include "server/read/table/plan.h"

enum { MOST_SUSPECTS = 8 };

/* The id was chosen from a preview. This is what later rows are checked against. */
typedef struct {
    NameTable row_ids; /* those in the preview: none may come again */
    /* Columns of one text, which would have been the id had the preview reached a second. */
    int suspects[MOST_SUSPECTS], suspect_count;
    Cell texts[MOST_SUSPECTS];
    uint32_t line;
    double key, step; /* the last row's time or x, and its last change along a line */
} IdCheck;

/* Set `reading`, and `separator` or `keys`, and zero the rest. */
typedef struct {
    Reading *reading;
    char separator;
    const NameTable *keys; /* the names of the records' fields so far */

    Preview preview, key_copies;
    Row header;        /* no cells if there is none */
    size_t first_data; /* in the preview */
    Row *data;         /* the preview's rows of data */
    size_t data_count;
    Column *columns;
    uint32_t width;
    uint32_t full_row; /* a row with fewer cells is short */
    bool planned;
    Plan plan;
    NumberFormat decimal;
    IdCheck id_check;
    struct {
        int index;       /* in the table */
        uint32_t column; /* among the builder's attributes */
    } * kept;
    uint32_t kept_count, kept_width; /* the second is how many columns were looked at */

    Preview held;    /* a row of totals, until it is known whether it is the last */
    bool has_totals; /* so an id such as TOTAL is no sign of one */
    uint64_t rows, short_rows, given_cells, absent_cells;
    Bytes id;
    uint32_t line; /* in a long table without ids, the line in hand */
    bool line_is_open;
    double *axis; /* for each value column, its x */
    bool *broken; /* for each value column, whether its last cell was missing */
} Table;

#endif
