/* The cells that lines pass. Clusters are learnt from these, for all lines or, where that would
 * take too much memory, for a fixed random sample of them. */
#ifndef ENGINE_CLUSTERS_COURSES_H
#define ENGINE_CLUSTERS_COURSES_H

#include "engine/outlierness/paths.h"

typedef struct {
    int shift; /* a cell is 1 << shift pixels a side */
    uint32_t columns, count;
} Cells;

/* Cells of 8 pixels, or larger on a grid much finer than the default. */
Cells cells_fine(const View *grid);

/* Two fine cells a side. */
Cells cells_coarse(const View *grid);

/* Lists the cells up to `reach` rows and columns from `cell`, itself too, and returns how many. */
int cells_around(Cells cells, uint32_t cell, uint32_t reach, uint32_t *around);

typedef struct {
    uint32_t line, count; /* `count` is above 0 */
    uint32_t *cells;      /* each once */
} Course;

typedef struct {
    View grid;
    Cells cells;
    Course *courses; /* in random order */
    size_t count;
    uint32_t *others; /* the lines that were left out */
    size_t other_count;
    Paths *paths;
    Job *job;
    struct CourseScratch *scratch;
    uint32_t *order;
} Courses;

/* Starts with fine cells. Whether or not it fails, the caller clears it. */
bool courses_gather(Courses *self, const Scene *scene, const View *grid, Job *job, Error *error);
void courses_clear(Courses *self);

/* Changes to coarse cells. */
bool courses_coarsen(Courses *self, Error *error);

/* Calls `visit`, from several threads, with the course of each line that was left out. */
bool courses_visit_others(Courses *self, void (*visit)(void *argument, const Course *course),
                          void *argument, Error *error);

/* How many of the courses pass each cell. The caller frees it. NULL when out of memory. */
uint32_t *courses_density(const Courses *self);

#endif
