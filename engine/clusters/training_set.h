/* The lines that clusters are learnt from, each as the set of cells that it passes: all lines or,
 * where that would take too much memory, a fixed random sample of them. */
#ifndef ENGINE_CLUSTERS_TRAINING_SET_H
#define ENGINE_CLUSTERS_TRAINING_SET_H

#include "engine/outlierness/pixel_cache.h"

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
} LineCells;

typedef struct {
    View grid;
    Cells cells;
    LineCells *lines; /* in random order */
    size_t count;
    uint32_t *others; /* the lines that were left out */
    size_t other_count;
    PixelCache *cache;
    Job *job;
    struct TrainingScratch *scratch;
    uint32_t *order;
} TrainingSet;

/* Starts with fine cells. Whether or not it fails, the caller clears it. */
bool training_set_gather(TrainingSet *self, const Scene *scene, const View *grid, Job *job,
                         Error *error);
void training_set_clear(TrainingSet *self);

/* About the most memory that it takes. */
size_t training_set_bytes(uint32_t line_count, const View *grid, int slots);

/* Changes to coarse cells. */
bool training_set_coarsen(TrainingSet *self, Error *error);

/* Calls `visit`, from several threads, with the cells of each line that was left out. */
bool training_set_visit_others(TrainingSet *self,
                               void (*visit)(void *argument, const LineCells *passed),
                               void *argument, Error *error);

/* How many of its lines pass each cell. The caller frees it. NULL when out of memory. */
uint32_t *training_set_density(const TrainingSet *self);

#endif
