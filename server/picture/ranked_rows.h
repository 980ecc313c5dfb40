/* A ranking as a list: the row of each line, and the page that parameters ask for. */
#ifndef SERVER_PICTURE_RANKED_ROWS_H
#define SERVER_PICTURE_RANKED_ROWS_H

#include "server/picture/ranked.h"

typedef struct {
    const char *id;
    uint32_t rank, neighbors, points;
    double position, outlierness;
    int cluster; /* from 1, or 0 without clusters */
} RankedRow;

RankedRow ranked_row(const Ranked *ranked, uint32_t line);

/* How many lines `offset` and `limit` leave. `usual` is the limit where none is given. */
uint32_t ranked_page_size(const Ranked *ranked, uint32_t usual);

/* The line at `index` of that page, in the order asked for. */
uint32_t ranked_page_line(const Ranked *ranked, uint32_t index);

#endif
