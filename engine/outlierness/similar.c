/* The exact similarity is costly, as the other line's influence must be stamped. So every line gets
 * a cheap upper bound first. They are then compared from the highest bound down, until no bound is
 * left that reaches the last place of the list. */
#include "engine/outlierness/similar.h"

#include "engine/base/minmax.h"
#include "engine/base/sort.h"
#include "engine/outlierness/similarity.h"
#include "engine/outlierness/vicinity.h"

#include <stdlib.h>

enum {
    BOUNDS_PER_TASK = 256,
    LEAST_ROUND = 64, /* lines compared between two looks at the list */
    /* A bound is kept as a whole number of steps, so that it can be sorted by radix. */
    STEPS = 1 << 20,
};

static const char STAGE[] = "similarity";

typedef struct {
    Probe *probe;
    const uint8_t *listed;
    uint32_t line_count;
    /* Each line below its gap, which is how many steps its bound is below 1. At first they are by
     * line, and a gap of STEPS is a similarity of 0. */
    SortList gaps;
    const uint64_t *round; /* the gaps of the lines that are being compared */
    SimilarLine *results;  /* of those */
} Search;

static bool bound_lines(void *argument, size_t index, int slot) {
    const Search *self = argument;
    size_t end = min((index + 1) * BOUNDS_PER_TASK, self->line_count);
    for (size_t line = index * BOUNDS_PER_TASK; line < end; line++) {
        double bound = 0;
        if (self->listed[line] && !similarity_bound(self->probe, (uint32_t)line, slot, &bound))
            return false;
        self->gaps.items[line] = (uint64_t)(STEPS - ceil(bound * STEPS)) << 32 | line;
    }
    return true;
}

static bool list_candidates(Search *self, Job *job, Error *error) {
    SortList *gaps = &self->gaps;
    if (!sort_list_reserve(gaps, self->line_count))
        return error_memory(error);
    size_t tasks = ((size_t)self->line_count + BOUNDS_PER_TASK - 1) / BOUNDS_PER_TASK;
    if (!job_run(job, STAGE, tasks, bound_lines, self, error))
        return false;
    for (size_t line = 0; line < self->line_count; line++)
        if (gaps->items[line] >> 32 < STEPS)
            gaps->items[gaps->count++] = gaps->items[line];
    sort_list_sort(gaps, 32, STEPS - 1);
    return true;
}

static bool compare_line(void *argument, size_t index, int slot) {
    const Search *self = argument;
    SimilarLine *result = &self->results[index];
    result->line = (uint32_t)self->round[index];
    return similarity_exact(self->probe, result->line, slot, &result->similarity);
}

static int by_similarity(const void *first, const void *second) {
    const SimilarLine *a = first, *b = second;
    if (a->similarity != b->similarity)
        return a->similarity > b->similarity ? -1 : 1;
    return (a->line > b->line) - (a->line < b->line);
}

static double bound_of(uint64_t gap) {
    return 1 - (double)(gap >> 32) / STEPS;
}

/* Each round is at least as long as the list, so the first fills it, and sorting stays cheap. */
static bool find_best(Search *self, size_t limit, SimilarLines *found, Job *job, Error *error) {
    const uint64_t *gaps = self->gaps.items;
    size_t total = self->gaps.count, round = max(limit, LEAST_ROUND);
    found->matches = malloc((min(limit + round, total) + 1) * sizeof *found->matches);
    if (!found->matches)
        return error_memory(error);
    for (size_t next = 0, count; limit && next < total; next += count) {
        double to_beat = next ? found->matches[limit - 1].similarity : 0;
        for (count = 0; count < min(round, total - next); count++)
            if (bound_of(gaps[next + count]) < to_beat)
                break;
        if (!count)
            break;
        self->round = gaps + next;
        self->results = found->matches + found->count;
        if (!job_run(job, STAGE, count, compare_line, self, error))
            return false;
        qsort(found->matches, found->count + count, sizeof *found->matches, by_similarity);
        found->count = (uint32_t)limit;
    }
    return true;
}

bool similar_find(const Scene *scene, const RankingGrid *grid, uint32_t line, const uint8_t *listed,
                  size_t limit, SimilarLines *found, Job *job, Error *error) {
    *found = (SimilarLines){0};
    if (!ranking_check_grid(grid, error))
        return false;
    Search self = {similarity_open(scene, grid, line, job, error), listed,
                   .line_count = scene_line_count(scene)};
    bool ok = self.probe && list_candidates(&self, job, error) &&
              find_best(&self, min(limit, self.gaps.count), found, job, error);
    found->total = (uint32_t)self.gaps.count;
    sort_list_clear(&self.gaps);
    similarity_close(self.probe);
    return ok;
}

size_t similar_bytes(const RankingGrid *grid, uint32_t line_count, size_t run_count, int slots) {
    return similarity_bytes(grid, slots) + vicinity_bytes(grid, run_count) +
           (size_t)line_count * (2 * sizeof(uint64_t) + sizeof(uint8_t));
}
