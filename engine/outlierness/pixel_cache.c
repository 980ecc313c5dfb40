#include "engine/outlierness/pixel_cache.h"
#include "engine/base/minmax.h"
#include "engine/outlierness/grid.h"

#include "engine/base/aligned.h"
#include "engine/base/sort.h"
#include "engine/geometry/runs.h"
#include "engine/outlierness/kernels.h"

#include <assert.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_KEPT_PIXELS = 1 << 24,
    FETCHED_LINES = 32, /* at once */
    /* A large group finds more of its memory cached, and small ones share the work out evenly. */
    SMALLEST_GROUP = 32,
    LARGEST_GROUP = 256,
    GROUPS_PER_SLOT = 32,
    /* Lines that follow each other write to the same memory, so tasks that run at once take their
     * groups from different strands of a pass. */
    STRANDS = 16,
};

struct PixelCache {
    const Scene *scene;
    View view;
    Job *job;
    const RankingKernels *kernels;
    PixelSummary *summaries;
    const PackedPixel **kept; /* by line: a place in `store`, or NULL */
    PackedPixel *store;
    size_t store_capacity;
    atomic_size_t stored;
    Tracer *tracers[]; /* by slot */
};

static size_t kept_pixels(size_t lines, const View *view, bool keep) {
    return keep ? min(lines * 2 * (size_t)(view->width + view->height), MOST_KEPT_PIXELS) : 0;
}

size_t pixel_cache_bytes(uint32_t line_count, const View *view, bool keep, int slots) {
    return kept_pixels(line_count, view, keep) * sizeof(PackedPixel) +
           line_count * (sizeof(PixelSummary) + sizeof(PackedPixel *)) +
           (size_t)slots * tracer_bytes(view);
}

PixelCache *pixel_cache_create(const Scene *scene, const View *view, bool keep, Job *job,
                               Error *error) {
    assert(view->width <= RANKING_MAX_GRID && view->height <= RANKING_MAX_GRID);
    size_t lines = (size_t)scene_line_count(scene) + 1;
    PixelCache *cache = calloc(1, sizeof *cache + (size_t)job_slots(job) * sizeof(Tracer *));
    if (cache) {
        cache->scene = scene;
        cache->view = *view;
        cache->job = job;
        cache->kernels = ranking_kernels(cpu_level());
        cache->summaries = aligned_create(lines, sizeof *cache->summaries);
        cache->kept = aligned_create(lines, sizeof *cache->kept);
        cache->store_capacity = kept_pixels(lines, view, keep);
        cache->store = aligned_create(cache->store_capacity, sizeof(PackedPixel));
        if (cache->summaries && cache->kept && cache->store)
            return cache;
    }
    pixel_cache_destroy(cache);
    error_memory(error);
    return NULL;
}

void pixel_cache_destroy(PixelCache *cache) {
    if (!cache)
        return;
    for (int slot = 0; slot < job_slots(cache->job); slot++)
        tracer_destroy(cache->tracers[slot]);
    aligned_destroy(cache->summaries);
    aligned_destroy((void *)cache->kept);
    aligned_destroy(cache->store);
    free(cache);
}

const PixelSummary *pixel_cache_summaries(const PixelCache *cache) {
    return cache->summaries;
}

/* Copies a line's pixels into the store, while that lasts. */
static void store(PixelCache *cache, const PackedPixels *packed) {
    if (cache->stored + packed->count > cache->store_capacity)
        return;
    size_t start = atomic_fetch_add(&cache->stored, packed->count);
    if (start + packed->count <= cache->store_capacity)
        cache->kept[packed->line] =
            memcpy(cache->store + start, packed->pixels, packed->count * sizeof(PackedPixel));
}

static bool find_pixels(PixelCache *cache, uint32_t line, int slot, PackedPixels *packed) {
    PixelSummary *summary = &cache->summaries[line];
    *packed = (PackedPixels){line, summary->count, cache->kept[line]};
    if (packed->pixels)
        return true;
    Tracer **tracer = &cache->tracers[slot];
    if (!*tracer)
        *tracer = tracer_create(cache->scene, &cache->view);
    if (!*tracer || !tracer_trace_packed(*tracer, line, cache->kernels->orient, &packed->pixels,
                                         &packed->count))
        return false;
    if (packed->count && !summary->count) {
        *summary = cache->kernels->summarise(packed->pixels, packed->count);
        store(cache, packed);
    }
    return true;
}

typedef struct {
    PixelCache *cache;
    Pass pass;
    size_t strand; /* in groups */
} Visit;

/* Lines are visited by place and kept by number, so each would wait for memory several times in
 * turn. Loads that do not depend on each other wait together. It is inlined because GCC may drop a
 * call that does nothing but prefetch. */
__attribute__((always_inline)) static inline void
prefetch_lines(const PixelCache *cache, const Pass *pass, size_t first, size_t count) {
    const uint32_t *lines = pass->lines + first;
    const Scene *scene = cache->scene;
    for (size_t i = 0; i < count; i++) {
        __builtin_prefetch(&scene->first_run[lines[i]]);
        __builtin_prefetch(&cache->kept[lines[i]]);
        __builtin_prefetch(&cache->summaries[lines[i]]);
        if (pass->counts)
            __builtin_prefetch(&pass->counts[lines[i]], 1);
    }
    for (size_t i = 0; i < count; i++) {
        __builtin_prefetch(cache->kept[lines[i]]);
        __builtin_prefetch(&scene->runs[scene->first_run[lines[i]]]);
    }
}

/* The first runs of a line that is about to be traced. The kernel fetches any others itself. */
__attribute__((always_inline)) static inline void prefetch_runs(const PixelCache *cache,
                                                                uint32_t line) {
    enum { RUNS = 8 };
    const Scene *scene = cache->scene;
    if (cache->kept[line])
        return;
    uint32_t first = scene->first_run[line], end = min(scene->first_run[line + 1], first + RUNS);
    for (uint32_t run = first; run < end; run++) {
        if (!scene->packed) {
            runs_prefetch_points(scene, run);
            continue;
        }
        __builtin_prefetch(scene->packed[run].x);
        __builtin_prefetch(scene->packed[run].y);
    }
}

static bool visit_group(void *argument, size_t index, int slot) {
    const Visit *visit = argument;
    const Pass *pass = &visit->pass;
    size_t first = (index % STRANDS * visit->strand + index / STRANDS) * pass->group;
    size_t end = min(first + pass->group, pass->count);
    for (size_t i = first; i < end; i++) {
        if ((i - first) % FETCHED_LINES == 0)
            prefetch_lines(visit->cache, pass, i, min(end - i, FETCHED_LINES));
        if (i + 1 < end)
            prefetch_runs(visit->cache, pass->lines[i + 1]);
        PackedPixels packed;
        if (!find_pixels(visit->cache, pass->lines[i], slot, &packed))
            return false;
        if (packed.count && !pass->visit(pass->argument, &packed, i, slot))
            return false;
    }
    return true;
}

bool pixel_cache_visit(PixelCache *cache, const Pass *pass, Error *error) {
    Visit visit = {cache, *pass, 0};
    if (!pass->group)
        visit.pass.group = clamp(pass->count / GROUPS_PER_SLOT / (size_t)job_slots(cache->job),
                                 SMALLEST_GROUP, LARGEST_GROUP);
    size_t groups = (pass->count + visit.pass.group - 1) / visit.pass.group;
    visit.strand = (groups + STRANDS - 1) / STRANDS;
    return job_run(cache->job, pass->stage, min(groups, STRANDS) * visit.strand, visit_group,
                   &visit, error);
}

/* The size, in powers of four, then the centre's place on a Hilbert curve. Unlike Morton order,
 * that curve never jumps, so any stretch of it has a small box. */
static uint32_t sort_key(PixelBox box) {
    uint32_t span = (uint32_t)((box.x1 - box.x0) | (box.y1 - box.y0) | 63);
    uint32_t key = (uint32_t)(31 - __builtin_clz(span)) / 2;
    uint32_t x = (box.x0 + box.x1) / 2U, y = (box.y0 + box.y1) / 2U;
    for (int bit = 11; bit >= 0; bit--) {
        uint32_t right = x >> bit & 1, down = y >> bit & 1;
        key = key << 2 | (3 * right ^ down);
        uint32_t swap = (x ^ y) & (down - 1), mirror = -right & (down - 1);
        x ^= swap ^ mirror;
        y ^= swap ^ mirror;
    }
    return key;
}

bool pixel_cache_sort(const PixelCache *cache, uint32_t *lines, size_t count, Error *error) {
    SortList keys = {0};
    if (!sort_list_reserve(&keys, count + 1)) {
        sort_list_clear(&keys);
        return error_memory(error);
    }
    for (size_t i = 0; i < count; i++) {
        __builtin_prefetch(&cache->summaries[lines[min(i + FETCHED_LINES, count - 1)]]);
        keys.items[i] = (uint64_t)sort_key(cache->summaries[lines[i]].box) << 32 | lines[i];
    }
    keys.count = count;
    sort_list_sort(&keys, 32, INT32_MAX);
    for (size_t i = 0; i < count; i++)
        lines[i] = (uint32_t)keys.items[i];
    sort_list_clear(&keys);
    return true;
}
