/* One row of a table, or one JSON record. */
#ifndef SERVER_READ_TABLE_ROW_H
#define SERVER_READ_TABLE_ROW_H

#include "server/read/base/cell.h"

enum { NO_COLUMN = -1 };

typedef struct {
    const Cell *cells;
    uint32_t count;
    uint64_t number; /* in the file, from 1 */
} Row;

/* Empty past the end of a short row, and for NO_COLUMN. */
static inline Cell row_cell(const Row *row, int column) {
    return (uint32_t)column < row->count ? row->cells[column] : CELL_EMPTY;
}

/* The number of cells up to the last that is not empty. */
static inline uint32_t row_extent(const Row *row) {
    uint32_t extent = row->count;
    while (extent && row->cells[extent - 1].size == 0)
        extent--;
    return extent;
}

#endif
