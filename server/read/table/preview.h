/* The first rows of a table, kept until its layout is known, and what they show of each column. */
#ifndef SERVER_READ_TABLE_PREVIEW_H
#define SERVER_READ_TABLE_PREVIEW_H

#include "engine/base/error.h"
#include "server/base/bytes.h"
#include "server/read/table/meaning.h"
#include "server/read/table/row.h"
#include "server/read/values/value_type.h"

/* A list of rows that owns their text. It starts zeroed. */
typedef struct {
    Row *rows; /* their cells can be read only after preview_close */
    size_t count, row_capacity;
    Cell *cells;
    size_t cell_count, cell_capacity;
    uint32_t widest; /* the most cells in a row */
    Bytes text;
} Preview;

bool preview_add(Preview *preview, const Row *row, Error *error);
bool preview_is_full(const Preview *preview);
/* No row can be added afterwards. */
void preview_close(Preview *preview);
void preview_clear(Preview *preview);

typedef struct {
    Cell name; /* empty where the table gives none */
    Meaning meaning;
    ValueType type;       /* of most of its values; TYPE_MISSING if it has none */
    uint32_t filled;      /* cells that are not missing */
    uint32_t written;     /* cells that are not empty: as an id, NA is a text like any other */
    bool constant;        /* all that are not missing are the same */
    bool fractional;      /* some number is not whole */
    bool any_clock;       /* some date has a time of day */
    bool any_angle;       /* some number has a hemisphere, or a sign for degrees */
    bool months;          /* all name a month */
    uint32_t digit_dates; /* numbers such as 20240131 */
    uint32_t point_votes, comma_votes; /* numbers that show the decimal mark */
    double least, most;                /* of its numbers */
    int direction; /* 1 or -1 if its numbers only rise or only fall, and else 0 */
} Column;

/* Fills all of `column` from these rows, but for its name and meaning, which are set already. */
void preview_profile(const Row *rows, size_t count, int index, Column *column);

/* Whether a row holds values, or text, in the columns that mostly hold values. */
typedef struct {
    uint32_t values, texts;
} Fit;

Fit preview_fit(const Row *row, const Column *columns, uint32_t width);

#endif
