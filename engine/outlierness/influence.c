/* Swaps the sums over lines and pixels:
 *
 *     sum over m of sim(l, m) = sum over p of L_l(p) * agreement(p, orientation of l nearest to p)
 *
 * One pass sums the agreement. A second stamps each line's band and weighs it against those sums,
 * which costs the band's area however many lines cross it. */
#include "engine/outlierness/influence.h"

#include "engine/base/aligned.h"
#include "engine/outlierness/agreement.h"

#include <stdlib.h>

enum {
    LIST_STEP = 12, /* patches listed at once: all those of the default disc */
    /* The disc of the largest radius, rounded up to whole steps. */
    MOST_DISC_PATCHES = ((2 * RANKING_MAX_RADIUS / PATCH_WIDTH + 1) *
                             (2 * RANKING_MAX_RADIUS / PATCH_HEIGHT + 1) / LIST_STEP +
                         1) *
                        LIST_STEP,
    PATCHES_AT_ONCE = 2048,
    /* The middle of the 3 by 3 steps from one patch to the next. Its fringe is the whole disc, so
     * it also serves for any longer step. */
    JUMP = 4,
};

/* One thread's scratch. `keys` is zero between lines. */
typedef struct {
    Patch *keys;
    PackedPixel *pixels;
    uint32_t *starts;
    size_t capacity; /* of `pixels` and `starts` */
} Band;

/* The patches under a disc that were not under it one step before, as offsets from its corner. */
typedef struct {
    size_t count;
    OrientedPatch offsets[MOST_DISC_PATCHES];
} Fringe;

struct Influence {
    PixelCache *cache;
    Job *job;
    uint32_t height;
    Disc disc;
    Fringe fringes[3 * 3];
    Slab slab;
    uint64_t *totals; /* by line */
    Visitor *also;
    void *argument;
    Band bands[]; /* by slot */
};

static bool draw_disc(Disc *disc, int radius) {
    disc->columns = (2 * radius + PATCH_WIDTH - 1) / PATCH_WIDTH + 1;
    disc->rows = (2 * radius + PATCH_HEIGHT - 1) / PATCH_HEIGHT + 1;
    Patch *patches =
        aligned_create((size_t)PATCH_PIXELS * disc->rows * disc->columns, sizeof(Patch));
    for (int dy = -radius; patches && dy <= radius; dy++)
        for (int dx = -radius; dx <= radius; dx++) {
            if (dx * dx + dy * dy > radius * radius)
                continue;
            long key = lround(KEY_FULL * influence_at(dx * dx + dy * dy, radius)) << KEY_BITS;
            for (int place = 0; place < PATCH_PIXELS; place++) {
                int x = place % PATCH_WIDTH + radius + dx, y = place / PATCH_WIDTH + radius + dy;
                int patch =
                    (place * disc->rows + y / PATCH_HEIGHT) * disc->columns + x / PATCH_WIDTH;
                patches[patch].at[y % PATCH_HEIGHT * PATCH_WIDTH + x % PATCH_WIDTH] = (uint16_t)key;
            }
        }
    disc->patches = patches;
    return patches;
}

static void list_fringes(Influence *self) {
    int columns = self->disc.columns, rows = self->disc.rows;
    for (int step = 0; step < 3 * 3; step++) {
        Fringe *fringe = &self->fringes[step];
        for (int patch = 0; patch < columns * rows; patch++) {
            int x = patch % columns, y = patch / columns;
            int x_before = x + step % 3 - 1, y_before = y + step / 3 - 1;
            if (step == JUMP || x_before < 0 || x_before >= columns || y_before < 0 ||
                y_before >= rows)
                fringe->offsets[fringe->count++] = (OrientedPatch)(y * self->slab.stride + x)
                                                   << KEY_BITS;
        }
    }
}

static bool reserve_band(const Influence *self, Band *band, size_t count) {
    if (!band->keys)
        band->keys = aligned_create(self->slab.patch_count, sizeof(Patch));
    if (count > band->capacity) {
        free(band->pixels);
        free(band->starts);
        band->capacity = 2 * count;
        band->pixels = malloc(band->capacity * sizeof(PackedPixel));
        band->starts = malloc((band->capacity + SLACK) * sizeof *band->starts);
    }
    return band->keys && band->pixels && band->starts;
}

/* The pixels that reach the slab, in its coordinates. */
static size_t clip_to_slab(const Slab *slab, const PackedPixels *packed, PackedPixel *pixels) {
    uint32_t first = slab->first_row, rows = slab->top + slab->rows + slab->radius - first;
    size_t count = 0;
    for (size_t i = 0; i < packed->count; i++) {
        pixels[count] = packed->pixels[i] - (first << 12);
        count += pixel_y(packed->pixels[i]) - first < rows;
    }
    return count;
}

/* Weighs every patch that the runs' discs touch, which leaves the band zeroed. */
static uint64_t weigh_band(const Influence *self, const Band *band, const PackedPixel *pixels,
                           size_t runs) {
    const Slab *slab = &self->slab;
    OrientedPatch oriented[PATCHES_AT_ONCE + MOST_DISC_PATCHES];
    uint32_t last_x = 0, last_y = 0, last_orientation = UINT32_MAX;
    uint64_t total = 0;
    size_t count = 0;
    for (size_t run = 0; run < runs; run++) {
        PackedPixel pixel = pixels[band->starts[run]];
        uint32_t x = pixel_x(pixel) / PATCH_WIDTH, y = pixel_y(pixel) / PATCH_HEIGHT;
        uint32_t across = x + 1 - last_x, down = y + 1 - last_y,
                 orientation = pixel_orientation(pixel);
        bool follows = (across < 3) & (down < 3) & (orientation == last_orientation);
        const Fringe *fringe = &self->fringes[follows ? 3 * down + across : JUMP];
        OrientedPatch corner = (OrientedPatch)(y * slab->stride + x) << KEY_BITS | orientation;
        for (size_t i = 0; i < fringe->count; i += LIST_STEP)
            for (size_t j = 0; j < LIST_STEP; j++)
                oriented[count + i + j] = corner + fringe->offsets[i + j];
        count += fringe->count;
        last_x = x;
        last_y = y;
        last_orientation = orientation;
        if (count >= PATCHES_AT_ONCE || run + 1 == runs) {
            total += slab->kernels->weigh(band->keys, slab->sums, slab->shifts, oriented, count);
            count = 0;
        }
    }
    return total;
}

static bool weigh_line(void *argument, const PackedPixels *packed, size_t place, int slot) {
    Influence *self = argument;
    const Slab *slab = &self->slab;
    Band *band = &self->bands[slot];
    bool starts_here =
        pixel_cache_summaries(self->cache)[packed->line].box.y0 - slab->top < slab->rows;
    if (starts_here && !self->also(self->argument, packed, place, slot))
        return false;
    if (!reserve_band(self, band, packed->count))
        return false;
    bool whole = slab->rows == self->height;
    size_t count = whole ? packed->count : clip_to_slab(slab, packed, band->pixels);
    const PackedPixel *pixels = whole ? packed->pixels : band->pixels;
    if (!count)
        return true;
    size_t runs =
        slab->kernels->split(pixels, count, (PackedPixel)SAME_ORIENTED_PATCH, band->starts);
    slab->kernels->stamp(band->keys, slab->stride, &self->disc, pixels, band->starts, runs);
    self->totals[packed->line] += weigh_band(self, band, pixels, runs);
    return true;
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

static size_t lines_near_slab(const Influence *self, const uint32_t *lines, size_t count,
                              uint32_t *near) {
    const PixelSummary *summaries = pixel_cache_summaries(self->cache);
    const Slab *slab = &self->slab;
    size_t found = 0;
    for (size_t i = 0; i < count; i++) {
        PixelBox box = summaries[lines[i]].box;
        if (box.y1 >= slab->first_row && box.y0 < slab->top + slab->rows + slab->radius)
            near[found++] = lines[i];
    }
    return found;
}

/* The first slab has its lines already. */
static bool weigh_slabs(Influence *self, const uint32_t *lines, size_t count, uint32_t *near,
                        Error *error) {
    for (Slab *slab = &self->slab;; slab_advance(slab)) {
        Pass pass = {"rank-influence",
                     near,
                     lines_near_slab(self, lines, count, near),
                     0,
                     weigh_line,
                     self,
                     NULL};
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
    bool ok = near ? weigh_slabs(self, lines, count, near, error) : error_memory(error);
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

Influence *influence_create(PixelCache *cache, const RankingGrid *grid, uint32_t line_count,
                            Job *job, Error *error) {
    Influence *self = calloc(1, sizeof *self + (size_t)job_slots(job) * sizeof(Band));
    if (!self) {
        error_memory(error);
        return NULL;
    }
    self->cache = cache;
    self->job = job;
    self->height = (uint32_t)grid->view.height;
    self->totals = calloc((size_t)line_count + 1, sizeof *self->totals);
    bool ok = self->totals && draw_disc(&self->disc, grid->radius) &&
              slab_create(&self->slab, grid, &self->disc, line_count);
    list_fringes(self);
    if (ok ? add_lines(self, NULL, 0, error) : error_memory(error))
        return self;
    influence_destroy(self);
    return NULL;
}

void influence_destroy(Influence *self) {
    if (!self)
        return;
    for (Band *band = self->bands; band < self->bands + job_slots(self->job); band++) {
        aligned_destroy(band->keys);
        free(band->pixels);
        free(band->starts);
    }
    aligned_destroy((void *)self->disc.patches);
    slab_clear(&self->slab);
    free(self->totals);
    free(self);
}

size_t influence_bytes(const RankingGrid *grid, uint32_t line_count, int slots) {
    return slab_most_patches(grid) * (sizeof(PatchSums) + (size_t)slots * sizeof(Patch)) +
           line_count * (sizeof(uint64_t) + sizeof(uint32_t));
}
