#include "engine/clusters/courses.h"

#include "engine/outlierness/ranking.h"
#include "engine/random.h"

#include <stdlib.h>
#include <string.h>

enum {
    FINE_SHIFT = 3,
    COARSER = 1,
    MOST_CELLS = 1 << 15,
    MOST_COURSES = 1 << 18,
    MOST_PASSAGES = 1 << 21, /* cells of all courses together: 20,000 lines of usual length */
    BATCH = 512,
};

static const char STAGE[] = "clusters";

/* `seen` is zero between lines. */
typedef struct CourseScratch {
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

static uint32_t least(uint32_t a, uint32_t b) {
    return a < b ? a : b;
}

int cells_around(Cells cells, uint32_t cell, uint32_t reach, uint32_t *around) {
    uint32_t x = cell % cells.columns, y = cell / cells.columns, rows = cells.count / cells.columns;
    int count = 0;
    for (uint32_t row = y - least(y, reach); row < least(y + reach + 1, rows); row++)
        for (uint32_t column = x - least(x, reach); column < least(x + reach + 1, cells.columns);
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
static Course follow(const Path *path, Cells cells, Scratch *scratch) {
    uint32_t count = 0;
    for (const Spot *spot = path->spots, *end = spot + path->count; spot < end; spot++)
        count = add_once(scratch, count,
                         (spot_y(*spot) >> cells.shift) * cells.columns +
                             (spot_x(*spot) >> cells.shift));
    forget(scratch, count);
    return (Course){path->line, count, scratch->cells};
}

typedef struct {
    Courses *courses;
    Course found[BATCH];
} Batch;

static bool keep_course(void *argument, const Path *path, size_t place, int slot) {
    Batch *batch = argument;
    Course course = follow(path, batch->courses->cells, &batch->courses->scratch[slot]);
    uint32_t *cells = malloc((course.count + 1) * sizeof *cells);
    if (!cells)
        return false;
    course.cells = memcpy(cells, course.cells, course.count * sizeof *cells);
    batch->found[place] = course;
    return true;
}

bool courses_gather(Courses *self, const Scene *scene, const View *grid, Job *job, Error *error) {
    uint32_t lines = scene_line_count(scene);
    *self = (Courses){.grid = *grid, .job = job};
    if (!ranking_check_grid(&(RankingGrid){*grid, RANKING_DEFAULT_RADIUS}, error))
        return false;
    self->cells = cells_fine(grid);
    self->courses = calloc((lines < MOST_COURSES ? lines : MOST_COURSES) + BATCH, sizeof(Course));
    self->scratch = calloc((size_t)job_slots(job), sizeof(Scratch));
    self->order = malloc(((size_t)lines + 1) * sizeof *self->order);
    if (!self->courses || !self->scratch || !self->order)
        return error_memory(error);
    self->paths = paths_create(scene, grid, false, job, error);
    for (uint32_t line = 0; line < lines; line++)
        self->order[line] = line;
    uint64_t random = 1;
    random_shuffle(&random, self->order, lines, lines);
    self->others = self->order;
    self->other_count = lines;
    bool ok = self->paths;
    size_t passages = 0;
    while (ok && self->other_count && passages < MOST_PASSAGES && self->count < MOST_COURSES) {
        Batch batch = {.courses = self};
        size_t count = self->other_count < BATCH ? self->other_count : BATCH;
        ok = paths_visit(self->paths, &(Pass){STAGE, self->others, count, 0, keep_course, &batch},
                         error);
        self->others += count;
        self->other_count -= count;
        for (size_t i = 0; i < count; i++)
            if (batch.found[i].cells) {
                self->courses[self->count++] = batch.found[i];
                passages += batch.found[i].count;
            }
    }
    return ok;
}

void courses_clear(Courses *self) {
    for (size_t i = 0; i < self->count; i++)
        free(self->courses[i].cells);
    paths_destroy(self->paths);
    free(self->courses);
    free(self->scratch);
    free(self->order);
    *self = (Courses){0};
}

typedef struct {
    const Courses *courses;
    uint32_t coarse_columns;
} Coarsening;

static bool coarsen_batch(void *argument, size_t index, int slot) {
    const Coarsening *work = argument;
    const Courses *self = work->courses;
    Scratch *scratch = &self->scratch[slot];
    for (size_t i = index * BATCH; i < (index + 1) * BATCH && i < self->count; i++) {
        Course *course = &self->courses[i];
        uint32_t count = 0, columns = self->cells.columns;
        for (const uint32_t *cell = course->cells; cell < course->cells + course->count; cell++)
            count = add_once(scratch, count,
                             (*cell / columns >> COARSER) * work->coarse_columns +
                                 (*cell % columns >> COARSER));
        forget(scratch, count);
        memcpy(course->cells, scratch->cells, count * sizeof *course->cells);
        course->count = count;
    }
    return true;
}

bool courses_coarsen(Courses *self, Error *error) {
    Cells coarse = cells_coarse(&self->grid);
    bool ok = job_run(self->job, STAGE, (self->count + BATCH - 1) / BATCH, coarsen_batch,
                      &(Coarsening){self, coarse.columns}, error);
    self->cells = coarse;
    return ok;
}

typedef struct {
    const Courses *courses;
    void (*visit)(void *argument, const Course *course);
    void *argument;
} Visit;

static bool visit_path(void *argument, const Path *path, size_t place, int slot) {
    (void)place;
    const Visit *visit = argument;
    Course course = follow(path, visit->courses->cells, &visit->courses->scratch[slot]);
    visit->visit(visit->argument, &course);
    return true;
}

bool courses_visit_others(Courses *self, void (*visit)(void *argument, const Course *course),
                          void *argument, Error *error) {
    Visit context = {self, visit, argument};
    Pass pass = {STAGE, self->others, self->other_count, 0, visit_path, &context};
    return paths_visit(self->paths, &pass, error);
}

uint32_t *courses_density(const Courses *self) {
    uint32_t *density = calloc(self->cells.count, sizeof *density);
    for (size_t i = 0; density && i < self->count; i++)
        for (uint32_t c = 0; c < self->courses[i].count; c++)
            density[self->courses[i].cells[c]]++;
    return density;
}
