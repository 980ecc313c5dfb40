/* The yardstick: outlierness from all pairs, written straight from the definition. It has its own
 * rasteriser, and shares only the projection and the thread pool with the engine. */
#ifndef TESTS_RANKING_LITERAL_H
#define TESTS_RANKING_LITERAL_H

#include "engine/outlierness/outlierness.h"

typedef struct {
    double outlierness;
    uint32_t neighbors, pixels;
} Literal;

/* Scores `subjects` (NULL for the first `count` lines) against all lines. The caller frees the
 * result, which is in the order of `subjects`. Aborts when out of memory. */
Literal *literal_scores(const Lines *lines, const RankingGrid *grid, const uint32_t *subjects,
                        size_t count, Pool *pool);

/* sim(l, m). */
double literal_sim(const Lines *lines, const RankingGrid *grid, uint32_t l, uint32_t m);

#endif
