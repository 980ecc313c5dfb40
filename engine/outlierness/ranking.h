/* Line outlierness (the paper's section 3.2), and the similarity behind it. */
#ifndef ENGINE_OUTLIERNESS_RANKING_H
#define ENGINE_OUTLIERNESS_RANKING_H

#include "engine/scene.h"

/* Raise it whenever the same lines would get other scores: stored rankings are keyed by it. */
enum { RANKING_METHOD_VERSION = 1 };

enum { RANKING_DEFAULT_RADIUS = 5, RANKING_MAX_RADIUS = 32, RANKING_MAX_GRID = 4096 };

typedef struct {
    View view;  /* the ranking window and grid */
    int radius; /* of influence, in pixels: 1 to RANKING_MAX_RADIUS */
} RankingGrid;

/* Immutable once filled. Rank 0 is the strongest inlier. */
typedef struct {
    uint64_t serial; /* from job_serial */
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

/* Fails with ERROR_PARAMETER unless the grid is within the limits above. */
bool ranking_check_grid(const RankingGrid *grid, Error *error);

/* The result does not depend on the number of threads or on the processor. */
Ranking *ranking_compute(const Scene *scene, const RankingGrid *grid, Job *job, Error *error);

/* Leaves out the lines with no pixel on the grid that it was computed for. They have no neighbours,
 * so they score 1, and in a small window they would crowd out the outliers that are there. */
bool ranking_leave_out_absent(Ranking *ranking, const Scene *scene, const RankingGrid *grid,
                              Error *error);

/* Fills `similarity`, by line, with the mean of sim(line, m) and sim(m, line). */
bool ranking_similarity(const Scene *scene, const RankingGrid *grid, uint32_t line,
                        double *similarity, Job *job, Error *error);

#endif
