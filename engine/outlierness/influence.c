/* Swaps the sums over lines and pixels:
 *
 *     sum over m of sim(l, m) = sum over p of L_l(p) * agreement(p, orientation of l nearest to p)
 *
 * One pass tallies the agreement. A second stamps each line's band and weighs it against the tally,
 * which costs the band's area however many lines cross it. */
#include "engine/outlierness/influence.h"

#include "engine/outlierness/table.h"
#include "engine/outlierness/tally.h"

#include <stdlib.h>

enum {
    LANES = 12,                    /* planes listed at once: all those of the default disc */
    MOST_DISC_BLOCKS = 13 * LANES, /* 9 by 17 at the largest radius */
    PLANES_AT_ONCE = 2048,
    JUMP = 4, /* of the 3 by 3 steps from one block to the next, the one that stays in place */
};

/* One thread's scratch. `keys` is zero between lines. */
typedef struct {
    Block *keys;
    Spot *spots;
    uint32_t *starts;
    size_t capacity; /* of `spots` and `starts` */
} Band;

/* The blocks under a disc that were not under it one step before, as offsets from its corner. */
typedef struct {
    size_t count;
    Plane offsets[MOST_DISC_BLOCKS];
} Fringe;

struct Influence {
    Paths *paths;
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

static void list_fringes(Influence *self) {
    int columns = self->disc.columns, rows = self->disc.rows;
    for (int step = 0; step < 3 * 3; step++) {
        Fringe *fringe = &self->fringes[step];
        for (int block = 0; block < columns * rows; block++) {
            int x = block % columns, y = block / columns;
            int x_before = x + step % 3 - 1, y_before = y + step / 3 - 1;
            if (step == JUMP || x_before < 0 || x_before >= columns || y_before < 0 ||
                y_before >= rows)
                fringe->offsets[fringe->count++] = (Plane)(y * self->slab.stride + x) << KEY_BITS;
        }
    }
}

static bool reserve_band(const Influence *self, Band *band, size_t count) {
    if (!band->keys)
        band->keys = table_create(self->slab.block_count, sizeof(Block));
    if (count > band->capacity) {
        free(band->spots);
        free(band->starts);
        band->capacity = 2 * count;
        band->spots = malloc(band->capacity * sizeof(Spot));
        band->starts = malloc((band->capacity + SLACK) * sizeof *band->starts);
    }
    return band->keys && band->spots && band->starts;
}

/* The spots that reach the slab, in its coordinates. */
static size_t clip_to_slab(const Slab *slab, const Path *path, Spot *spots) {
    uint32_t first = slab->first_row, rows = slab->top + slab->rows + slab->radius - first;
    size_t count = 0;
    for (size_t i = 0; i < path->count; i++) {
        spots[count] = path->spots[i] - (first << 12);
        count += spot_y(path->spots[i]) - first < rows;
    }
    return count;
}

/* Weighs every plane that the runs' discs touch, which leaves the band zeroed. */
static uint64_t weigh_band(const Influence *self, const Band *band, const Spot *spots,
                           size_t runs) {
    const Slab *slab = &self->slab;
    Plane planes[PLANES_AT_ONCE + MOST_DISC_BLOCKS];
    uint32_t last_x = 0, last_y = 0, last_orientation = UINT32_MAX;
    uint64_t total = 0;
    size_t count = 0;
    for (size_t run = 0; run < runs; run++) {
        Spot spot = spots[band->starts[run]];
        uint32_t x = spot_x(spot) / BLOCK_WIDTH, y = spot_y(spot) / BLOCK_HEIGHT;
        uint32_t across = x + 1 - last_x, down = y + 1 - last_y,
                 orientation = spot_orientation(spot);
        bool follows = (across < 3) & (down < 3) & (orientation == last_orientation);
        const Fringe *fringe = &self->fringes[follows ? 3 * down + across : JUMP];
        Plane corner = (Plane)(y * slab->stride + x) << KEY_BITS | orientation;
        for (size_t i = 0; i < fringe->count; i += LANES)
            for (size_t lane = 0; lane < LANES; lane++)
                planes[count + i + lane] = corner + fringe->offsets[i + lane];
        count += fringe->count;
        last_x = x;
        last_y = y;
        last_orientation = orientation;
        if (count >= PLANES_AT_ONCE || run + 1 == runs) {
            total += slab->kernels->weigh(band->keys, slab->tallies, slab->shifts, planes, count);
            count = 0;
        }
    }
    return total;
}

static bool weigh_line(void *argument, const Path *path, size_t place, int slot) {
    Influence *self = argument;
    const Slab *slab = &self->slab;
    Band *band = &self->bands[slot];
    bool starts_here = paths_outlines(self->paths)[path->line].extent.y0 - slab->top < slab->rows;
    if (starts_here && !self->also(self->argument, path, place, slot))
        return false;
    if (!reserve_band(self, band, path->count))
        return false;
    bool whole = slab->rows == self->height;
    size_t count = whole ? path->count : clip_to_slab(slab, path, band->spots);
    const Spot *spots = whole ? path->spots : band->spots;
    if (!count)
        return true;
    size_t runs = slab->kernels->split(spots, count, (Spot)SAME_PLANE, band->starts);
    slab->kernels->stamp(band->keys, slab->stride, &self->disc, spots, band->starts, runs);
    self->totals[path->line] += weigh_band(self, band, spots, runs);
    return true;
}

static bool tally_line(void *slab, const Path *path, size_t place, int slot) {
    (void)place, (void)slot;
    slab_add(slab, path);
    return true;
}

static bool tally(Influence *self, const uint32_t *lines, size_t count, Error *error) {
    return paths_visit(self->paths, &(Pass){"rank-tally", lines, count, 0, tally_line, &self->slab},
                       error);
}

static size_t lines_near_slab(const Influence *self, const uint32_t *lines, size_t count,
                              uint32_t *near) {
    const Outline *outlines = paths_outlines(self->paths);
    const Slab *slab = &self->slab;
    size_t found = 0;
    for (size_t i = 0; i < count; i++) {
        Extent extent = outlines[lines[i]].extent;
        if (extent.y1 >= slab->first_row && extent.y0 < slab->top + slab->rows + slab->radius)
            near[found++] = lines[i];
    }
    return found;
}

/* The first slab is tallied already. */
static bool weigh_slabs(Influence *self, const uint32_t *lines, size_t count, uint32_t *near,
                        Error *error) {
    for (Slab *slab = &self->slab;; slab_advance(slab)) {
        Pass pass = {"rank-influence", near, lines_near_slab(self, lines, count, near), 0,
                     weigh_line,       self};
        if ((slab->top && !tally(self, near, pass.count, error)) ||
            !slab_settle(slab, self->job, error) || !paths_visit(self->paths, &pass, error))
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
        const Outline *outline = &paths_outlines(self->paths)[lines[i]];
        uint64_t total = self->totals[lines[i]], moving = outline->count - outline->still;
        uint64_t own = moving * tally_pixel_weight(outline->count) * KEY_FULL;
        sums[lines[i]] = total > own ? (double)(total - own) / KEY_FULL / LINE_WEIGHT : 0;
    }
    return ok;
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
    self->height = (uint32_t)grid->view.height;
    self->totals = calloc((size_t)line_count + 1, sizeof *self->totals);
    bool ok = self->totals && draw_disc(&self->disc, grid->radius) &&
              slab_create(&self->slab, grid, &self->disc, line_count);
    list_fringes(self);
    if (ok ? tally(self, NULL, 0, error) : error_memory(error))
        return self;
    influence_destroy(self);
    return NULL;
}

void influence_destroy(Influence *self) {
    if (!self)
        return;
    for (Band *band = self->bands; band < self->bands + job_slots(self->job); band++) {
        table_destroy(band->keys);
        free(band->spots);
        free(band->starts);
    }
    table_destroy((void *)self->disc.blocks);
    slab_clear(&self->slab);
    free(self->totals);
    free(self);
}
