/* The lines that run along one line, by the mean of sim(line, m) and sim(m, line). */
#ifndef ENGINE_OUTLIERNESS_SIMILAR_H
#define ENGINE_OUTLIERNESS_SIMILAR_H

#include "engine/geometry/scene.h"
#include "engine/outlierness/grid.h"

typedef struct {
    double similarity;
    uint32_t line;
} SimilarLine;

typedef struct {
    uint32_t total; /* the lines with a similarity above 0 */
    uint32_t count;
    SimilarLine *matches; /* the most similar first, and in input order among equals */
} SimilarLines;

/* Finds the best `limit` of the lines whose byte in `listed` is not 0. Whether or not it fails, the
 * caller frees `found->matches`. */
bool similar_find(const Scene *scene, const RankingGrid *grid, uint32_t line, const uint8_t *listed,
                  size_t limit, SimilarLines *found, Job *job, Error *error);

/* About the most memory that it takes, `listed` included, but for the lines' pixels and the
 * matches. */
size_t similar_bytes(const RankingGrid *grid, uint32_t line_count, size_t run_count, int slots);

#endif
