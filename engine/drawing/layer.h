/* Pictures are computed in blocks. A block is a rectangle of at most 128 pixels a side: one task
 * for a thread, with working memory that fits the second cache. A layer is one stage's results for
 * a list of blocks. */
#ifndef ENGINE_DRAWING_LAYER_H
#define ENGINE_DRAWING_LAYER_H

#include "engine/base/sort.h"
#include "engine/drawing/drawing.h"
#include "engine/simd/dispatch.h"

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
    void *blocks[]; /* from aligned_malloc; NULL where there is nothing */
} Layer;

/* How a stage computes one block. */
typedef struct {
    const char *name;
    size_t block_bytes, scratch_bytes;
    /* Leaves `*block` NULL where there is nothing. `entries` is for it to fill; like `scratch`, it
     * belongs to this thread. False when out of memory. */
    bool (*compute)(const void *plan, Rect rect, SortList *entries, void *scratch, void **block);
    const void *plan;
} LayerStage;

Layer *layer_compute(const LayerStage *stage, Blocks blocks, Job *job, Error *error);
void layer_destroy(void *layer);
size_t layer_bytes(const Layer *layer);

#endif
