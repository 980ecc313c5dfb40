#include "engine/clusters/training_set.h"
#include "engine/base/minmax.h"
#include "engine/outlierness/grid.h"

#include "engine/base/random.h"

#include <stdlib.h>
#include <string.h>

enum {
    FINE_SHIFT = 3,
    COARSER = 1,
    MOST_CELLS = 1 << 15,
    MOST_LINES = 1 << 18,
    MOST_PASSAGES = 1 << 21, /* cells of all lines together: 20,000 lines of usual length */
    BATCH = 512,
};

static const char STAGE[] = "clusters";

/* `seen` is zero between lines. */
typedef struct TrainingScratch {
    uint8_t seen[MOST_CELLS];
    uint32_t cells[MOST_CELLS + 1];
} Scratch;

static Cells cells_of_size(const View *grid, int shift) {
    uint32_t columns = (uint32_t)((grid->width - 1) >> shift) + 1;
    return (Cells){shift, columns, columns * ((uint32_t)((grid->height - 1) >> shift) + 1)};
}

Cells cells_fine(const View *grid) {
    int shift = FINE_SHIFT;
    while (cells_of_size(grid, shift).count > MOST_CELLS)
        shift++;
    return cells_of_size(grid, shift);
}

Cells cells_coarse(const View *grid) {
    return cells_of_size(grid, cells_fine(grid).shift + COARSER);
}

int cells_around(Cells cells, uint32_t cell, uint32_t reach, uint32_t *around) {
    uint32_t x = cell % cells.columns, y = cell / cells.columns, rows = cells.count / cells.columns;
    int count = 0;
    for (uint32_t row = y - min(y, reach); row < min(y + reach + 1, rows); row++)
        for (uint32_t column = x - min(x, reach); column < min(x + reach + 1, cells.columns);
             column++)
            around[count++] = row * cells.columns + column;
    return count;
}

static uint32_t add_once(Scratch *scratch, uint32_t count, uint32_t cell) {
    scratch->cells[count] = cell;
    count += !scratch->seen[cell];
    scratch->seen[cell] = 1;
    return count;
}

static void forget(Scratch *scratch, uint32_t count) {
    for (uint32_t i = 0; i < count; i++)
        scratch->seen[scratch->cells[i]] = 0;
}

/* The result lies in `scratch`. */
static LineCells follow(const PackedPixels *packed, Cells cells, Scratch *scratch) {
    uint32_t count = 0;
    for (const PackedPixel *pixel = packed->pixels, *end = pixel + packed->count; pixel < end;
         pixel++)
        count = add_once(scratch, count,
                         (pixel_y(*pixel) >> cells.shift) * cells.columns +
                             (pixel_x(*pixel) >> cells.shift));
    forget(scratch, count);
    return (LineCells){packed->line, count, scratch->cells};
}

typedef struct {
    TrainingSet *set;
    LineCells found[BATCH];
} Batch;

static bool keep_line(void *argument, const PackedPixels *packed, size_t place, int slot) {
    Batch *batch = argument;
    LineCells passed = follow(packed, batch->set->cells, &batch->set->scratch[slot]);
    uint32_t *cells = malloc((passed.count + 1) * sizeof *cells);
    if (!cells)
        return false;
    passed.cells = memcpy(cells, passed.cells, passed.count * sizeof *cells);
    batch->found[place] = passed;
    return true;
}

bool training_set_gather(TrainingSet *self, const Scene *scene, const View *grid, Job *job,
                         Error *error) {
    uint32_t lines = scene_line_count(scene);
    *self = (TrainingSet){.grid = *grid, .job = job};
    if (!ranking_check_grid(&(RankingGrid){*grid, RANKING_DEFAULT_RADIUS}, error))
        return false;
    self->cells = cells_fine(grid);
    self->lines = calloc(min(lines, MOST_LINES) + BATCH, sizeof(LineCells));
    self->scratch = calloc((size_t)job_slots(job), sizeof(Scratch));
    self->order = malloc(((size_t)lines + 1) * sizeof *self->order);
    if (!self->lines || !self->scratch || !self->order)
        return error_memory(error);
    self->cache = pixel_cache_create(scene, grid, false, job, error);
    for (uint32_t line = 0; line < lines; line++)
        self->order[line] = line;
    uint64_t random = 1;
    random_shuffle(&random, self->order, lines, lines);
    self->others = self->order;
    self->other_count = lines;
    bool ok = self->cache;
    size_t passages = 0;
    while (ok && self->other_count && passages < MOST_PASSAGES && self->count < MOST_LINES) {
        Batch batch = {.set = self};
        size_t count = min(self->other_count, BATCH);
        ok = pixel_cache_visit(
            self->cache, &(Pass){STAGE, self->others, count, 0, keep_line, &batch, NULL}, error);
        self->others += count;
        self->other_count -= count;
        for (size_t i = 0; i < count; i++)
            if (batch.found[i].cells) {
                self->lines[self->count++] = batch.found[i];
                passages += batch.found[i].count;
            }
    }
    return ok;
}

size_t training_set_bytes(uint32_t line_count, const View *grid, int slots) {
    enum { ALLOCATION_BYTES = 24 }; /* what malloc adds to each line's cells */
    size_t passages = min((size_t)line_count * cells_fine(grid).count, MOST_PASSAGES);
    return passages * sizeof(uint32_t) +
           min(line_count, MOST_LINES) * (sizeof(LineCells) + ALLOCATION_BYTES) +
           line_count * sizeof(uint32_t) + (size_t)slots * sizeof(Scratch) +
           pixel_cache_bytes(line_count, grid, false, slots);
}

void training_set_clear(TrainingSet *self) {
    for (size_t i = 0; i < self->count; i++)
        free(self->lines[i].cells);
    pixel_cache_destroy(self->cache);
    free(self->lines);
    free(self->scratch);
    free(self->order);
    *self = (TrainingSet){0};
}

typedef struct {
    const TrainingSet *set;
    uint32_t coarse_columns;
} Coarsening;

static bool coarsen_batch(void *argument, size_t index, int slot) {
    const Coarsening *work = argument;
    const TrainingSet *self = work->set;
    Scratch *scratch = &self->scratch[slot];
    for (size_t i = index * BATCH; i < (index + 1) * BATCH && i < self->count; i++) {
        LineCells *passed = &self->lines[i];
        uint32_t count = 0, columns = self->cells.columns;
        for (const uint32_t *cell = passed->cells; cell < passed->cells + passed->count; cell++)
            count = add_once(scratch, count,
                             (*cell / columns >> COARSER) * work->coarse_columns +
                                 (*cell % columns >> COARSER));
        forget(scratch, count);
        memcpy(passed->cells, scratch->cells, count * sizeof *passed->cells);
        passed->count = count;
    }
    return true;
}

bool training_set_coarsen(TrainingSet *self, Error *error) {
    Cells coarse = cells_coarse(&self->grid);
    bool ok = job_run(self->job, STAGE, (self->count + BATCH - 1) / BATCH, coarsen_batch,
                      &(Coarsening){self, coarse.columns}, error);
    self->cells = coarse;
    return ok;
}

typedef struct {
    const TrainingSet *set;
    void (*visit)(void *argument, const LineCells *passed);
    void *argument;
} Visit;

static bool visit_pixels(void *argument, const PackedPixels *packed, size_t place, int slot) {
    (void)place;
    const Visit *visit = argument;
    LineCells passed = follow(packed, visit->set->cells, &visit->set->scratch[slot]);
    visit->visit(visit->argument, &passed);
    return true;
}

bool training_set_visit_others(TrainingSet *self,
                               void (*visit)(void *argument, const LineCells *passed),
                               void *argument, Error *error) {
    Visit context = {self, visit, argument};
    Pass pass = {STAGE, self->others, self->other_count, 0, visit_pixels, &context, NULL};
    return pixel_cache_visit(self->cache, &pass, error);
}

uint32_t *training_set_density(const TrainingSet *self) {
    uint32_t *density = calloc(self->cells.count, sizeof *density);
    for (size_t i = 0; density && i < self->count; i++)
        for (uint32_t c = 0; c < self->lines[i].count; c++)
            density[self->lines[i].cells[c]]++;
    return density;
}
