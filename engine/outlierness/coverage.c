/* A line covers the cells whose centres lie within the radius of its pixels, and meets the lines
 * that cover the cells it passes. With cells of one pixel that is the definition. */
#include "engine/outlierness/coverage.h"

#include "engine/base/aligned.h"
#include "engine/base/minmax.h"
#include "engine/outlierness/kernels.h"

#include <stdlib.h>
#include <string.h>

enum {
    TABLE_SETS = 1 << 20, /* 64 MB */
    MOST_CELLS = 1 << 21, /* one set for each is 128 MB */
    LARGEST_CELL = 16,
    PANE = 7,   /* cells a side */
    MARGIN = 7, /* cells around the grid, which hold any disc */
    FEW_LINES = 1024,
    MANY_PIXELS = 1 << 22,
    LONG_IN_RADII = 50,
};

static const char STAGE[] = "rank-neighbors";

/* Cells of a pane, as bit 8 * row + column. */
typedef uint64_t Reach;

/* A square of cells, placed relative to a pixel's own cell. One pane, or four, hold its disc. */
typedef struct {
    Reach reach[LARGEST_CELL * LARGEST_CELL]; /* by the pixel's place in its cell */
    ptrdiff_t offset[64];                     /* in words of the table, by bit of a Reach */
} Pane;

typedef struct {
    uint32_t *starts;
    size_t capacity;
} Scratch;

struct Coverage {
    const RankingKernels *kernels;
    int shift; /* a cell is 1 << shift pixels a side */
    int pane_count;
    Pane panes[4];
    int reach; /* in cells, at most */
    uint32_t stride;
    size_t sets, cell_count;
    LineSet *table;   /* `sets` layers of `cell_count` */
    uint8_t *filled;  /* by cell: a bit for each layer in which it may hold a line */
    PixelBox painted; /* in the table's cells */
    bool blank, surveyed;
    int slots;
    Scratch scratch[];
};

static size_t cells_along(int64_t pixels, int shift) {
    return (size_t)((pixels - 1) >> shift) + 1 + 2 * MARGIN;
}

/* Whether a disc stays within this many cells, centred on a pixel's own. */
static bool disc_fits(int cells, int shift, int radius) {
    return cells << shift >= 2 * radius;
}

/* The error grows with the cell over the radius, and the cost with the square of the inverse. Few
 * lines can afford cells of a pixel. Long lines average the error out, so many of them get large
 * cells. */
static int choose_shift(const RankingGrid *grid, size_t lines, double pixels) {
    int radius = grid->radius, shift = 0;
    bool many = pixels > MANY_PIXELS, wide = radius > PANE || (lines <= FEW_LINES && !many);
    while (!disc_fits(wide ? 2 * PANE - 1 : PANE, shift, radius))
        shift++;
    if (many && pixels > (double)lines * LONG_IN_RADII * radius && 2 << shift < radius)
        shift++;
    while (cells_along(grid->view.width, shift) * cells_along(grid->view.height, shift) >
           MOST_CELLS)
        shift++;
    return shift;
}

static void draw_pane(const Coverage *self, int left, int top, int radius, Pane *pane) {
    int side = 1 << self->shift;
    /* A line counts as passing a cell's centre wherever it touches the cell, which brings it a
     * little nearer on average. This leaves the count without bias on real data. */
    double limit = radius - 0.05 * (side - 1), centre = (side - 1) / 2.0;
    for (int cell = 0; cell < PANE * PANE; cell++) {
        int row = top + cell / PANE, column = left + cell % PANE;
        int bit = cell / PANE * 8 + cell % PANE;
        pane->offset[bit] = (row * (ptrdiff_t)self->stride + column) * SET_WORDS;
        for (int place = 0; place < side * side; place++) {
            int x = place % side, y = place / side;
            double dx = column * side + centre - x, dy = row * side + centre - y;
            if (dx * dx + dy * dy <= limit * limit || (!row && !column))
                pane->reach[place] |= (Reach)1 << bit;
        }
    }
}

Coverage *coverage_create(const RankingGrid *grid, size_t lines, double pixels, int slots) {
    Coverage *self = calloc(1, sizeof *self + (size_t)slots * sizeof(Scratch));
    if (!self)
        return NULL;
    self->kernels = ranking_kernels(cpu_level());
    self->slots = slots;
    self->blank = true;
    self->shift = choose_shift(grid, lines, pixels);
    self->stride = (uint32_t)cells_along(grid->view.width, self->shift);
    self->cell_count = self->stride * cells_along(grid->view.height, self->shift);
    self->pane_count = disc_fits(PANE, self->shift, grid->radius) ? 1 : 4;
    self->reach = self->pane_count == 1 ? PANE / 2 : PANE - 1;
    for (int i = 0; i < self->pane_count; i++)
        draw_pane(self, i % 2 * PANE - self->reach, i / 2 * PANE - self->reach, grid->radius,
                  &self->panes[i]);
    self->sets = 1;
    while (self->sets < MOST_SETS && self->sets * SET_LINES < lines &&
           2 * self->sets * self->cell_count <= TABLE_SETS)
        self->sets *= 2;
    self->table = aligned_create(self->sets * self->cell_count, sizeof(LineSet));
    self->filled = malloc(self->cell_count);
    if (!self->table || !self->filled) {
        coverage_destroy(self);
        return NULL;
    }
    memset(self->filled, (1 << self->sets) - 1, self->cell_count);
    return self;
}

void coverage_destroy(Coverage *self) {
    if (!self)
        return;
    for (int slot = 0; slot < self->slots; slot++)
        free(self->scratch[slot].starts);
    aligned_destroy(self->table);
    free(self->filled);
    free(self);
}

size_t coverage_bytes(const RankingGrid *grid) {
    int shift = choose_shift(grid, 0, 0); /* the smallest cells */
    size_t cells = cells_along(grid->view.width, shift) * cells_along(grid->view.height, shift);
    return max(cells, min(MOST_SETS * cells, TABLE_SETS)) * sizeof(LineSet) + cells;
}

size_t coverage_capacity(const Coverage *self) {
    return self->sets * SET_LINES;
}

bool coverage_may_touch(const Coverage *self, PixelBox a, PixelBox b) {
    int gap = (self->reach + 1) << self->shift;
    return a.x0 < b.x1 + gap && b.x0 < a.x1 + gap && a.y0 < b.y1 + gap && b.y0 < a.y1 + gap;
}

/* Cuts the line where it changes cell. The starts of the runs lie in scratch. */
static uint32_t *split_by_cell(Coverage *self, const PackedPixels *packed, int slot, size_t *runs) {
    Scratch *scratch = &self->scratch[slot];
    if (packed->count > scratch->capacity) {
        free(scratch->starts);
        scratch->capacity = 2 * packed->count;
        scratch->starts = malloc((scratch->capacity + SLACK) * sizeof *scratch->starts);
    }
    PackedPixel above = 0x1000 - (1U << self->shift);
    if (scratch->starts)
        *runs = self->kernels->split(packed->pixels, packed->count, above << 12 | above,
                                     scratch->starts);
    return scratch->starts;
}

static uint32_t cell_of(PackedPixel pixel, int shift, uint32_t stride) {
    return ((pixel_y(pixel) >> shift) + MARGIN) * stride + (pixel_x(pixel) >> shift) + MARGIN;
}

static Reach reach_of(const Pane *pane, PackedPixel pixel, int shift) {
    uint32_t within = (1U << shift) - 1;
    return pane->reach[(pixel_y(pixel) & within) << shift | (pixel_x(pixel) & within)];
}

/* The same cells, seen from one that lies `step` further on in the table. */
static Reach seen_from(Reach reach, int32_t step, int32_t stride) {
    int32_t rows = (step > 1) - (step < -1), columns = step - rows * stride;
    int bits = (8 * rows + columns) & 63;
    Reach rotated = reach >> bits | reach << (-bits & 63); /* what wraps lands on unused bits */
    return columns >= -1 && columns <= 1 ? rotated : 0;
}

static void paint_pane(const Coverage *self, const Pane *pane, const PackedPixel *pixels,
                       const uint32_t *starts, size_t runs, size_t place) {
    const int shift = self->shift;
    const uint32_t stride = self->stride;
    LineSet *layer = self->table + place / SET_LINES * self->cell_count;
    uint64_t bit = UINT64_C(1) << place % 64;
    uint32_t last_cell = 0;
    Reach last = 0;
    for (size_t run = 0; run < runs; run++) {
        /* The pixels between a run's two ends reach hardly any further. */
        PackedPixel in = pixels[starts[run]], out = pixels[starts[run + 1] - 1];
        Reach reach = reach_of(pane, in, shift) | reach_of(pane, out, shift);
        uint32_t cell = cell_of(in, shift, stride);
        Reach fresh = reach & ~seen_from(last, (int32_t)(cell - last_cell), (int32_t)stride);
        for (uint64_t *word = &layer[cell].word[place / 64 % SET_WORDS]; fresh; fresh &= fresh - 1)
            word[pane->offset[__builtin_ctzll(fresh)]] |= bit;
        last_cell = cell;
        last = reach;
    }
}

static bool paint_line(void *argument, const PackedPixels *packed, size_t place, int slot) {
    Coverage *self = argument;
    size_t runs = 0;
    const uint32_t *starts = split_by_cell(self, packed, slot, &runs);
    for (int i = 0; starts && i < self->pane_count; i++)
        paint_pane(self, &self->panes[i], packed->pixels, starts, runs, place);
    return starts;
}

static bool wipe_row(void *argument, size_t row, int slot) {
    (void)slot;
    const Coverage *self = argument;
    PixelBox cells = self->painted;
    for (size_t set = 0; set < self->sets; set++)
        memset(self->table + set * self->cell_count + (cells.y0 + row) * self->stride + cells.x0, 0,
               (size_t)(cells.x1 - cells.x0 + 1) * sizeof(LineSet));
    return true;
}

bool coverage_paint(Coverage *self, PixelCache *cache, const uint32_t *lines, size_t count,
                    PixelBox box, Job *job, Error *error) {
    size_t rows = self->blank ? 0 : (size_t)(self->painted.y1 - self->painted.y0 + 1);
    if (!job_run(job, STAGE, rows, wipe_row, self, error))
        return false;
    if (self->surveyed)
        memset(self->filled, (1 << self->sets) - 1, self->cell_count);
    self->blank = self->surveyed = false;
    self->painted =
        (PixelBox){box.x0 >> self->shift, box.y0 >> self->shift,
                   (box.x1 >> self->shift) + 2 * MARGIN, (box.y1 >> self->shift) + 2 * MARGIN};
    /* A whole set goes to one thread, so no two threads write to the same cache line. */
    return pixel_cache_visit(cache, &(Pass){STAGE, lines, count, SET_LINES, paint_line, self, NULL},
                             error);
}

static bool survey_row(void *argument, size_t row, int slot) {
    (void)slot;
    const Coverage *self = argument;
    uint8_t *filled = memset(self->filled + row * self->stride, 0, self->stride);
    for (size_t set = 0; set < self->sets; set++) {
        const LineSet *cells = self->table + set * self->cell_count + row * self->stride;
        for (size_t cell = 0; cell < self->stride; cell++) {
            uint64_t any = 0;
            for (int w = 0; w < SET_WORDS; w++)
                any |= cells[cell].word[w];
            filled[cell] |= (uint8_t)((any != 0) << set);
        }
    }
    return true;
}

bool coverage_survey(Coverage *self, double pixels, Job *job, Error *error) {
    /* It reads each cell once, from memory, and saves about half of the cached reads that follow.
     */
    enum { PASSES_TO_PAY = 16 };
    self->surveyed =
        self->sets > 1 && pixels / (1 << self->shift) > (double)self->cell_count * PASSES_TO_PAY;
    return !self->surveyed ||
           job_run(job, STAGE, self->cell_count / self->stride, survey_row, self, error);
}

bool coverage_meet(Coverage *self, const PackedPixels *packed, int slot, uint32_t *met) {
    size_t runs = 0;
    uint32_t *cells = split_by_cell(self, packed, slot, &runs);
    if (!cells)
        return false;
    const int shift = self->shift;
    const uint32_t stride = self->stride;
    for (size_t run = 0; run < runs; run++)
        cells[run] = cell_of(packed->pixels[cells[run]], shift, stride);
    *met += self->kernels->unite(self->table, self->cell_count, self->filled, cells, runs);
    return true;
}
