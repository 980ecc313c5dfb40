/* Splits delimited text into rows. A row with a quoted field goes through libcsv. Any other is
 * cut in place, which saves copying every byte. */
#ifndef SERVER_READ_TABLE_SPLIT_H
#define SERVER_READ_TABLE_SPLIT_H

#include "engine/base/error.h"
#include "server/base/bytes.h"
#include "server/read/table/row.h"

#include <csv.h>

typedef struct {
    Row row;        /* valid until the next call, and while the text stays */
    char separator; /* a space stands for any run of spaces and tabs */
    bool stops[256];
    Cell *cells;
    size_t capacity;
    struct csv_parser parser;
    Bytes unquoted;
    bool row_ended, failed;
    Error *error;
} Splitter;

typedef enum {
    SPLIT_ROW,
    SPLIT_MORE, /* the text ends within the row: call again with more of it */
    SPLIT_FAILED,
} SplitStatus;

void splitter_init(Splitter *splitter, char separator, Error *error);

/* Takes the first row off `text`, which is not empty. `last` says that no more text follows.
 * Cells are trimmed, except inside quotes. */
SplitStatus splitter_next(Splitter *splitter, Cell *text, bool last);

/* Trims the text from `start` to `end` into a cell. False if that starts with a quote. */
static inline bool splitter_plain_cell(const char *start, const char *end, Cell *cell) {
    *cell = (Cell){start, (uint32_t)(end - start)};
    /* As signed bytes, all that may need trimming are at most a space. */
    if (start == end || ((signed char)*start > '"' && (signed char)end[-1] > ' '))
        return true;
    *cell = cell_trim(*cell);
    return cell->size == 0 || cell->text[0] != '"';
}

void splitter_clear(Splitter *splitter);

#endif
