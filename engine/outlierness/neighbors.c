/* In each round, a few thousand lines cover the grid and the others count how many they meet.
 *
 * Two things keep that from being quadratic. Lines take their turn in a fixed random order, in
 * levels that double in size, and a line that has met ENOUGH others by the end of a level takes
 * that as a sample and stops. And each level is sorted by place, so that a line with few neighbours
 * can skip the rounds that lie elsewhere.
 *
 * A line that never meets enough would still be visited on every level, though its count is the
 * same in any order. Where most lines look like that, they meet all the rest as one level. */
#include "engine/outlierness/neighbors.h"

#include "engine/base/minmax.h"
#include "engine/base/random.h"
#include "engine/outlierness/coverage.h"

#include <stdlib.h>
#include <string.h>

enum {
    FIRST_LEVEL = 4096,
    ENOUGH = 1024, /* a sample this large has a standard error of at most 3% */
    GROUP = 256,
};

struct Neighbors {
    PixelCache *cache;
    Job *job;
    const PixelSummary *summaries;
    Coverage *coverage;
    size_t count;
    uint32_t *order;  /* in which the lines take their turn */
    uint32_t *met;    /* by line; a line meets itself too */
    uint32_t *active; /* the lines that have not met enough */
    size_t active_count;
    PixelBox *groups; /* around each GROUP of active lines */
    uint32_t *near;   /* the active lines that a round may touch */
};

static PixelBox box_around(const Neighbors *self, const uint32_t *lines, size_t count) {
    PixelBox all = self->summaries[lines[0]].box;
    for (size_t i = 1; i < count; i++) {
        PixelBox one = self->summaries[lines[i]].box;
        all = (PixelBox){min(one.x0, all.x0), min(one.y0, all.y0), max(one.x1, all.x1),
                         max(one.y1, all.y1)};
    }
    return all;
}

static size_t list_near(Neighbors *self, PixelBox round) {
    size_t found = 0;
    for (size_t start = 0; start < self->active_count; start += GROUP) {
        if (!coverage_may_touch(self->coverage, round, self->groups[start / GROUP]))
            continue;
        for (size_t i = start; i < min(start + GROUP, self->active_count); i++)
            if (coverage_may_touch(self->coverage, round, self->summaries[self->active[i]].box))
                self->near[found++] = self->active[i];
    }
    return found;
}

bool neighbors_meet(void *neighbors, const PackedPixels *packed, size_t place, int slot) {
    (void)place;
    Neighbors *self = neighbors;
    return coverage_meet(self->coverage, packed, slot, &self->met[packed->line]);
}

/* Lets the active lines meet those of a level, which it sorts. */
static bool run_rounds(Neighbors *self, uint32_t *level, size_t size, Error *error) {
    for (size_t i = 0; i < self->active_count; i += GROUP)
        self->groups[i / GROUP] =
            box_around(self, self->active + i, min(GROUP, self->active_count - i));
    bool ok = pixel_cache_sort(self->cache, level, size, error);
    size_t round = coverage_capacity(self->coverage);
    for (size_t start = 0; ok && start < size; start += round) {
        size_t count = min(round, size - start);
        PixelBox box = box_around(self, level + start, count);
        Pass meet = {"rank-neighbors", self->near, list_near(self, box), 0, neighbors_meet, self,
                     self->met};
        ok = !meet.count || (coverage_paint(self->coverage, self->cache, level + start, count, box,
                                            self->job, error) &&
                             pixel_cache_visit(self->cache, &meet, error));
    }
    return ok;
}

/* Turns `met` into the estimate for each line that is done, after `seen` lines took their turn. */
static void retire(Neighbors *self, size_t seen) {
    size_t kept = 0;
    for (size_t i = 0; i < self->active_count; i++) {
        uint32_t line = self->active[i], *met = &self->met[line];
        if (*met < ENOUGH && seen < self->count)
            self->active[kept++] = line;
        else
            *met = (uint32_t)(((uint64_t)*met * self->count + seen / 2) / seen) - 1;
    }
    self->active_count = kept;
}

static bool looks_sparse(const Neighbors *self, uint32_t met, size_t seen) {
    return (uint64_t)met * self->count < (uint64_t)ENOUGH * seen;
}

/* Finishes the active lines that never meet enough, if most look as if they will not. One that does
 * after all goes back to where it was, so the result is that of the levels alone. */
static bool finish_sparse(Neighbors *self, size_t seen, Error *error) {
    size_t active = self->active_count, rest = self->count - seen, sparse = 0;
    for (size_t i = 0; i < active; i++)
        sparse += looks_sparse(self, self->met[self->active[i]], seen);
    if (2 * sparse <= active || rest <= seen)
        return true;
    uint32_t *lines = malloc((2 * active + rest) * sizeof *lines);
    if (!lines)
        return error_memory(error);
    uint32_t *met_before = lines + active, *level = met_before + active;
    memcpy(lines, self->active, active * sizeof *lines);
    memcpy(level, self->order + seen, rest * sizeof *level);
    self->active_count = 0;
    for (size_t i = 0; i < active; i++) {
        met_before[i] = self->met[lines[i]];
        if (looks_sparse(self, met_before[i], seen))
            self->active[self->active_count++] = lines[i];
    }
    bool ok = run_rounds(self, level, rest, error);
    self->active_count = 0;
    for (size_t i = 0; ok && i < active; i++) {
        uint32_t *met = &self->met[lines[i]];
        bool is_done = looks_sparse(self, met_before[i], seen) && *met < ENOUGH;
        *met = is_done ? *met - 1 : met_before[i];
        if (!is_done)
            self->active[self->active_count++] = lines[i];
    }
    free(lines);
    return ok;
}

static size_t first_round(const Neighbors *self) {
    return min(coverage_capacity(self->coverage), self->count);
}

bool neighbors_finish(Neighbors *self, Error *error) {
    for (size_t seen = first_round(self), end = FIRST_LEVEL; self->active_count; end *= 2) {
        end = min(end, self->count);
        if (!run_rounds(self, self->order + seen, end - seen, error))
            return false;
        seen = end;
        retire(self, seen);
        if (seen == FIRST_LEVEL && !finish_sparse(self, seen, error))
            return false;
    }
    return true;
}

static bool begin(Neighbors *self, const RankingGrid *grid, const uint32_t *lines, Error *error) {
    size_t count = self->count;
    double pixels = 0;
    for (size_t i = 0; i < count; i++)
        pixels += self->summaries[lines[i]].count;
    self->coverage = coverage_create(grid, count, pixels, job_slots(self->job));
    self->groups = calloc(count / GROUP + 1, sizeof *self->groups);
    self->order = calloc(3 * count + 1, sizeof *self->order);
    if (!self->coverage || !self->groups || !self->order)
        return error_memory(error);
    self->active = memcpy(self->order + count, lines, count * sizeof *lines);
    self->active_count = count;
    self->near = self->order + 2 * count;
    memcpy(self->order, lines, count * sizeof *lines);
    uint64_t random = 1;
    random_shuffle(&random, self->order, (uint32_t)count, (uint32_t)count);
    size_t first = first_round(self);
    return pixel_cache_sort(self->cache, self->order, first, error) &&
           coverage_paint(self->coverage, self->cache, self->order, first,
                          box_around(self, self->order, first), self->job, error) &&
           coverage_survey(self->coverage, pixels, self->job, error);
}

Neighbors *neighbors_begin(PixelCache *cache, const RankingGrid *grid, const uint32_t *lines,
                           size_t count, uint32_t *counts, Job *job, Error *error) {
    Neighbors *self = malloc(sizeof *self);
    if (!self) {
        error_memory(error);
        return NULL;
    }
    *self = (Neighbors){cache, job, pixel_cache_summaries(cache), .count = count, .met = counts};
    if (begin(self, grid, lines, error))
        return self;
    neighbors_destroy(self);
    return NULL;
}

void neighbors_destroy(Neighbors *self) {
    if (!self)
        return;
    coverage_destroy(self->coverage);
    free(self->groups);
    free(self->order);
    free(self);
}
