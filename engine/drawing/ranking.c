#include "engine/drawing/ranking.h"

#include "engine/base/serial.h"

#include <stdlib.h>

Ranking *ranking_create(uint32_t count) {
    Ranking *ranking = calloc(1, sizeof *ranking);
    if (!ranking)
        return NULL;
    size_t size = count ? count : 1;
    *ranking = (Ranking){.serial = serial_next(),
                         .count = count,
                         .ranked = count,
                         .rank = calloc(size, sizeof *ranking->rank),
                         .line = calloc(size, sizeof *ranking->line),
                         .outlierness = calloc(size, sizeof *ranking->outlierness),
                         .neighbors = calloc(size, sizeof *ranking->neighbors)};
    if (ranking->rank && ranking->line && ranking->outlierness && ranking->neighbors)
        return ranking;
    ranking_destroy(ranking);
    return NULL;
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
