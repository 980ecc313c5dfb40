/* What all the lines leave at each pixel and orientation of one slab of the grid:
 *
 *     agreement(p, k) = sum over the lines m through p of |cos(k - orientation of m)| / |P(m)|
 *
 * in units of 1 / LINE_WEIGHT. A slab is as many rows as fit a table of bounded size. */
#ifndef ENGINE_OUTLIERNESS_AGREEMENT_H
#define ENGINE_OUTLIERNESS_AGREEMENT_H

#include "engine/base/job.h"
#include "engine/outlierness/grid.h"
#include "engine/outlierness/kernels.h"

#include <stdatomic.h>

/* Shared among a line's pixels, of which there are no more than this. */
enum { LINE_WEIGHT = 1 << 24 };

static inline uint32_t agreement_pixel_weight(size_t pixel_count) {
    return (uint32_t)((LINE_WEIGHT + pixel_count / 2) / pixel_count);
}

/* The table's origin lies `radius` pixels to the left of the grid and above `first_row`, so that
 * the disc around a pixel has its corner at the pixel's own coordinates. */
typedef struct {
    uint32_t radius, rows;
    bool is_whole;      /* it has every row of the grid */
    uint32_t top;       /* the slab's first row */
    uint32_t first_row; /* the first row whose discs reach into the slab */
    size_t stride, patch_count;
    PatchSums *sums;
    uint8_t *shifts; /* by patch, once settled */

    const RankingKernels *kernels;
    float cosines[ORIENTATIONS];
    struct SlabLock *locks;
    struct SlabCarry *carries;
    atomic_size_t carry_count;
} Slab;

/* Starts at the top of the grid. Whether or not it fails, the caller clears `slab`. */
bool slab_create(Slab *slab, const RankingGrid *grid, uint32_t line_count);
void slab_clear(Slab *slab);

size_t slab_patch_count(const RankingGrid *grid);

/* Empties the table and moves it to the next rows. */
void slab_advance(Slab *slab);

/* Any number of threads may add lines at once. */
void slab_add(Slab *slab, const PackedPixels *packed);

/* Turns the weights into agreements. */
bool slab_settle(Slab *slab, Job *job, Error *error);

#endif
