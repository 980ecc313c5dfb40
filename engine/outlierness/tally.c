/* Weights are whole numbers, so the order in which threads add them does not matter. An atomic add
 * for each pixel would cost more than the rest together, so a thread locks a tile at a time. */
#include "engine/outlierness/tally.h"

#include "engine/outlierness/table.h"

#include <math.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>

enum {
    SLAB_PIXELS = 1 << 21,
    TILE = 64, /* pixels a side; slabs hold whole rows of tiles */
    SAME_TILE = (0x1000 - TILE) << 12 | (0x1000 - TILE),
    LOCKS = 509,
    SPINS = 64,
    CHUNK = 1024,
};

typedef struct SlabLock {
    _Alignas(64) atomic_bool held;
} Lock;

/* A weight that wrapped around, by its index in the table. */
typedef struct SlabCarry {
    uint32_t word;
} Carry;

enum { BLOCK_WORDS = sizeof(Tally) / sizeof(uint32_t) };

bool slab_create(Slab *slab, const RankingGrid *grid, const Disc *disc, uint32_t line_count) {
    uint32_t width = (uint32_t)grid->view.width, height = (uint32_t)grid->view.height;
    *slab =
        (Slab){.radius = (uint32_t)grid->radius,
               .rows = width * height <= SLAB_PIXELS ? height : SLAB_PIXELS / width / TILE * TILE,
               .stride = (width - 1) / BLOCK_WIDTH + (size_t)disc->columns,
               .kernels = ranking_kernels(cpu_level())};
    slab->block_count =
        slab->stride * ((slab->rows + 2 * slab->radius) / BLOCK_HEIGHT + (size_t)disc->rows);
    for (int k = 0; k < ORIENTATIONS; k++)
        slab->cosines[k] = 2 * k == ORIENTATIONS ? 0 : (float)fabs(cos(k * M_PI / ORIENTATIONS));
    slab->tallies = table_create(slab->block_count, sizeof(Tally));
    slab->shifts = calloc(slab->block_count, 1);
    slab->locks = table_create(LOCKS, sizeof(Lock));
    /* With rounding, a line adds under 2 * LINE_WEIGHT, and each carry takes 2^32 of that. */
    slab->carries = calloc(line_count / (UINT32_MAX / 2 / LINE_WEIGHT) + 1, sizeof(Carry));
    return slab->tallies && slab->shifts && slab->locks && slab->carries;
}

void slab_clear(Slab *slab) {
    table_destroy(slab->tallies);
    table_destroy(slab->locks);
    free(slab->shifts);
    free(slab->carries);
}

void slab_advance(Slab *slab) {
    memset(slab->tallies, 0, slab->block_count * sizeof(Tally));
    slab->carry_count = 0;
    slab->top += slab->rows;
    slab->first_row = slab->top - slab->radius;
}

/* The index of a spot's weight in the table. Rows outside the slab give nonsense. */
static uint32_t word_of(Spot spot, uint32_t right, uint32_t down, uint32_t stride) {
    uint32_t x = spot_x(spot) + right, y = spot_y(spot) + down;
    return (y / BLOCK_HEIGHT * stride + x / BLOCK_WIDTH) * BLOCK_WORDS +
           spot_orientation(spot) * BLOCK_PIXELS + y % BLOCK_HEIGHT * BLOCK_WIDTH + x % BLOCK_WIDTH;
}

static void add_chunk(Slab *slab, const Spot *spots, size_t count, uint32_t weight) {
    uint32_t *table = (uint32_t *)slab->tallies, words[CHUNK], starts[CHUNK + SLACK];
    const uint32_t right = slab->radius, down = right - slab->first_row,
                   stride = (uint32_t)slab->stride;
    size_t runs = slab->kernels->split(spots, count, SAME_TILE, starts);
    for (size_t run = 0; run < runs; run++) {
        if (spot_y(spots[starts[run]]) - slab->top >= slab->rows)
            continue;
        for (size_t i = starts[run], end = starts[run + 1]; i < end; i++) {
            words[i] = word_of(spots[i], right, down, stride);
            __builtin_prefetch(table + words[i], 1);
        }
    }
    for (size_t run = 0; run < runs; run++) {
        Spot first = spots[starts[run]];
        if (spot_y(first) - slab->top >= slab->rows)
            continue;
        atomic_bool *held =
            &slab->locks[(spot_y(first) / TILE * 67 + spot_x(first) / TILE) % LOCKS].held;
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

void slab_add(Slab *slab, const Path *path) {
    for (size_t start = 0; start < path->count; start += CHUNK)
        add_chunk(slab, path->spots + start,
                  path->count - start < CHUNK ? path->count - start : CHUNK,
                  tally_pixel_weight(path->count));
}

static int compare_carries(const void *first, const void *second) {
    uint32_t a = ((const Carry *)first)->word, b = ((const Carry *)second)->word;
    return (a > b) - (a < b);
}

static bool settle_row(void *argument, size_t row, int slot) {
    (void)slot;
    Slab *slab = argument;
    const Carry *carry = slab->carries, *end = carry + slab->carry_count;
    for (size_t block = row * slab->stride; block < (row + 1) * slab->stride; block++) {
        while (carry < end && carry->word / BLOCK_WORDS < block)
            carry++;
        Tally carries;
        bool carried = carry < end && carry->word / BLOCK_WORDS == block;
        if (carried)
            memset(&carries, 0, sizeof carries);
        for (; carry < end && carry->word / BLOCK_WORDS == block; carry++)
            carries.weight[carry->word % BLOCK_WORDS / BLOCK_PIXELS][carry->word % BLOCK_PIXELS]++;
        slab->shifts[block] = (uint8_t)slab->kernels->settle(
            &slab->tallies[block], carried ? &carries : NULL, slab->cosines);
    }
    return true;
}

bool slab_settle(Slab *slab, Job *job, Error *error) {
    qsort(slab->carries, slab->carry_count, sizeof(Carry), compare_carries);
    return job_run(job, "rank-tally", slab->block_count / slab->stride, settle_row, slab, error);
}
