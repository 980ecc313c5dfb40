/* The page of a list of lines that parameters ask for. */
#ifndef SERVER_LISTS_PAGE_H
#define SERVER_LISTS_PAGE_H

#include "server/picture/ranked.h"

/* It must not be copied or moved while open. */
typedef struct {
    Ranked ranked;
    const Ranking *outlierness; /* NULL unless it was asked for */
    uint32_t total, flagged;    /* of all the lines that the list has */
    uint32_t count, *lines;     /* on the page, in the order asked for */
} Page;

/* As ranked_open, and with the paper's scores too if `with_outlierness`. It leaves the page empty.
 */
bool page_open(Page *page, const Dataset *dataset, const Params *params, bool with_outlierness,
               Job *job, Error *error);

/* Lists the lines. `usual` is the limit where none is given. */
bool page_fill(Page *page, uint32_t usual, Error *error);
void page_close(Page *page);

/* A byte for each line, from malloc: whether `q` and `only` leave it. NULL when out of memory. */
uint8_t *page_find_listed(const Ranked *ranked);

/* A line's rank on the scale of mu. */
double page_position(const Page *page, uint32_t line);

#endif
