/* The bins on which lines are compared (section 3.2), and how far a line's influence reaches. */
#ifndef ENGINE_OUTLIERNESS_GRID_H
#define ENGINE_OUTLIERNESS_GRID_H

#include "engine/base/error.h"
#include "engine/geometry/view.h"

#include <math.h>

enum { RANKING_DEFAULT_RADIUS = 5, RANKING_MAX_RADIUS = 32, RANKING_MAX_GRID = 4096 };

typedef struct {
    View view;  /* the ranking window and grid */
    int radius; /* of influence, in pixels: 1 to RANKING_MAX_RADIUS */
} RankingGrid;

/* Fails with ERROR_PARAMETER unless the grid is within the limits above. */
bool ranking_check_grid(const RankingGrid *grid, Error *error);

/* The influence field L_h = exp(-d^2 / 2h^2), with h = 0.4 R, for a squared distance d^2 of at most
 * R^2 from the line. */
static inline double influence_at(int squared, int radius) {
    double bandwidth = 0.4 * radius;
    return exp(-squared / (2 * bandwidth * bandwidth));
}

#endif
