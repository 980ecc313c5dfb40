/* Swaps the sums over lines and pixels:
 *
 *     sum over m of sim(l, m) = sum over p of L_l(p) * A(p, orientation of l's nearest pixel)
 *     A(p, k) = sum over the lines m through p of |cos(k - orientation of m)| / |P(m)|
 *
 * One pass tallies A, the agreement. A second stamps each line's band and weighs it against A,
 * which costs the band's area however many lines cross it. Sums are integers, so their order does
 * not matter. A grid too large for one table is done in slabs of rows.
 *
 * The table's origin lies `radius` pixels above and left of the slab, so that the disc around a
 * pixel has its corner at that pixel's own coordinates. */
#include "engine/outlierness/influence.h"

#include "engine/outlierness/kernels.h"
#include "engine/outlierness/table.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

enum {
    LINE_WEIGHT = 1 << 24, /* shared among a line's pixels, of which there are no more than this */
    SLAB_PIXELS = 1 << 21,
    LOOK_AHEAD = 32,
};

/* A weight that wrapped around. */
typedef struct {
    uint32_t block;
    uint16_t orientation, pixel;
} Carry;

/* One thread's scratch. `keys` and `listed` are zero between lines. */
typedef struct {
    Block *keys;
    uint32_t *listed; /* by block, a bit for each orientation in `planes` */
    Plane *planes, *corners;
    Spot *spots;
    size_t capacity; /* of `corners` and `spots` */
} Band;

struct Influence {
    Paths *paths;
    Job *job;
    const RankingKernels *kernels;
    uint32_t radius, height, slab_rows;
    uint32_t top; /* the slab's first row */
    size_t stride, block_count;
    Disc disc;
    float cosines[ORIENTATIONS];
    Tally *tallies;
    atomic_uchar *used; /* by block */
    uint8_t *shifts;    /* by block */
    Carry *carries;
    atomic_size_t carry_count;
    uint64_t *totals; /* by line */
    Band bands[];     /* by slot */
};

static uint32_t pixel_weight(size_t pixel_count) {
    return (uint32_t)((LINE_WEIGHT + pixel_count / 2) / pixel_count);
}

static bool draw_disc(Disc *disc, int radius) {
    disc->columns = (2 * radius + BLOCK_WIDTH - 1) / BLOCK_WIDTH + 1;
    disc->rows = (2 * radius + BLOCK_HEIGHT - 1) / BLOCK_HEIGHT + 1;
    Block *blocks = table_create((size_t)BLOCK_PIXELS * disc->rows * disc->columns, sizeof(Block));
    for (int dy = -radius; blocks && dy <= radius; dy++)
        for (int dx = -radius; dx <= radius; dx++) {
            if (dx * dx + dy * dy > radius * radius)
                continue;
            long key = lround(KEY_FULL * influence_at(dx * dx + dy * dy, radius)) << KEY_BITS;
            for (int place = 0; place < BLOCK_PIXELS; place++) {
                int x = place % BLOCK_WIDTH + radius + dx, y = place / BLOCK_WIDTH + radius + dy;
                int block =
                    (place * disc->rows + y / BLOCK_HEIGHT) * disc->columns + x / BLOCK_WIDTH;
                blocks[block].at[y % BLOCK_HEIGHT * BLOCK_WIDTH + x % BLOCK_WIDTH] = (uint16_t)key;
            }
        }
    disc->blocks = blocks;
    return blocks;
}

/* Slabs overlap: pixels up to `radius` above and below one reach into it. This is the grid row of
 * the first such pixel. */
static uint32_t first_row(const Influence *self) {
    return self->top ? self->top - self->radius : 0;
}

static bool tally_line(void *argument, const Path *path, size_t place, int slot) {
    (void)place, (void)slot;
    Influence *self = argument;
    const uint32_t weight = pixel_weight(path->count), radius = self->radius, top = self->top;
    const uint32_t rows = self->slab_rows, down = radius - first_row(self);
    const size_t stride = self->stride;
    for (size_t start = 0; start < path->count; start += LOOK_AHEAD) {
        /* An atomic add waits for its memory, so ask for a whole run of addresses first. */
        uint32_t *targets[LOOK_AHEAD];
        size_t found = 0;
        for (size_t i = start; i < start + LOOK_AHEAD && i < path->count; i++) {
            Spot spot = path->spots[i];
            if (spot_y(spot) - top >= rows)
                continue;
            uint32_t x = spot_x(spot) + radius, y = spot_y(spot) + down;
            size_t block = y / BLOCK_HEIGHT * stride + x / BLOCK_WIDTH;
            if (!atomic_load_explicit(&self->used[block], memory_order_relaxed))
                atomic_store_explicit(&self->used[block], 1, memory_order_relaxed);
            targets[found] =
                &self->tallies[block].weight[spot_orientation(spot)]
                                            [y % BLOCK_HEIGHT * BLOCK_WIDTH + x % BLOCK_WIDTH];
            __builtin_prefetch(targets[found++], 1);
        }
        for (size_t i = 0; i < found; i++) {
            if (__atomic_add_fetch(targets[i], weight, __ATOMIC_RELAXED) >= weight)
                continue;
            size_t word = (size_t)(targets[i] - (uint32_t *)self->tallies),
                   row = word / BLOCK_PIXELS;
            self->carries[self->carry_count++] =
                (Carry){(uint32_t)(row / (ORIENTATIONS + 1)), row % (ORIENTATIONS + 1),
                        word % BLOCK_PIXELS};
        }
    }
    return true;
}

static int compare_carries(const void *first, const void *second) {
    uint32_t a = ((const Carry *)first)->block, b = ((const Carry *)second)->block;
    return (a > b) - (a < b);
}

static bool settle_row(void *argument, size_t row, int slot) {
    (void)slot;
    Influence *self = argument;
    const Carry *carry = self->carries, *end = carry + self->carry_count;
    for (size_t block = row * self->stride; block < (row + 1) * self->stride; block++) {
        if (!self->used[block])
            continue;
        while (carry < end && carry->block < block)
            carry++;
        Tally carries;
        bool carried = carry < end && carry->block == block;
        if (carried)
            memset(&carries, 0, sizeof carries);
        for (; carry < end && carry->block == block; carry++)
            carries.weight[carry->orientation][carry->pixel]++;
        self->shifts[block] = (uint8_t)self->kernels->settle(
            &self->tallies[block], carried ? &carries : NULL, self->cosines);
    }
    return true;
}

static bool reserve_band(const Influence *self, Band *band, size_t count) {
    if (!band->keys) {
        band->keys = table_create(self->block_count, sizeof(Block));
        band->listed = calloc(self->block_count, sizeof *band->listed);
        band->planes = malloc((self->block_count * (ORIENTATIONS + 1) + 1) * sizeof(Plane));
    }
    if (count > band->capacity) {
        free(band->spots);
        free(band->corners);
        band->capacity = 2 * count;
        band->spots = malloc(band->capacity * sizeof(Spot));
        band->corners = malloc(band->capacity * sizeof(Plane));
    }
    return band->keys && band->listed && band->planes && band->spots && band->corners;
}

/* The spots that reach the slab, in its coordinates. */
static size_t clip_to_slab(const Influence *self, const Path *path, Spot *spots) {
    uint32_t first = first_row(self), rows = self->top + self->slab_rows + self->radius - first;
    size_t count = 0;
    for (size_t i = 0; i < path->count; i++) {
        spots[count] = path->spots[i] - (first << 12);
        count += spot_y(path->spots[i]) - first < rows;
    }
    return count;
}

/* Lists, once each, the planes that the spots' discs touch. The loops have no branch that depends
 * on the line's course, since a wrong guess costs more than their bodies. */
static size_t list_planes(const Influence *self, Band *band, const Spot *spots, size_t count) {
    const uint32_t stride = (uint32_t)self->stride;
    const uint32_t columns = (uint32_t)self->disc.columns, rows = (uint32_t)self->disc.rows;
    Plane *corners = band->corners, *planes = band->planes, last = UINT32_MAX;
    size_t corner_count = 0, plane_count = 0;
    for (size_t i = 0; i < count; i++) {
        uint32_t block = spot_y(spots[i]) / BLOCK_HEIGHT * stride + spot_x(spots[i]) / BLOCK_WIDTH;
        Plane corner = block << KEY_BITS | spot_orientation(spots[i]);
        corners[corner_count] = corner;
        corner_count += corner != last;
        last = corner;
    }
    for (size_t i = 0; i < corner_count; i++) {
        uint32_t orientation = corners[i] & KEY_ORIENTATION, bit = 1U << orientation;
        for (uint32_t row = 0; row < rows; row++) {
            uint32_t first = (corners[i] >> KEY_BITS) + row * stride;
            for (uint32_t block = first; block < first + columns; block++) {
                uint32_t listed = band->listed[block];
                band->listed[block] = listed | bit;
                planes[plane_count] = block << KEY_BITS | orientation;
                plane_count += !(listed & bit);
            }
        }
    }
    return plane_count;
}

static bool weigh_line(void *argument, const Path *path, size_t place, int slot) {
    (void)place;
    Influence *self = argument;
    Band *band = &self->bands[slot];
    if (!reserve_band(self, band, path->count))
        return false;
    bool whole = self->slab_rows == self->height;
    size_t count = whole ? path->count : clip_to_slab(self, path, band->spots);
    const Spot *spots = whole ? path->spots : band->spots;
    size_t plane_count = list_planes(self, band, spots, count);
    self->kernels->stamp(band->keys, self->stride, &self->disc, spots, count);
    self->totals[path->line] +=
        self->kernels->weigh(band->keys, self->tallies, self->shifts, band->planes, plane_count);
    for (size_t i = 0; i < plane_count; i++) {
        band->keys[band->planes[i] >> KEY_BITS] = (Block){0};
        band->listed[band->planes[i] >> KEY_BITS] = 0;
    }
    return true;
}

static bool tally(Influence *self, const uint32_t *lines, size_t count, Error *error) {
    Pass pass = {"rank-tally", lines, count, 0, tally_line, self};
    return paths_visit(self->paths, &pass, error);
}

static bool weigh(Influence *self, const uint32_t *lines, size_t count, Error *error) {
    Pass pass = {"rank-influence", lines, count, 0, weigh_line, self};
    qsort(self->carries, self->carry_count, sizeof(Carry), compare_carries);
    return job_run(self->job, "rank-tally", self->block_count / self->stride, settle_row, self,
                   error) &&
           paths_visit(self->paths, &pass, error);
}

static void clear_slab(Influence *self) {
    for (size_t block = 0; block < self->block_count; block++)
        if (atomic_exchange(&self->used[block], 0))
            memset(&self->tallies[block], 0, sizeof(Tally));
    self->carry_count = 0;
}

static size_t lines_near_slab(const Influence *self, const uint32_t *lines, size_t count,
                              uint32_t *near) {
    const Outline *outlines = paths_outlines(self->paths);
    size_t found = 0;
    for (size_t i = 0; i < count; i++) {
        Extent extent = outlines[lines[i]].extent;
        if (extent.y1 >= first_row(self) && extent.y0 < self->top + self->slab_rows + self->radius)
            near[found++] = lines[i];
    }
    return found;
}

bool influence_sum(Influence *self, const uint32_t *lines, size_t count, double *sums,
                   Error *error) {
    uint32_t *near = malloc((count + 1) * sizeof *near);
    bool ok = near || error_memory(error);
    for (; near && ok && self->top < self->height; self->top += self->slab_rows) {
        size_t near_count = lines_near_slab(self, lines, count, near);
        if (self->top) {
            clear_slab(self);
            ok = tally(self, near, near_count, error);
        }
        ok = ok && weigh(self, near, near_count, error);
    }
    free(near);
    const Outline *outlines = paths_outlines(self->paths);
    for (size_t i = 0; ok && i < count; i++) {
        /* Agreements round down, so a line that is alone never totals more than its own share. */
        uint64_t pixels = outlines[lines[i]].count, total = self->totals[lines[i]];
        uint64_t own = (pixels - outlines[lines[i]].still) * pixel_weight(pixels) * KEY_FULL;
        sums[lines[i]] = total > own ? (double)(total - own) / KEY_FULL / LINE_WEIGHT : 0;
    }
    return ok;
}

static bool allocate(Influence *self, const RankingGrid *grid, uint32_t line_count) {
    if (!draw_disc(&self->disc, grid->radius))
        return false;
    uint32_t width = (uint32_t)grid->view.width;
    self->slab_rows = width * self->height <= SLAB_PIXELS ? self->height : SLAB_PIXELS / width;
    self->stride = (width - 1) / BLOCK_WIDTH + (size_t)self->disc.columns;
    size_t rows = (self->slab_rows + 2 * self->radius) / BLOCK_HEIGHT + (size_t)self->disc.rows;
    self->block_count = self->stride * rows;
    self->tallies = table_create(self->block_count, sizeof(Tally));
    self->used = calloc(self->block_count, sizeof *self->used);
    self->shifts = calloc(self->block_count, 1);
    /* With rounding, a line adds under 2 * LINE_WEIGHT, and each carry takes 2^32 of that. */
    self->carries = calloc(line_count / (UINT32_MAX / 2 / LINE_WEIGHT) + 1, sizeof(Carry));
    self->totals = calloc((size_t)line_count + 1, sizeof *self->totals);
    return self->tallies && self->used && self->shifts && self->carries && self->totals;
}

Influence *influence_create(Paths *paths, const RankingGrid *grid, uint32_t line_count, Job *job,
                            Error *error) {
    Influence *self = calloc(1, sizeof *self + (size_t)job_slots(job) * sizeof(Band));
    if (!self) {
        error_memory(error);
        return NULL;
    }
    self->paths = paths;
    self->job = job;
    self->kernels = ranking_kernels(cpu_level());
    self->radius = (uint32_t)grid->radius;
    self->height = (uint32_t)grid->view.height;
    for (int k = 0; k < ORIENTATIONS; k++)
        self->cosines[k] = 2 * k == ORIENTATIONS ? 0 : (float)fabs(cos(k * M_PI / ORIENTATIONS));
    if (allocate(self, grid, line_count) ? tally(self, NULL, 0, error) : error_memory(error))
        return self;
    influence_destroy(self);
    return NULL;
}

void influence_destroy(Influence *self) {
    if (!self)
        return;
    for (Band *band = self->bands; band < self->bands + job_slots(self->job); band++) {
        table_destroy(band->keys);
        free(band->listed);
        free(band->planes);
        free(band->corners);
        free(band->spots);
    }
    table_destroy((void *)self->disc.blocks);
    table_destroy(self->tallies);
    free(self->used);
    free(self->shifts);
    free(self->carries);
    free(self->totals);
    free(self);
}
