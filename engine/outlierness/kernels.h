/* The inner loops of the ranking. Every level gives the same results, bit for bit. */
#ifndef ENGINE_OUTLIERNESS_KERNELS_H
#define ENGINE_OUTLIERNESS_KERNELS_H

#include "engine/base/cpu.h"
#include "engine/geometry/pixels.h"
#include "engine/outlierness/patches.h"

/* `stamp` and `weigh` below, on keys of a byte. */
typedef struct {
    /* The runs are split by SAME_ORIENTED_PATCH, and `touched` gets the patches that each reaches.
     * It may leave keys of level 0 in others, which count for nothing. */
    void (*stamp)(BytePatch *band, size_t stride, const SmallDisc *disc, const PackedPixel *pixels,
                  const uint32_t *starts, size_t run_count, PatchMask *touched);
    uint64_t (*weigh)(BytePatch *band, const SmallDisc *disc, const PatchSums *sums,
                      const uint8_t *shifts, const OrientedPatch *oriented, size_t count);
} ByteKernels;

typedef struct {
    /* Gives each tangent its orientation, in the place that it has in a PackedPixel. */
    Labeller *orient;
    /* Of at least one pixel. */
    PixelSummary (*summarise)(const PackedPixel *pixels, size_t count);
    /* The index of each pixel's weight in a table of PatchSums that is `stride` wide, once it is
     * moved right and down. Rows outside the table give nonsense. */
    void (*locate)(const PackedPixel *pixels, size_t count, uint32_t right, uint32_t down,
                   uint32_t stride, uint32_t *words);
    /* Settles a patch's sums, whose weights overflowed `carries` times each (or NULL), and returns
     * the shift. `cosines` holds |cos| for each difference of orientations. */
    int (*settle)(PatchSums *patch, const PatchSums *carries, const float *cosines);
    /* Cuts at least one pixel into runs that agree in the bits of `mask`, and returns how many.
     * `starts` gets each run's first index and then `count`, and needs room for count + SLACK. */
    size_t (*split)(const PackedPixel *pixels, size_t count, PackedPixel mask, uint32_t *starts);
    /* Raises the keys of `band`, `stride` patches wide, to those of a disc with its top left corner
     * at each pixel. */
    void (*stamp)(Patch *band, size_t stride, const Disc *disc, const PackedPixel *pixels,
                  size_t count);
    /* The sum, over each patch's pixels of its orientation, of influence times agreement. It zeroes
     * those keys, so a patch that is listed twice counts once. */
    uint64_t (*weigh)(Patch *band, const PatchSums *sums, const uint8_t *shifts,
                      const OrientedPatch *oriented, size_t count);
    /* The size of the union of the cells' lines. `table` is layers of `stride` cells, and `filled`
     * has for each cell a bit for every layer in which it may hold a line. */
    uint32_t (*unite)(const LineSet *table, size_t stride, const uint8_t *filled,
                      const uint32_t *cells, size_t count);
    /* NULL for plain C, where looking up each level would cost more than the bytes save. */
    const ByteKernels *bytes;
} RankingKernels;

const RankingKernels *ranking_kernels(CpuLevel level);

/* For ranking_kernels alone. */
extern const RankingKernels RANKING_KERNELS_AVX2, RANKING_KERNELS_AVX512, RANKING_KERNELS_NEON;
extern const ByteKernels BYTE_KERNELS;

#endif
