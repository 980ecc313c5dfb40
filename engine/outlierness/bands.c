/* A disc of keys is stamped at each pixel of the line. The patches under the discs are then listed,
 * with the orientation that was stamped there, and weighed, which also clears them. Pixels go in
 * runs that share a patch and an orientation, and a run lists only what the one before did not. */
#include "engine/outlierness/bands.h"

#include "engine/base/aligned.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

enum {
    LIST_STEP = 12, /* patches of a fringe listed at once */
    /* The disc of the largest radius, rounded up to whole steps. */
    MOST_DISC_PATCHES = ((2 * RANKING_MAX_RADIUS / PATCH_WIDTH + 1) *
                             (2 * RANKING_MAX_RADIUS / PATCH_HEIGHT + 1) / LIST_STEP +
                         1) *
                        LIST_STEP,
    PATCHES_AT_ONCE = 2048,
    /* The middle of the 3 by 3 steps from one patch to the next stands for any step that is not one
     * of the others, or that changes the orientation. */
    JUMP = 4,
    HALF_BITS = 2 * MASK_ROW, /* of a PatchMask */
    HALF_MASK = WHOLE_MASK >> HALF_BITS,
};

/* One thread's scratch. */
typedef struct {
    void *keys; /* a Patch or a BytePatch for each of the slab's, with no influence between lines */
    PackedPixel *pixels;
    uint32_t *starts;
    PatchMask *touched;
    size_t capacity; /* of those three */
} Band;

/* The patches under a disc that were not under it one step before, as offsets from its corner. */
typedef struct {
    size_t count;
    OrientedPatch offsets[MOST_DISC_PATCHES];
} Fringe;

/* The patches of half a PatchMask, likewise. */
typedef struct {
    OrientedPatch offsets[HALF_BITS - 1];
    uint32_t count;
} HalfList;

struct Bands {
    const Slab *slab;
    Disc disc;
    Fringe fringes[3 * 3];
    SmallDisc *small; /* NULL unless the keys are bytes */
    HalfList halves[HALF_MASK + 1];
    int slots;
    Band bands[];
};

static bool draw_disc(Disc *disc, int radius) {
    *disc = disc_of(radius);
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

/* The same disc, with each of its influences replaced by its place among them. */
static SmallDisc *shrink_disc(const Disc *disc) {
    SmallDisc *small = aligned_create(1, sizeof *small);
    if (!small)
        return NULL;
    uint8_t levels[KEY_FULL + 1] = {0}, level = 0;
    for (int i = 0; i < SMALL_PATCHES * PATCH_PIXELS; i++)
        levels[disc->patches[i / PATCH_PIXELS].at[i % PATCH_PIXELS] >> KEY_BITS] = 1;
    for (int influence = 0; influence <= KEY_FULL; influence++)
        if (levels[influence]) {
            assert(level < LEVELS - 1);
            small->low[level] = (uint8_t)influence;
            small->high[level] = (uint8_t)(influence >> 8);
            levels[influence] = level++;
        }
    for (int place = 0; place < PATCH_PIXELS; place++)
        for (int patch = 0; patch < SMALL_PATCHES; patch++)
            for (int i = 0; i < PATCH_PIXELS; i++) {
                level = levels[disc->patches[place * SMALL_PATCHES + patch].at[i] >> KEY_BITS];
                small->patches[place][patch].at[i] = (uint8_t)(level * LEVEL_STEP);
                if (level)
                    small->touched[place] |=
                        1 << (patch / SMALL_COLUMNS * MASK_ROW + patch % SMALL_COLUMNS);
            }
    return small;
}

static OrientedPatch offset_of(const Bands *self, size_t x, size_t y) {
    return (OrientedPatch)(y * self->slab->stride + x) << KEY_BITS;
}

static void list_fringes(Bands *self) {
    int columns = self->disc.columns, rows = self->disc.rows;
    for (int step = 0; step < 3 * 3; step++) {
        Fringe *fringe = &self->fringes[step];
        for (int patch = 0; patch < columns * rows; patch++) {
            int x = patch % columns, y = patch / columns;
            int x_before = x + step % 3 - 1, y_before = y + step / 3 - 1;
            if (step == JUMP || x_before < 0 || x_before >= columns || y_before < 0 ||
                y_before >= rows)
                fringe->offsets[fringe->count++] = offset_of(self, (size_t)x, (size_t)y);
        }
    }
}

static void list_halves(Bands *self) {
    for (size_t mask = 0; mask <= HALF_MASK; mask++) {
        HalfList *list = &self->halves[mask];
        for (size_t bit = 0; bit < HALF_BITS; bit++)
            if (mask >> bit & 1)
                list->offsets[list->count++] = offset_of(self, bit % MASK_ROW, bit / MASK_ROW);
    }
}

Bands *bands_create(const Slab *slab, int slots) {
    Bands *self = calloc(1, sizeof *self + (size_t)slots * sizeof(Band));
    if (!self)
        return NULL;
    self->slab = slab;
    self->slots = slots;
    bool ok = draw_disc(&self->disc, (int)slab->radius);
    if (ok && slab->radius <= SMALL_RADIUS && slab->kernels->bytes) {
        self->small = shrink_disc(&self->disc);
        ok = self->small;
        list_halves(self);
    } else {
        list_fringes(self);
    }
    if (ok)
        return self;
    bands_destroy(self);
    return NULL;
}

void bands_destroy(Bands *self) {
    if (!self)
        return;
    for (Band *band = self->bands; band < self->bands + self->slots; band++) {
        aligned_destroy(band->keys);
        free(band->pixels);
    }
    aligned_destroy((void *)self->disc.patches);
    aligned_destroy(self->small);
    free(self);
}

/* The three lists share one allocation, which `pixels` starts. */
static bool reserve_band(const Bands *self, Band *band, size_t count) {
    if (!band->keys)
        band->keys = aligned_create(self->slab->patch_count,
                                    self->small ? sizeof(BytePatch) : sizeof(Patch));
    if (count + SLACK > band->capacity) {
        size_t capacity = 2 * count + SLACK;
        PackedPixel *pixels =
            malloc(capacity * (sizeof *pixels + sizeof *band->starts + sizeof *band->touched));
        if (!pixels)
            return false;
        free(band->pixels);
        *band = (Band){band->keys, pixels, pixels + capacity, (PatchMask *)(pixels + 2 * capacity),
                       capacity};
    }
    return band->keys;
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

/* The way from one run's patch to the next one's, where 1 is no move on that axis. */
typedef struct {
    uint32_t across, down;
    bool follows; /* it is a neighbour, with the same orientation */
} Step;

/* A pixel that none follows. */
static const PackedPixel NO_PIXEL = UINT32_MAX;

static inline Step step_between(PackedPixel last, PackedPixel pixel) {
    uint32_t across = pixel_x(pixel) / PATCH_WIDTH + 1 - pixel_x(last) / PATCH_WIDTH;
    uint32_t down = pixel_y(pixel) / PATCH_HEIGHT + 1 - pixel_y(last) / PATCH_HEIGHT;
    return (Step){across, down,
                  (across < 3) & (down < 3) &
                      (pixel_orientation(pixel) == pixel_orientation(last))};
}

static OrientedPatch corner_of(PackedPixel pixel, size_t stride) {
    return (OrientedPatch)patch_of(pixel, stride) << KEY_BITS | pixel_orientation(pixel);
}

static uint64_t weigh_fringes(const Bands *self, const Band *band, const PackedPixel *pixels,
                              size_t runs) {
    const Slab *slab = self->slab;
    OrientedPatch oriented[PATCHES_AT_ONCE + MOST_DISC_PATCHES];
    PackedPixel last = NO_PIXEL;
    uint64_t total = 0;
    size_t count = 0;
    for (size_t run = 0; run < runs; run++) {
        PackedPixel pixel = pixels[band->starts[run]];
        Step step = step_between(last, pixel);
        const Fringe *fringe = &self->fringes[step.follows ? 3 * step.down + step.across : JUMP];
        OrientedPatch corner = corner_of(pixel, slab->stride);
        for (size_t i = 0; i < fringe->count; i += LIST_STEP)
            for (size_t j = 0; j < LIST_STEP; j++)
                oriented[count + i + j] = corner + fringe->offsets[i + j];
        count += fringe->count;
        last = pixel;
        if (count >= PATCHES_AT_ONCE || run + 1 == runs) {
            total += slab->kernels->weigh(band->keys, slab->sums, slab->shifts, oriented, count);
            count = 0;
        }
    }
    return total;
}

/* It writes a whole HalfList, which is two moves of a vector, and returns how much of that counts.
 */
static size_t append_half(const HalfList *list, OrientedPatch corner, OrientedPatch *oriented) {
    OrientedPatch words[HALF_BITS];
    memcpy(words, list, sizeof words);
    for (size_t i = 0; i < HALF_BITS; i++)
        oriented[i] = corner + words[i];
    return list->count;
}

/* A small disc leaves a third of its patches untouched, so these are listed one by one. */
static uint64_t weigh_touched(const Bands *self, const Band *band, const PackedPixel *pixels,
                              size_t runs) {
    const Slab *slab = self->slab;
    OrientedPatch oriented[PATCHES_AT_ONCE + 2 * HALF_BITS], lower = offset_of(self, 0, 2);
    PackedPixel last = NO_PIXEL;
    uint32_t listed = 0; /* around the last run's patch */
    uint64_t total = 0;
    size_t count = 0;
    for (size_t run = 0; run < runs; run++) {
        PackedPixel pixel = pixels[band->starts[run]];
        Step step = step_between(last, pixel);
        listed = listed << (MASK_ROW + 1) >> (MASK_ROW * step.down + step.across) % 32;
        listed &= WHOLE_MASK & -(uint32_t)step.follows;
        uint32_t fresh = band->touched[run] & ~listed;
        OrientedPatch corner = corner_of(pixel, slab->stride);
        count += append_half(&self->halves[fresh & HALF_MASK], corner, oriented + count);
        count += append_half(&self->halves[fresh >> HALF_BITS], corner + lower, oriented + count);
        listed |= fresh;
        last = pixel;
        if (count >= PATCHES_AT_ONCE || run + 1 == runs) {
            total += slab->kernels->bytes->weigh(band->keys, self->small, slab->sums, slab->shifts,
                                                 oriented, count);
            count = 0;
        }
    }
    return total;
}

bool bands_weigh(Bands *self, const PackedPixels *packed, int slot, uint64_t *total) {
    const Slab *slab = self->slab;
    const RankingKernels *kernels = slab->kernels;
    Band *band = &self->bands[slot];
    if (!reserve_band(self, band, packed->count))
        return false;
    size_t count = slab->is_whole ? packed->count : clip_to_slab(slab, packed, band->pixels);
    const PackedPixel *pixels = slab->is_whole ? packed->pixels : band->pixels;
    if (!count)
        return true;
    size_t runs = kernels->split(pixels, count, (PackedPixel)SAME_ORIENTED_PATCH, band->starts);
    if (self->small) {
        kernels->bytes->stamp(band->keys, slab->stride, self->small, pixels, band->starts, runs,
                              band->touched);
        *total += weigh_touched(self, band, pixels, runs);
    } else {
        kernels->stamp(band->keys, slab->stride, &self->disc, pixels, count);
        *total += weigh_fringes(self, band, pixels, runs);
    }
    return true;
}
