/* Swaps the sums over lines and pixels:
 *
 *     sum over m of sim(l, m) = sum over p of L_l(p) * agreement(p, orientation of l nearest to p)
 *
 * One pass sums the agreement. A second stamps each line's band and weighs it against those sums,
 * which costs the band's area however many lines cross it. */
#include "engine/outlierness/influence.h"

#include "engine/outlierness/bands.h"
#include "engine/outlierness/order.h"

#include <stdlib.h>

struct Influence {
    PixelCache *cache;
    Job *job;
    uint32_t height;
    Slab slab;
    Bands *bands;
    uint64_t *totals; /* by line */
    uint32_t *order;  /* every line, as the passes visit them */
    uint32_t line_count;
    Visitor *also;
    void *argument;
};

static bool weigh_line(void *argument, const PackedPixels *packed, size_t place, int slot) {
    Influence *self = argument;
    const Slab *slab = &self->slab;
    bool starts_here =
        pixel_cache_summaries(self->cache)[packed->line].box.y0 - slab->top < slab->rows;
    if (starts_here && !self->also(self->argument, packed, place, slot))
        return false;
    return bands_weigh(self->bands, packed, slot, &self->totals[packed->line]);
}

static bool add_line(void *slab, const PackedPixels *packed, size_t place, int slot) {
    (void)place, (void)slot;
    slab_add(slab, packed);
    return true;
}

static bool add_lines(Influence *self, const uint32_t *lines, size_t count, Error *error) {
    return pixel_cache_visit(
        self->cache, &(Pass){"rank-tally", lines, count, 0, add_line, &self->slab, NULL}, error);
}

static size_t lines_near_slab(const Influence *self, uint32_t *near) {
    const PixelSummary *summaries = pixel_cache_summaries(self->cache);
    const Slab *slab = &self->slab;
    size_t found = 0;
    for (size_t i = 0; i < self->line_count; i++) {
        const PixelSummary *summary = &summaries[self->order[i]];
        if (summary->count && summary->box.y1 >= slab->first_row &&
            summary->box.y0 < slab->top + slab->rows + slab->radius)
            near[found++] = self->order[i];
    }
    return found;
}

/* The first slab has its lines already. */
static bool weigh_slabs(Influence *self, uint32_t *near, Error *error) {
    for (Slab *slab = &self->slab;; slab_advance(slab)) {
        Pass pass = {
            "rank-influence", near, lines_near_slab(self, near), 0, weigh_line, self, NULL};
        if ((slab->top && !add_lines(self, near, pass.count, error)) ||
            !slab_settle(slab, self->job, error) || !pixel_cache_visit(self->cache, &pass, error))
            return false;
        if (slab->top + slab->rows >= self->height)
            return true;
    }
}

bool influence_sum(Influence *self, const uint32_t *lines, size_t count, double *sums,
                   Visitor *also, void *argument, Error *error) {
    self->also = also;
    self->argument = argument;
    uint32_t *near = malloc((count + 1) * sizeof *near);
    bool ok = near ? weigh_slabs(self, near, error) : error_memory(error);
    free(near);
    for (size_t i = 0; ok && i < count; i++) {
        /* Agreements round down, so a line that is alone never totals more than its own share. */
        const PixelSummary *summary = &pixel_cache_summaries(self->cache)[lines[i]];
        uint64_t total = self->totals[lines[i]], moving = summary->count - summary->still;
        uint64_t own = moving * agreement_pixel_weight(summary->count) * KEY_FULL;
        sums[lines[i]] = total > own ? (double)(total - own) / KEY_FULL / LINE_WEIGHT : 0;
    }
    return ok;
}

Influence *influence_create(const Scene *scene, PixelCache *cache, const RankingGrid *grid,
                            Job *job, Error *error) {
    uint32_t line_count = scene_line_count(scene);
    Influence *self = calloc(1, sizeof *self);
    if (!self) {
        error_memory(error);
        return NULL;
    }
    self->cache = cache;
    self->job = job;
    self->height = (uint32_t)grid->view.height;
    self->totals = calloc((size_t)line_count + 1, sizeof *self->totals);
    self->order = malloc(((size_t)line_count + 1) * sizeof *self->order);
    self->line_count = line_count;
    if (slab_create(&self->slab, grid, line_count))
        self->bands = bands_create(&self->slab, job_slots(job));
    bool ok = self->totals && self->order && self->bands;
    if ((ok || error_memory(error)) &&
        order_by_course(scene, &grid->view, self->order, job, error) &&
        add_lines(self, self->order, line_count, error))
        return self;
    influence_destroy(self);
    return NULL;
}

void influence_destroy(Influence *self) {
    if (!self)
        return;
    bands_destroy(self->bands);
    slab_clear(&self->slab);
    free(self->totals);
    free(self->order);
    free(self);
}

size_t influence_bytes(const RankingGrid *grid, uint32_t line_count, int slots) {
    return slab_patch_count(grid) * (sizeof(PatchSums) + (size_t)slots * sizeof(Patch)) +
           line_count * (sizeof(uint64_t) + 2 * sizeof(uint32_t));
}
