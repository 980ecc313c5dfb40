/* outlierness(l) = 1 - (sum of sim(l, m) over the other lines) / |N(l)|. Few lines are compared
 * pair by pair. For more, the sum and the count are each found in near-linear time. */
#include "engine/outlierness/ranking.h"

#include "engine/outlierness/influence.h"
#include "engine/outlierness/neighbors.h"
#include "engine/outlierness/similarity.h"
#include "engine/pixels.h"

#include <stdlib.h>

/* Pixels read and written by comparing all pairs: some tens of milliseconds. */
static const double MOST_EXACT_STEPS = 1 << 26;

Ranking *ranking_create(uint32_t count) {
    Ranking *ranking = calloc(1, sizeof *ranking);
    if (!ranking)
        return NULL;
    size_t size = count ? count : 1;
    *ranking = (Ranking){.serial = job_serial(),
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

/* `ranking->line` lists the `count` lines that have pixels. */
static bool estimate(const RankingGrid *grid, Paths *paths, Influence *influence, size_t count,
                     Ranking *ranking, Job *job, Error *error) {
    uint32_t *lines = ranking->line;
    if (!paths_sort(paths, lines, count, error))
        return false;
    Neighbors *neighbors =
        neighbors_begin(paths, grid, lines, count, ranking->neighbors, job, error);
    bool ok = neighbors &&
              influence_sum(influence, lines, count, ranking->outlierness, neighbors_meet,
                            neighbors, error) &&
              neighbors_finish(neighbors, error);
    neighbors_destroy(neighbors);
    return ok;
}

/* Fills `neighbors`, and `outlierness` with the sums of similarities. */
static bool compare(const Scene *scene, const RankingGrid *grid, Paths *paths, Ranking *ranking,
                    Job *job, Error *error) {
    Influence *influence = influence_create(paths, grid, ranking->count, job, error);
    if (!influence)
        return false;
    const Outline *outlines = paths_outlines(paths);
    uint32_t *lines = ranking->line, count = 0; /* those with pixels */
    double pixels = 0, disc = (2 * grid->radius + 1) * (2 * grid->radius + 1);
    for (uint32_t line = 0; line < ranking->count; line++)
        if (outlines[line].count) {
            lines[count++] = line;
            pixels += outlines[line].count;
        }
    bool ok = pixels * (count + disc) <= MOST_EXACT_STEPS
                  ? similarity_sum_pairs(scene, grid, lines, count, ranking->outlierness,
                                         ranking->neighbors, job, error)
                  : estimate(grid, paths, influence, count, ranking, job, error);
    influence_destroy(influence);
    return ok;
}

typedef struct {
    double score;
    uint32_t pixels, line;
} Entry;

static int compare_entries(const void *first, const void *second) {
    const Entry *a = first, *b = second;
    if (a->score != b->score)
        return a->score < b->score ? -1 : 1;
    if (a->pixels != b->pixels)
        return a->pixels < b->pixels ? -1 : 1;
    return (a->line > b->line) - (a->line < b->line);
}

static bool score_and_sort(Ranking *ranking, const Outline *outlines, Error *error) {
    Entry *entries = malloc(((size_t)ranking->count + 1) * sizeof *entries);
    if (!entries)
        return error_memory(error);
    for (uint32_t line = 0; line < ranking->count; line++) {
        double sum = ranking->outlierness[line];
        /* Cells can miss a neighbour at the very edge of the band, which the sum does not. */
        if (sum > 0 && !ranking->neighbors[line])
            ranking->neighbors[line] = 1;
        ranking->outlierness[line] = sum > 0 ? fmax(0, 1 - sum / ranking->neighbors[line]) : 1;
        entries[line] = (Entry){ranking->outlierness[line], outlines[line].count, line};
    }
    qsort(entries, ranking->count, sizeof *entries, compare_entries);
    for (uint32_t rank = 0; rank < ranking->count; rank++) {
        ranking->line[rank] = entries[rank].line;
        ranking->rank[entries[rank].line] = rank;
    }
    free(entries);
    return true;
}

Ranking *ranking_compute(const Scene *scene, const RankingGrid *grid, Job *job, Error *error) {
    if (!ranking_check_grid(grid, error))
        return NULL;
    Ranking *ranking = ranking_create(scene_line_count(scene));
    if (!ranking) {
        error_memory(error);
        return NULL;
    }
    Paths *paths = paths_create(scene, &grid->view, true, job, error);
    bool ok = paths && compare(scene, grid, paths, ranking, job, error) &&
              score_and_sort(ranking, paths_outlines(paths), error);
    paths_destroy(paths);
    if (ok)
        return ranking;
    ranking_destroy(ranking);
    return NULL;
}

static void reverse_ranks(Ranking *ranking, uint32_t first, uint32_t end) {
    for (; first + 1 < end; first++, end--) {
        uint32_t line = ranking->line[first];
        ranking->line[first] = ranking->line[end - 1];
        ranking->line[end - 1] = line;
    }
}

/* Fewer pixels come first among equal scores, so the absent lines open the run of those at 1. */
bool ranking_leave_out_absent(Ranking *ranking, const Scene *scene, const RankingGrid *grid,
                              Error *error) {
    uint32_t first = ranking->count;
    while (first > 0 && ranking->outlierness[ranking->line[first - 1]] == 1)
        first--;
    if (first == ranking->count)
        return true;
    Tracer *tracer = tracer_create(scene, &grid->view);
    bool traced = tracer != NULL;
    uint32_t end = first;
    for (uint32_t present = ranking->count; traced && end < present;) {
        uint32_t middle = end + (present - end) / 2;
        Pixels pixels = {0};
        traced = tracer_trace(tracer, ranking->line[middle], &pixels);
        if (pixels.count)
            present = middle;
        else
            end = middle + 1;
    }
    tracer_destroy(tracer);
    if (!traced)
        return error_memory(error);
    /* Two reversals move them to the end, and keep the order of the rest. */
    ranking->ranked = ranking->count - (end - first);
    reverse_ranks(ranking, first, ranking->count);
    reverse_ranks(ranking, first, ranking->ranked);
    for (uint32_t rank = first; rank < ranking->count; rank++)
        ranking->rank[ranking->line[rank]] = rank;
    return true;
}
