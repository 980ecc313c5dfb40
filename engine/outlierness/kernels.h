/* The inner loops of the ranking. Every level gives the same results, bit for bit. */
#ifndef ENGINE_OUTLIERNESS_KERNELS_H
#define ENGINE_OUTLIERNESS_KERNELS_H

#include "engine/base/cpu.h"
#include "engine/geometry/pixels.h"
#include "engine/outlierness/patches.h"

typedef struct {
    /* Packs at least one pixel, and returns their summary. */
    PixelSummary (*pack)(const Pixels *pixels, PackedPixel *packed);
    /* Settles a patch's sums, whose weights overflowed `carries` times each (or NULL), and returns
     * the shift. `cosines` holds |cos| for each difference of orientations. */
    int (*settle)(PatchSums *patch, const PatchSums *carries, const float *cosines);
    /* Cuts at least one pixel into runs that agree in the bits of `mask`, and returns how many.
     * `starts` gets each run's first index and then `count`, and needs room for count + SLACK. */
    size_t (*split)(const PackedPixel *pixels, size_t count, PackedPixel mask, uint32_t *starts);
    /* Raises the keys of `band`, `stride` patches wide, to those of a disc with its top left corner
     * at each pixel. The runs are split by SAME_ORIENTED_PATCH. */
    void (*stamp)(Patch *band, size_t stride, const Disc *disc, const PackedPixel *pixels,
                  const uint32_t *starts, size_t run_count);
    /* The sum, over each patch's pixels of its orientation, of influence times agreement. It zeroes
     * those keys, so a patch that is listed twice counts once. */
    uint64_t (*weigh)(Patch *band, const PatchSums *sums, const uint8_t *shifts,
                      const OrientedPatch *oriented, size_t count);
    /* The size of the union of the cells' lines. `table` is `sets` layers of `stride` cells. */
    uint32_t (*unite)(const LineSet *table, size_t stride, size_t sets, const uint32_t *cells,
                      size_t count);
} RankingKernels;

const RankingKernels *ranking_kernels(CpuLevel level);

/* For ranking_kernels alone. */
extern const RankingKernels RANKING_KERNELS_AVX2, RANKING_KERNELS_AVX512;

#endif
