/* The lines in order of their score: rank(l_i) in Eq. 6. */
#ifndef ENGINE_DRAWING_RANKING_H
#define ENGINE_DRAWING_RANKING_H

#include <stdint.h>

/* Immutable once filled. Rank 0 is the strongest inlier. */
typedef struct {
    uint64_t serial; /* from serial_next */
    uint32_t count;
    uint32_t ranked;     /* ranks from here up to `count` only hold the lines that are left out */
    uint32_t *rank;      /* by line */
    uint32_t *line;      /* by rank */
    double *outlierness; /* by line */
    uint32_t *neighbors; /* by line; an estimate beyond about a thousand lines */
} Ranking;

/* Zeroed arrays for the caller to fill. NULL when out of memory. */
Ranking *ranking_create(uint32_t count);
void ranking_destroy(Ranking *ranking);

#endif
