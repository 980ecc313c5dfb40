#include "engine/outlierness/grid.h"

bool ranking_check_grid(const RankingGrid *grid, Error *error) {
    if (grid->radius < 1 || grid->radius > RANKING_MAX_RADIUS)
        return error_set(error, ERROR_PARAMETER, "radius must be from 1 to %d pixels.",
                         RANKING_MAX_RADIUS);
    if (!view_is_valid(&grid->view) || grid->view.width > RANKING_MAX_GRID ||
        grid->view.height > RANKING_MAX_GRID)
        return error_set(error, ERROR_PARAMETER,
                         "grid must be from 1 to %d pixels a side, over a box that has an area.",
                         RANKING_MAX_GRID);
    return true;
}
