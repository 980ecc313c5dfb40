/* The inner loops of the ranking. Every level gives the same results, bit for bit.
 *
 * Pixels are grouped in blocks of 8 by 4, so that 16 bits for each fill one cache line. */
#ifndef ENGINE_OUTLIERNESS_KERNELS_H
#define ENGINE_OUTLIERNESS_KERNELS_H

#include "engine/cpu.h"
#include "engine/outlierness/paths.h"
#include "engine/pixels.h"

enum { BLOCK_WIDTH = 8, BLOCK_HEIGHT = 4, BLOCK_PIXELS = BLOCK_WIDTH * BLOCK_HEIGHT };

/* A key is an influence, from 0 to KEY_FULL, above KEY_BITS bits of orientation. Influence falls
 * with distance, so the largest key offered to a pixel comes from the line's nearest pixel. */
enum { KEY_BITS = 5, KEY_ORIENTATION = (1 << KEY_BITS) - 1, KEY_FULL = 0xffff >> KEY_BITS };

typedef struct {
    _Alignas(64) uint16_t at[BLOCK_PIXELS];
} Block;

/* What all the lines leave in one block. It starts as `weight`, and is then settled in place. */
typedef union {
    uint32_t weight[ORIENTATIONS + 1][BLOCK_PIXELS]; /* the sum of 1 / |P(m)|, by m's orientation */
    /* The sum of |cos| / |P(m)| against each orientation, rounded down to 15 bits by a shift. */
    Block agreement[ORIENTATIONS + 1];
} Tally;

/* The keys of a disc, without orientation, for each place of its corner within a block. */
typedef struct {
    int columns, rows;   /* in blocks */
    const Block *blocks; /* [BLOCK_PIXELS][rows][columns] */
} Disc;

/* A block and an orientation, as block << KEY_BITS | orientation. */
typedef uint32_t Plane;

enum { SAME_PLANE = ~((BLOCK_HEIGHT - 1) << 12 | (BLOCK_WIDTH - 1)), SLACK = 16 };

enum { SET_WORDS = 8, SET_LINES = 64 * SET_WORDS, MOST_SETS = 8 };

typedef struct {
    _Alignas(64) uint64_t word[SET_WORDS];
} LineSet;

typedef struct {
    /* Writes a spot for each of at least one pixel, and returns their outline. */
    Outline (*pack)(const Pixels *pixels, Spot *spots);
    /* Settles a tally, whose weights overflowed `carries` times each (or NULL), and returns the
     * shift. `cosines` holds |cos| for each difference of orientations. */
    int (*settle)(Tally *tally, const Tally *carries, const float *cosines);
    /* Cuts at least one spot into runs that agree in the bits of `mask`, and returns how many.
     * `starts` gets each run's first index and then `count`, and needs room for count + SLACK. */
    size_t (*split)(const Spot *spots, size_t count, Spot mask, uint32_t *starts);
    /* Raises the keys of `band`, `stride` blocks wide, to those of a disc with its top left corner
     * at each spot. The runs are split by SAME_PLANE. */
    void (*stamp)(Block *band, size_t stride, const Disc *disc, const Spot *spots,
                  const uint32_t *starts, size_t run_count);
    /* The sum, over the planes' pixels of that orientation, of influence times agreement. It zeroes
     * those keys, so a plane that is listed twice counts once. */
    uint64_t (*weigh)(Block *band, const Tally *tallies, const uint8_t *shifts, const Plane *planes,
                      size_t count);
    /* The size of the union of the cells' lines. `table` is `sets` layers of `stride` cells. */
    uint32_t (*unite)(const LineSet *table, size_t stride, size_t sets, const uint32_t *cells,
                      size_t count);
} RankingKernels;

const RankingKernels *ranking_kernels(CpuLevel level);

/* For ranking_kernels alone. */
extern const RankingKernels RANKING_KERNELS_AVX2, RANKING_KERNELS_AVX512;

#endif
