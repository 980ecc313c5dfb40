/* The tables that the kernels of the ranking work on. A patch is 8 by 4 pixels of the grid, so that
 * 16 bits for each fill one cache line. */
#ifndef ENGINE_OUTLIERNESS_PATCHES_H
#define ENGINE_OUTLIERNESS_PATCHES_H

#include "engine/outlierness/packed_pixels.h"

enum { PATCH_WIDTH = 8, PATCH_HEIGHT = 4, PATCH_PIXELS = PATCH_WIDTH * PATCH_HEIGHT };

/* The patch that holds a pixel, in a table that is `stride` patches wide, and its place there. */
static inline size_t patch_of(PackedPixel pixel, size_t stride) {
    return pixel_y(pixel) / PATCH_HEIGHT * stride + pixel_x(pixel) / PATCH_WIDTH;
}

static inline size_t place_in_patch(PackedPixel pixel) {
    return pixel_y(pixel) % PATCH_HEIGHT * PATCH_WIDTH + pixel_x(pixel) % PATCH_WIDTH;
}

/* A key is an influence, from 0 to KEY_FULL, above KEY_BITS bits of orientation. Influence falls
 * with distance, so the largest key offered to a pixel comes from the line's nearest pixel. */
enum { KEY_BITS = 5, KEY_ORIENTATION = (1 << KEY_BITS) - 1, KEY_FULL = 0xffff >> KEY_BITS };

typedef struct {
    _Alignas(64) uint16_t at[PATCH_PIXELS];
} Patch;

/* What all the lines leave in one patch. It starts as `weight`, and is then settled in place. */
typedef union {
    uint32_t weight[ORIENTATIONS + 1][PATCH_PIXELS]; /* the sum of 1 / |P(m)|, by m's orientation */
    /* The sum of |cos| / |P(m)| against each orientation, rounded down to 15 bits by a shift. */
    Patch agreement[ORIENTATIONS + 1];
} PatchSums;

enum { PATCH_WORDS = sizeof(PatchSums) / sizeof(uint32_t) };

/* The keys of a disc, without orientation, for each place of its corner within a patch. */
typedef struct {
    int columns, rows;    /* in patches */
    const Patch *patches; /* [PATCH_PIXELS][rows][columns] */
} Disc;

/* Up to this radius, which is the default, a disc has at most 14 distances. A key then fits a byte,
 * as level * LEVEL_STEP + orientation, where the level rises with the influence from 0 outside the
 * disc. That halves the work of stamping. The step is 17, so a multiple has two equal hex digits.
 */
enum { SMALL_RADIUS = 5, LEVELS = 16, LEVEL_STEP = ORIENTATIONS + 1 };
enum { SMALL_COLUMNS = 3, SMALL_ROWS = 4, SMALL_PATCHES = SMALL_COLUMNS * SMALL_ROWS };

typedef struct {
    _Alignas(32) uint8_t at[PATCH_PIXELS];
} BytePatch;

/* Some patches of a small disc, as bit MASK_ROW * row + column. */
typedef uint16_t PatchMask;
enum { MASK_ROW = 4, WHOLE_MASK = 0x7777 };

/* A Disc with such keys. */
typedef struct {
    BytePatch patches[PATCH_PIXELS][SMALL_PATCHES];
    PatchMask touched[PATCH_PIXELS];   /* the patches that have a level above 0 */
    uint8_t low[LEVELS], high[LEVELS]; /* the bytes of each level's influence; 0 for the last */
} SmallDisc;

/* The size of a disc, without its keys. */
static inline Disc disc_of(int radius) {
    int across = 2 * (radius > SMALL_RADIUS ? radius : SMALL_RADIUS);
    return (Disc){(across + PATCH_WIDTH - 1) / PATCH_WIDTH + 1,
                  (across + PATCH_HEIGHT - 1) / PATCH_HEIGHT + 1, NULL};
}

/* A patch and an orientation, as patch << KEY_BITS | orientation. */
typedef uint32_t OrientedPatch;

/* The bits that packed pixels share when they have the same patch and orientation. */
enum { SAME_ORIENTED_PATCH = ~((PATCH_HEIGHT - 1) << 12 | (PATCH_WIDTH - 1)) };

/* Room after a list, for the last vector that is written to it. */
enum { SLACK = 16 };

/* A set of lines as a bit for each, in one cache line. */
enum { SET_WORDS = 8, SET_LINES = 64 * SET_WORDS, MOST_SETS = 8 };

typedef struct {
    _Alignas(64) uint64_t word[SET_WORDS];
} LineSet;

#endif
