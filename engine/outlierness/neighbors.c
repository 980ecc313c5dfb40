/* A few thousand lines at a time each set their bit in the cells that their band covers. A line
 * then meets the union of the bits in the cells that it passes.
 *
 * Two things keep that from being quadratic. Lines take their turn in a fixed random order, in
 * levels that double in size, and a line that has met ENOUGH others by the end of a level takes
 * that as a sample and stops. And each level is sorted by place, so that a line with few neighbours
 * can skip the rounds that lie elsewhere. */
#include "engine/outlierness/neighbors.h"

#include "engine/outlierness/kernels.h"
#include "engine/outlierness/table.h"
#include "engine/random.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    ENOUGH = 1024,        /* a sample this large has a standard error of at most 3% */
    TABLE_SETS = 1 << 21, /* 128 MB */
    MARGIN = 3,           /* cells that a pixel can reach on each side of its own */
    LARGEST_CELL = 16,
    GROUP = 256,
};

/* Cells around one, as bit 8 * (row + MARGIN) + column + MARGIN. */
typedef uint64_t Reach;

typedef struct {
    uint32_t *cells;
    Reach *reaches;
    size_t capacity;
} Scratch;

typedef struct {
    Paths *paths;
    Job *job;
    const RankingKernels *kernels;
    const Outline *outlines;
    int shift; /* a cell is 1 << shift pixels a side */
    int sets;  /* for each cell */
    uint32_t stride;
    Reach reach[LARGEST_CELL * LARGEST_CELL]; /* by a pixel's place in its cell */
    ptrdiff_t offset[64];                     /* in words, by bit of a Reach */
    LineSet *table;
    Extent painted;   /* in the table's cells */
    uint32_t *met;    /* by line; a line meets itself too */
    uint32_t *active; /* the lines that have not met enough */
    size_t active_count;
    Extent *groups; /* around each GROUP of active lines, in pixels */
    uint32_t *near; /* the active lines that a round may touch */
    Scratch *scratch;
} Counter;

static size_t cells_along(int64_t pixels, int shift) {
    return (size_t)((pixels - 1) >> shift) + 1 + 2 * MARGIN;
}

static size_t cell_count(const View *view, int shift) {
    return cells_along(view->width, shift) * cells_along(view->height, shift);
}

static void lay_out_cells(Counter *self, const RankingGrid *grid, size_t line_count) {
    while ((2 << self->shift) <= LARGEST_CELL && 5 * (2 << self->shift) <= 4 * grid->radius)
        self->shift++;
    while (cell_count(&grid->view, self->shift) > TABLE_SETS)
        self->shift++;
    size_t needed = (line_count + SET_LINES - 1) / SET_LINES;
    size_t sets = TABLE_SETS / cell_count(&grid->view, self->shift);
    sets = sets < needed ? sets : needed;
    self->sets = sets < MOST_SETS ? (int)sets : MOST_SETS;
    self->stride = (uint32_t)cells_along(grid->view.width, self->shift);
    int side = 1 << self->shift;
    /* A line counts as passing a cell's centre wherever it touches the cell, which brings it
     * nearer on average. The smaller radius makes up for that. */
    double radius = grid->radius - 0.15 * (side - 1), centre = (side - 1) / 2.0;
    for (int row = -MARGIN; row <= MARGIN; row++)
        for (int column = -MARGIN; column <= MARGIN; column++) {
            int bit = 8 * (row + MARGIN) + column + MARGIN;
            self->offset[bit] = (row * (ptrdiff_t)self->stride + column) * self->sets * SET_WORDS;
            for (int y = 0; y < side; y++)
                for (int x = 0; x < side; x++) {
                    double dx = column * side + centre - x, dy = row * side + centre - y;
                    if (dx * dx + dy * dy <= radius * radius || (!row && !column))
                        self->reach[y * side + x] |= (Reach)1 << bit;
                }
        }
}

static Scratch *reserve(Counter *self, int slot, size_t count) {
    Scratch *scratch = &self->scratch[slot];
    if (count >= scratch->capacity) {
        free(scratch->cells);
        free(scratch->reaches);
        scratch->capacity = 2 * count;
        scratch->cells = malloc(scratch->capacity * sizeof *scratch->cells);
        scratch->reaches = malloc(scratch->capacity * sizeof *scratch->reaches);
    }
    return scratch->cells && scratch->reaches ? scratch : NULL;
}

static uint32_t cell_of(Spot spot, int shift, uint32_t stride) {
    return ((spot_y(spot) >> shift) + MARGIN) * stride + (spot_x(spot) >> shift) + MARGIN;
}

/* Lists the cells that the path passes, in order, and what its pixels in each of them reach. */
static size_t list_reaches(const Counter *self, const Path *path, Scratch *scratch) {
    const int shift = self->shift;
    const uint32_t stride = self->stride, within = (1U << shift) - 1;
    uint32_t *cells = scratch->cells, last = cell_of(path->spots[0], shift, stride);
    Reach *reaches = scratch->reaches, reach = 0;
    size_t at = 0;
    for (size_t i = 0, count = path->count; i < count; i++) {
        Spot spot = path->spots[i];
        uint32_t cell = cell_of(spot, shift, stride);
        Reach moved = cell != last;
        at += moved;
        reach &= moved - 1;
        reach |= self->reach[(spot_y(spot) & within) << shift | (spot_x(spot) & within)];
        cells[at] = last = cell;
        reaches[at] = reach;
    }
    return at + 1;
}

/* The same cells, seen from one that lies `step` further on in the table. */
static Reach seen_from(Reach reach, int32_t step, int32_t stride) {
    int32_t rows = (step > 1) - (step < -1), columns = step - rows * stride;
    int bits = (8 * rows + columns) & 63;
    Reach rotated = reach >> bits | reach << (-bits & 63); /* what wraps lands on unused bits */
    return columns >= -1 && columns <= 1 ? rotated : 0;
}

static bool paint_line(void *argument, const Path *path, size_t place, int slot) {
    Counter *self = argument;
    Scratch *scratch = reserve(self, slot, path->count);
    if (!scratch)
        return false;
    size_t count = list_reaches(self, path, scratch), words = (size_t)self->sets * SET_WORDS;
    uint64_t *column = (uint64_t *)self->table + place / 64, bit = UINT64_C(1) << place % 64;
    for (size_t i = 0; i < count; i++) {
        Reach fresh = scratch->reaches[i];
        if (i)
            fresh &= ~seen_from(scratch->reaches[i - 1],
                                (int32_t)(scratch->cells[i] - scratch->cells[i - 1]),
                                (int32_t)self->stride);
        for (uint64_t *word = column + scratch->cells[i] * words; fresh; fresh &= fresh - 1)
            word[self->offset[__builtin_ctzll(fresh)]] |= bit;
    }
    return true;
}

static bool meet_line(void *argument, const Path *path, size_t place, int slot) {
    (void)place;
    Counter *self = argument;
    Scratch *scratch = reserve(self, slot, path->count);
    if (!scratch)
        return false;
    const int shift = self->shift;
    uint32_t *cells = scratch->cells, stride = self->stride, last = UINT32_MAX;
    size_t count = 0;
    for (size_t i = 0; i < path->count; i++) {
        uint32_t cell = cell_of(path->spots[i], shift, stride);
        cells[count] = cell;
        count += cell != last;
        last = cell;
    }
    self->met[path->line] += self->kernels->unite(self->table, self->sets, cells, count);
    return true;
}

static bool wipe_row(void *argument, size_t row, int slot) {
    (void)slot;
    const Counter *self = argument;
    Extent cells = self->painted;
    memset(self->table + ((cells.y0 + row) * self->stride + cells.x0) * (size_t)self->sets, 0,
           (size_t)(cells.x1 - cells.x0 + 1) * (size_t)self->sets * sizeof(LineSet));
    return true;
}

static Extent extent_around(const Counter *self, const uint32_t *lines, size_t count) {
    Extent all = self->outlines[lines[0]].extent;
    for (size_t i = 1; i < count; i++) {
        Extent one = self->outlines[lines[i]].extent;
        all = (Extent){one.x0 < all.x0 ? one.x0 : all.x0, one.y0 < all.y0 ? one.y0 : all.y0,
                       one.x1 > all.x1 ? one.x1 : all.x1, one.y1 > all.y1 ? one.y1 : all.y1};
    }
    return all;
}

static bool touches_paint(const Counter *self, Extent pixels) {
    Extent cells = self->painted;
    return (pixels.x1 >> self->shift) + MARGIN >= cells.x0 &&
           (pixels.y1 >> self->shift) + MARGIN >= cells.y0 &&
           (pixels.x0 >> self->shift) + MARGIN <= cells.x1 &&
           (pixels.y0 >> self->shift) + MARGIN <= cells.y1;
}

static size_t list_near(Counter *self) {
    size_t found = 0;
    for (size_t start = 0; start < self->active_count; start += GROUP) {
        if (!touches_paint(self, self->groups[start / GROUP]))
            continue;
        for (size_t i = start; i < start + GROUP && i < self->active_count; i++)
            if (touches_paint(self, self->outlines[self->active[i]].extent))
                self->near[found++] = self->active[i];
    }
    return found;
}

/* Lets the active lines meet as many `lines` as the table holds. */
static bool run_round(Counter *self, const uint32_t *lines, size_t count, bool last, Error *error) {
    static const char STAGE[] = "rank-neighbors";
    Extent pixels = extent_around(self, lines, count);
    self->painted =
        (Extent){pixels.x0 >> self->shift, pixels.y0 >> self->shift,
                 (pixels.x1 >> self->shift) + 2 * MARGIN, (pixels.y1 >> self->shift) + 2 * MARGIN};
    /* A whole set goes to one thread, so no two threads write to the same cache line. */
    Pass paint = {STAGE, lines, count, SET_LINES, paint_line, self};
    Pass meet = {STAGE, self->near, list_near(self), 0, meet_line, self};
    size_t rows = last ? 0 : (size_t)(self->painted.y1 - self->painted.y0 + 1);
    return !meet.count ||
           (paths_visit(self->paths, &paint, error) && paths_visit(self->paths, &meet, error) &&
            job_run(self->job, STAGE, rows, wipe_row, self, error));
}

static bool run_level(Counter *self, uint32_t *lines, size_t count, bool last, Error *error) {
    for (size_t start = 0; start < self->active_count; start += GROUP) {
        size_t left = self->active_count - start;
        self->groups[start / GROUP] =
            extent_around(self, self->active + start, left < GROUP ? left : GROUP);
    }
    size_t round = (size_t)self->sets * SET_LINES;
    bool ok = paths_sort(self->paths, lines, count, error);
    for (size_t start = 0; ok && start < count; start += round) {
        size_t left = count - start;
        ok = run_round(self, lines + start, left < round ? left : round, last && left <= round,
                       error);
    }
    return ok;
}

/* Turns `met` into the estimate for each line that is done, after `seen` of `count` lines. */
static void retire(Counter *self, size_t seen, size_t count) {
    size_t kept = 0;
    for (size_t i = 0; i < self->active_count; i++) {
        uint32_t line = self->active[i];
        if (self->met[line] < ENOUGH && seen < count)
            self->active[kept++] = line;
        else
            self->met[line] = (uint32_t)(((uint64_t)self->met[line] * count + seen / 2) / seen) - 1;
    }
    self->active_count = kept;
}

static bool run_levels(Counter *self, uint32_t *order, size_t count, Error *error) {
    uint64_t random = 1;
    random_shuffle(&random, order, (uint32_t)count, (uint32_t)count);
    for (size_t seen = 0, end = (size_t)self->sets * SET_LINES; self->active_count; end *= 2) {
        end = end < count ? end : count;
        if (!run_level(self, order + seen, end - seen, end == count, error))
            return false;
        seen = end;
        retire(self, seen, count);
    }
    return true;
}

bool neighbors_count(Paths *paths, const RankingGrid *grid, const uint32_t *lines, size_t count,
                     uint32_t *neighbors, Job *job, Error *error) {
    Counter self = {.paths = paths,
                    .job = job,
                    .kernels = ranking_kernels(cpu_level()),
                    .outlines = paths_outlines(paths),
                    .met = neighbors,
                    .active_count = count};
    lay_out_cells(&self, grid, count);
    self.table = table_create(cell_count(&grid->view, self.shift) * self.sets, sizeof(LineSet));
    self.groups = calloc(count / GROUP + 1, sizeof *self.groups);
    self.scratch = calloc((size_t)job_slots(job), sizeof *self.scratch);
    uint32_t *order = malloc((3 * count + 1) * sizeof *order);
    bool ok = self.table && self.groups && self.scratch && order;
    if (ok) {
        self.active = order + count;
        self.near = order + 2 * count;
        memcpy(order, lines, count * sizeof *lines);
        memcpy(self.active, lines, count * sizeof *lines);
    }
    ok = ok ? run_levels(&self, order, count, error) : error_memory(error);
    for (int slot = 0; self.scratch && slot < job_slots(job); slot++) {
        free(self.scratch[slot].cells);
        free(self.scratch[slot].reaches);
    }
    free(order);
    free(self.scratch);
    free(self.groups);
    table_destroy(self.table);
    return ok;
}
