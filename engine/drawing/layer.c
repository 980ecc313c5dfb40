#include "engine/drawing/layer.h"

#include "engine/base/aligned.h"

#include <stdlib.h>

typedef struct {
    _Alignas(64) SortList entries; /* a cache line to each thread */
    void *scratch;
} Slot;

typedef struct {
    const LayerStage *stage;
    Blocks blocks;
    Layer *layer;
    Slot *slots;
} Work;

static bool compute_block(void *argument, size_t index, int slot_number) {
    Work *work = argument;
    const LayerStage *stage = work->stage;
    Slot *slot = &work->slots[slot_number];
    if (!slot->scratch)
        slot->scratch = aligned_malloc(stage->scratch_bytes);
    return slot->scratch && stage->compute(stage->plan, work->blocks.rects[index], &slot->entries,
                                           slot->scratch, &work->layer->blocks[index]);
}

Layer *layer_compute(const LayerStage *stage, Blocks blocks, Job *job, Error *error) {
    int slots = job_slots(job);
    Work work = {stage, blocks, calloc(1, sizeof(Layer) + blocks.count * sizeof(void *)),
                 aligned_alloc(_Alignof(Slot), slots * sizeof(Slot))};
    bool done = work.layer && work.slots;
    if (done) {
        work.layer->count = blocks.count;
        work.layer->block_bytes = stage->block_bytes;
        for (int i = 0; i < slots; i++)
            work.slots[i] = (Slot){0};
        done = job_run(job, stage->name, blocks.count, compute_block, &work, error);
        for (int i = 0; i < slots; i++) {
            sort_list_clear(&work.slots[i].entries);
            free(work.slots[i].scratch);
        }
    } else {
        error_memory(error);
    }
    free(work.slots);
    if (done)
        return work.layer;
    layer_destroy(work.layer);
    return NULL;
}

void layer_destroy(void *layer) {
    Layer *self = layer;
    for (size_t i = 0; self && i < self->count; i++)
        free(self->blocks[i]);
    free(self);
}

size_t layer_bytes(const Layer *layer) {
    size_t bytes = sizeof *layer + layer->count * sizeof(void *);
    for (size_t i = 0; i < layer->count; i++)
        bytes += layer->blocks[i] ? layer->block_bytes : 0;
    return bytes;
}
