#include "engine/density/count.h"

#include "engine/base/aligned.h"
#include "engine/density/kernels.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    const Layer *density;
    Blocks blocks;
    size_t counted;
    BinCounts *counts; /* one for each slot */
} Counter;

static bool count_block(void *argument, size_t index, int slot) {
    Counter *counter = argument;
    Rect rect = counter->blocks.rects[index];
    if (counter->density->blocks[index])
        density_kernels()->count(counter->density->blocks[index], rect.width, rect.height,
                                 index < counter->counted, &counter->counts[slot]);
    return true;
}

bool bin_counts_add(BinCounts *bins, const Layer *density, Blocks blocks, size_t counted, Job *job,
                    Error *error) {
    size_t slots = (size_t)job_slots(job);
    Counter counter = {density, blocks, counted, aligned_malloc(slots * sizeof(BinCounts))};
    if (!counter.counts)
        return error_memory(error);
    memset(counter.counts, 0, slots * sizeof(BinCounts));
    bool done = job_run(job, "scale", blocks.count, count_block, &counter, error);
    for (const BinCounts *part = counter.counts; done && part < counter.counts + slots; part++) {
        bins->largest = fmaxf(bins->largest, part->largest);
        for (int bin = 0; bin < BINS; bin++)
            bins->counts[bin] += part->counts[bin];
    }
    free(counter.counts);
    return done;
}
