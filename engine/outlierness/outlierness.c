#include "engine/outlierness/outlierness.h"

#include "engine/base/minmax.h"
#include "engine/geometry/pixels.h"
#include "engine/outlierness/coverage.h"
#include "engine/outlierness/influence.h"
#include "engine/outlierness/neighbors.h"
#include "engine/outlierness/similarity.h"

/* Pixels read and written by comparing all pairs: some tens of milliseconds. */
static const double MOST_EXACT_STEPS = 1 << 26;

/* `ranking->line` lists the `count` lines that have pixels. */
static bool estimate(const RankingGrid *grid, PixelCache *cache, Influence *influence, size_t count,
                     Ranking *ranking, Job *job, Error *error) {
    uint32_t *lines = ranking->line;
    if (!pixel_cache_sort(cache, lines, count, error))
        return false;
    Neighbors *neighbors =
        neighbors_begin(cache, grid, lines, count, ranking->neighbors, job, error);
    bool ok = neighbors &&
              influence_sum(influence, lines, count, ranking->outlierness, neighbors_meet,
                            neighbors, error) &&
              neighbors_finish(neighbors, error);
    neighbors_destroy(neighbors);
    return ok;
}

/* Fills `neighbors`, and `outlierness` with the sums of similarities. */
static bool compare(const Scene *scene, const RankingGrid *grid, PixelCache *cache,
                    Ranking *ranking, Job *job, Error *error) {
    Influence *influence = influence_create(scene, cache, grid, job, error);
    if (!influence)
        return false;
    const PixelSummary *summaries = pixel_cache_summaries(cache);
    uint32_t *lines = ranking->line, count = 0; /* those with pixels */
    double pixels = 0, disc = (2 * grid->radius + 1) * (2 * grid->radius + 1);
    for (uint32_t line = 0; line < ranking->count; line++)
        if (summaries[line].count) {
            lines[count++] = line;
            pixels += summaries[line].count;
        }
    bool ok = pixels * (count + disc) <= MOST_EXACT_STEPS
                  ? similarity_sum_pairs(scene, grid, lines, count, ranking->outlierness,
                                         ranking->neighbors, job, error)
                  : estimate(grid, cache, influence, count, ranking, job, error);
    influence_destroy(influence);
    return ok;
}

static void score(Ranking *ranking) {
    for (uint32_t line = 0; line < ranking->count; line++) {
        double sum = ranking->outlierness[line];
        /* Cells can miss a neighbour at the very edge of the band, which the sum does not. */
        if (sum > 0 && !ranking->neighbors[line])
            ranking->neighbors[line] = 1;
        /* Eq. 5 */
        ranking->outlierness[line] = sum > 0 ? fmax(0, 1 - sum / ranking->neighbors[line]) : 1;
    }
}

/* By score, then by pixels, then in input order. */
static bool sort(Ranking *ranking, const PixelSummary *summaries, Error *error) {
    SortList list = {0};
    if (!sort_list_reserve(&list, (size_t)ranking->count + 1)) {
        sort_list_clear(&list);
        return error_memory(error);
    }
    uint32_t most_pixels = 0;
    for (uint32_t line = 0; line < ranking->count; line++) {
        list.items[list.count++] = (uint64_t)summaries[line].count << 32 | line;
        most_pixels = max(most_pixels, summaries[line].count);
    }
    sort_list_sort(&list, 32, most_pixels);
    ranking_sort(ranking, ranking->outlierness, &list);
    sort_list_clear(&list);
    return true;
}

Ranking *outlierness_rank(const Scene *scene, const RankingGrid *grid, Job *job, Error *error) {
    if (!ranking_check_grid(grid, error))
        return NULL;
    Ranking *ranking = ranking_create(scene_line_count(scene));
    if (!ranking) {
        error_memory(error);
        return NULL;
    }
    PixelCache *cache = pixel_cache_create(scene, &grid->view, true, job, error);
    bool ok = cache && compare(scene, grid, cache, ranking, job, error);
    if (ok)
        score(ranking);
    ok = ok && sort(ranking, pixel_cache_summaries(cache), error);
    pixel_cache_destroy(cache);
    if (ok)
        return ranking;
    ranking_destroy(ranking);
    return NULL;
}

size_t outlierness_bytes(uint32_t line_count, const RankingGrid *grid, int slots) {
    /* The ranking's 20, the neighbours' six lists of 4, and a SortList. */
    enum { LINE_BYTES = 20 + 24 + 2 * sizeof(uint64_t) };
    return pixel_cache_bytes(line_count, &grid->view, true, slots) +
           influence_bytes(grid, line_count, slots) +
           max(coverage_bytes(grid), similarity_bytes(grid, slots)) +
           (size_t)line_count * LINE_BYTES;
}

static void reverse_ranks(Ranking *ranking, uint32_t first, uint32_t end) {
    for (; first + 1 < end; first++, end--) {
        uint32_t line = ranking->line[first];
        ranking->line[first] = ranking->line[end - 1];
        ranking->line[end - 1] = line;
    }
}

/* Fewer pixels come first among equal scores, so the absent lines open the run of those at 1. */
bool outlierness_leave_out_absent(Ranking *ranking, const Scene *scene, const RankingGrid *grid,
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
