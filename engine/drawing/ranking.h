/* The lines in order of their score: rank(l_i) in Eq. 6. */
#ifndef ENGINE_DRAWING_RANKING_H
#define ENGINE_DRAWING_RANKING_H

#include "engine/base/sort.h"

/* Immutable once filled. Rank 0 is the strongest inlier. */
typedef struct {
    uint64_t serial; /* from serial_next */
    uint32_t count;
    uint32_t ranked; /* ranks from here up to `count` only hold the lines that are left out */
    uint32_t *rank;  /* by line */
    uint32_t *line;  /* by rank */
    /* The next two are NULL in a ranking that is only an order. */
    double *outlierness; /* by line; NaN for one that came after the ranking was made */
    uint32_t *neighbors; /* by line; an estimate beyond about a thousand lines */
} Ranking;

/* Zeroed arrays for the caller to fill. NULL when out of memory. */
Ranking *ranking_create(uint32_t count);

/* Fills `rank` and `line` in the order of rising scores, with NaN lowest. `lines` has each line in
 * the lower half of an item, in the order that ties keep, and is spoilt. */
void ranking_sort(Ranking *ranking, const double *scores, SortList *lines);

/* Only an order: that of rising scores, with NaN lowest, and the earlier line higher in a tie. NULL
 * when out of memory. */
Ranking *ranking_of_scores(const double *scores, uint32_t count);

/* Only an order: that of `whole`, with the lines left out whose byte in `shown` is 0. NULL when out
 * of memory. */
Ranking *ranking_restrict(const Ranking *whole, const uint8_t *shown);

/* The memory of one that is only an order, and the most that making it takes. */
enum { RANKING_ORDER_BYTES_PER_LINE = 8, RANKING_SORT_BYTES_PER_LINE = 24 };

void ranking_destroy(Ranking *ranking);

#endif
