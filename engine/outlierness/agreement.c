/* Weights are whole numbers, so the order in which threads add them does not matter. An atomic add
 * for each pixel would cost more than the rest together, so a thread locks a tile at a time. */
#include "engine/outlierness/agreement.h"

#include "engine/base/aligned.h"
#include "engine/base/minmax.h"

#include <math.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>

enum {
    SLAB_PIXELS = 1 << 21, /* at 68 bytes each, 143 MB */
    TILE = 64,             /* pixels a side; slabs hold whole rows of tiles */
    SAME_TILE = (0x1000 - TILE) << 12 | (0x1000 - TILE),
    LOCKS = RANKING_MAX_GRID / TILE * (RANKING_MAX_GRID / TILE), /* one for each tile */
    SPINS = 64,   /* tries at a lock before yielding: about as long as a tile's pixels take */
    CHUNK = 1024, /* pixels whose lists fit the first cache */
};

typedef struct SlabLock {
    _Alignas(64) atomic_bool held;
} Lock;

/* A weight that wrapped around, by its index in the table. */
typedef struct SlabCarry {
    uint32_t word;
} Carry;

static uint32_t rows_of_slab(const RankingGrid *grid) {
    uint32_t width = (uint32_t)grid->view.width, height = (uint32_t)grid->view.height;
    return width * height <= SLAB_PIXELS ? height : SLAB_PIXELS / width / TILE * TILE;
}

size_t slab_patch_count(const RankingGrid *grid) {
    Disc disc = disc_of(grid->radius);
    return (size_t)((grid->view.width - 1) / PATCH_WIDTH + disc.columns) *
           ((rows_of_slab(grid) + 2 * grid->radius) / PATCH_HEIGHT + disc.rows);
}

bool slab_create(Slab *slab, const RankingGrid *grid, uint32_t line_count) {
    Disc disc = disc_of(grid->radius);
    uint32_t width = (uint32_t)grid->view.width;
    *slab = (Slab){.radius = (uint32_t)grid->radius,
                   .rows = rows_of_slab(grid),
                   .is_whole = rows_of_slab(grid) == grid->view.height,
                   .stride = (width - 1) / PATCH_WIDTH + (size_t)disc.columns,
                   .kernels = ranking_kernels(cpu_level())};
    slab->patch_count = slab_patch_count(grid);
    for (int k = 0; k < ORIENTATIONS; k++)
        slab->cosines[k] = 2 * k == ORIENTATIONS ? 0 : (float)fabs(cos(k * M_PI / ORIENTATIONS));
    slab->sums = aligned_create(slab->patch_count, sizeof(PatchSums));
    slab->shifts = calloc(slab->patch_count, 1);
    slab->locks = aligned_create(LOCKS, sizeof(Lock));
    /* With rounding, a line adds under 2 * LINE_WEIGHT, and each carry takes 2^32 of that. */
    slab->carries = calloc(line_count / (UINT32_MAX / 2 / LINE_WEIGHT) + 1, sizeof(Carry));
    return slab->sums && slab->shifts && slab->locks && slab->carries;
}

void slab_clear(Slab *slab) {
    aligned_destroy(slab->sums);
    aligned_destroy(slab->locks);
    free(slab->shifts);
    free(slab->carries);
}

void slab_advance(Slab *slab) {
    memset(slab->sums, 0, slab->patch_count * sizeof(PatchSums));
    slab->carry_count = 0;
    slab->top += slab->rows;
    slab->first_row = slab->top - slab->radius;
}

static void add_chunk(Slab *slab, const PackedPixel *pixels, size_t count, uint32_t weight) {
    uint32_t *table = (uint32_t *)slab->sums, words[CHUNK], starts[CHUNK + SLACK];
    const uint32_t right = slab->radius, down = right - slab->first_row,
                   stride = (uint32_t)slab->stride;
    size_t runs = slab->kernels->split(pixels, count, SAME_TILE, starts);
    slab->kernels->locate(pixels, count, right, down, stride, words);
    for (size_t run = 0; run < runs; run++) {
        PackedPixel first = pixels[starts[run]];
        if (pixel_y(first) - slab->top >= slab->rows)
            continue;
        atomic_bool *held =
            &slab->locks[pixel_y(first) / TILE * (RANKING_MAX_GRID / TILE) + pixel_x(first) / TILE]
                 .held;
        for (int tries = 1; atomic_exchange_explicit(held, true, memory_order_acquire); tries++)
            if (tries % SPINS == 0)
                sched_yield();
        for (size_t i = starts[run], end = starts[run + 1]; i < end; i++) {
            uint32_t word = words[i], sum = table[word] + weight;
            table[word] = sum;
            if (sum < weight)
                slab->carries[slab->carry_count++].word = word;
        }
        atomic_store_explicit(held, false, memory_order_release);
    }
}

void slab_add(Slab *slab, const PackedPixels *packed) {
    for (size_t start = 0; start < packed->count; start += CHUNK)
        add_chunk(slab, packed->pixels + start, min(packed->count - start, CHUNK),
                  agreement_pixel_weight(packed->count));
}

static int compare_carries(const void *first, const void *second) {
    uint32_t a = ((const Carry *)first)->word, b = ((const Carry *)second)->word;
    return (a > b) - (a < b);
}

static bool settle_row(void *argument, size_t row, int slot) {
    (void)slot;
    Slab *slab = argument;
    const Carry *carry = slab->carries, *end = carry + slab->carry_count;
    for (size_t patch = row * slab->stride; patch < (row + 1) * slab->stride; patch++) {
        while (carry < end && carry->word / PATCH_WORDS < patch)
            carry++;
        PatchSums carries;
        bool carried = carry < end && carry->word / PATCH_WORDS == patch;
        if (carried)
            memset(&carries, 0, sizeof carries);
        for (; carry < end && carry->word / PATCH_WORDS == patch; carry++)
            carries.weight[carry->word % PATCH_WORDS / PATCH_PIXELS][carry->word % PATCH_PIXELS]++;
        slab->shifts[patch] = (uint8_t)slab->kernels->settle(
            &slab->sums[patch], carried ? &carries : NULL, slab->cosines);
    }
    return true;
}

bool slab_settle(Slab *slab, Job *job, Error *error) {
    qsort(slab->carries, slab->carry_count, sizeof(Carry), compare_carries);
    return job_run(job, "rank-tally", slab->patch_count / slab->stride, settle_row, slab, error);
}
