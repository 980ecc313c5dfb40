/* The working state of column_weight.h: the rows that one line takes in each of a window's columns,
 * and the shares of the lines before it.
 *
 * Most lines take one stretch of rows in a column, and the kernels keep that for a vector of
 * columns at a time. The functions here are for the rest: further stretches, and very long
 * segments. */
#ifndef ENGINE_DENSITY_COLUMNS_H
#define ENGINE_DENSITY_COLUMNS_H

#include "engine/density/sums.h"
#include "engine/geometry/segments.h"

enum {
    COLUMN_ROOM = (MAX_SIDE + MAX_LANES - 1) / MAX_LANES * MAX_LANES,
    NO_ROW = 1 << 30, /* an empty column has this top, and minus this as its bottom */
    /* Shares are whole numbers out of WHOLE_SHARE, so their sums are exact. That keeps five digits
     * for a column of up to SHARE_MOST_PIXELS. */
    WHOLE_SHARE = 1 << 30,
    SHARE_MOST_PIXELS = 1 << 14,
};

/* Segments of up to PIECE_PIXELS in units, with ax <= bx. Their y counts from `row`, so that it
 * fits however far they lie above or below the window. */
typedef struct {
    _Alignas(64) int32_t ax[SEGMENTS_ROOM];
    int32_t ay[SEGMENTS_ROOM], bx[SEGMENTS_ROOM], by[SEGMENTS_ROOM];
    int32_t row[SEGMENTS_ROOM], line[SEGMENTS_ROOM];
    int count;
} ColumnSegments;

/* The rows from `top` up to `bottom`. Doubles, as they may lie very far outside. */
typedef struct {
    double top, bottom;
    size_t next; /* the column's next stretch counted from 1, or 0 */
} Stretch;

typedef struct {
    ColumnSegments pending;
    _Alignas(64) int32_t top[COLUMN_ROOM];
    int32_t bottom[COLUMN_ROOM];
    int32_t line;
    int first, last; /* of the columns that the line may have rows in */

    Stretch *stretches; /* the line's others, with as much room again for sorting */
    size_t count, capacity;
    size_t latest[COLUMN_ROOM]; /* by column, as Stretch.next */
    bool failed;

    const Window *window;
    float *plane; /* takes the shares of the columns past SHARE_MOST_PIXELS */
    int stride;
    /* How the sum of the other shares changes from the row above: a row more than the window. */
    int64_t changes[];
} Columns;

/* Moves a column's `top` and `bottom` to its other stretches, and leaves it empty. */
void columns_set_aside(Columns *columns, int column);

/* Adds any run of the current line, one segment at a time. The short ones become pending. */
void columns_add_run(Columns *columns, uint64_t entry, const WindowRun *run);

/* Adds the line's shares in the columns that have other stretches, and leaves those empty. */
void columns_share_scattered(Columns *columns);

#endif
