#include "engine/drawing/ranking.h"

#include "engine/base/serial.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static Ranking *create_order(uint32_t count) {
    Ranking *ranking = calloc(1, sizeof *ranking);
    if (!ranking)
        return NULL;
    *ranking = (Ranking){.serial = serial_next(),
                         .count = count,
                         .ranked = count,
                         .rank = calloc((size_t)count + 1, sizeof *ranking->rank),
                         .line = calloc((size_t)count + 1, sizeof *ranking->line)};
    if (ranking->rank && ranking->line)
        return ranking;
    ranking_destroy(ranking);
    return NULL;
}

Ranking *ranking_create(uint32_t count) {
    Ranking *ranking = create_order(count);
    if (!ranking)
        return NULL;
    ranking->outlierness = calloc((size_t)count + 1, sizeof *ranking->outlierness);
    ranking->neighbors = calloc((size_t)count + 1, sizeof *ranking->neighbors);
    if (ranking->outlierness && ranking->neighbors)
        return ranking;
    ranking_destroy(ranking);
    return NULL;
}

/* A number that rises with the score. */
static uint64_t order_of(double score) {
    uint64_t bits;
    score += 0.0; /* the sum turns -0 into 0 */
    memcpy(&bits, &score, sizeof bits);
    return isnan(score) ? 0 : bits >> 63 ? ~bits : bits | UINT64_C(1) << 63;
}

/* The sort is stable, so it takes the lower half of each score and then the upper. */
void ranking_sort(Ranking *ranking, const double *scores, SortList *lines) {
    for (int shift = 0; shift < 64; shift += 32) {
        for (uint32_t i = 0; i < ranking->count; i++) {
            uint32_t line = (uint32_t)lines->items[i];
            lines->items[i] = order_of(scores[line]) >> shift << 32 | line;
        }
        sort_list_sort(lines, 32, UINT32_MAX);
    }
    for (uint32_t rank = 0; rank < ranking->count; rank++) {
        ranking->line[rank] = (uint32_t)lines->items[rank];
        ranking->rank[ranking->line[rank]] = rank;
    }
}

Ranking *ranking_of_scores(const double *scores, uint32_t count) {
    SortList list = {0};
    Ranking *ranking = sort_list_reserve(&list, (size_t)count + 1) ? create_order(count) : NULL;
    if (ranking) {
        for (uint32_t line = count; line-- > 0;)
            list.items[list.count++] = line;
        ranking_sort(ranking, scores, &list);
    }
    sort_list_clear(&list);
    return ranking;
}

Ranking *ranking_restrict(const Ranking *whole, const uint8_t *shown) {
    Ranking *ranking = create_order(whole->count);
    if (!ranking)
        return NULL;
    uint32_t kept = 0, left_out = whole->count;
    for (uint32_t rank = 0; rank < whole->count; rank++) {
        uint32_t line = whole->line[rank];
        ranking->rank[line] = rank < whole->ranked && shown[line] ? kept++ : --left_out;
        ranking->line[ranking->rank[line]] = line;
    }
    ranking->ranked = kept;
    return ranking;
}

void ranking_destroy(Ranking *ranking) {
    if (!ranking)
        return;
    free(ranking->rank);
    free(ranking->line);
    free(ranking->outlierness);
    free(ranking->neighbors);
    free(ranking);
}
