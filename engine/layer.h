/* A stage's results for a list of blocks. A block is a rectangle of at most 128 pixels a side:
 * one task for a thread, with working memory that fits the second cache. */
#ifndef ENGINE_LAYER_H
#define ENGINE_LAYER_H

#include "engine/geometry/window.h"
#include "engine/render.h"

enum { BLOCK = 128 };

typedef struct {
    const Rect *rects;
    size_t count;
} Blocks;

/* Stages fill whole vectors, so they widen a block to a multiple of the widest. */
static inline int whole_vectors(int pixels) {
    return (pixels + MAX_LANES - 1) / MAX_LANES * MAX_LANES;
}

typedef struct {
    size_t count, block_bytes;
    void *blocks[]; /* from buffer_take; NULL where there is nothing */
} Layer;

/* A thread's working memory. All stages take the same size, so one finds it warm from the last. */
enum { LAYER_SCRATCH_BYTES = 1800 << 10 };

/* How a stage computes one block. */
typedef struct {
    const char *name;
    size_t block_bytes;
    /* Leaves `*block` NULL where there is nothing. `entries` is for it to fill; like `scratch`, it
     * belongs to this thread. False when out of memory. */
    bool (*compute)(const void *plan, Rect rect, Words *entries, void *scratch, void **block);
    const void *plan;
} LayerStage;

Layer *layer_compute(const LayerStage *stage, Blocks blocks, Job *job, Error *error);
void layer_destroy(void *layer);
size_t layer_bytes(const Layer *layer);

/* Whether the drawing's `only` leaves this line in. */
static inline bool layer_draws_line(const Drawing *drawing, uint32_t line) {
    uint32_t only = drawing->style->only;
    return !drawing->clusters || !only || (only >> drawing->clusters->of_line[line] & 1);
}

#endif
