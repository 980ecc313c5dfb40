/* The tables that the kernels of the ranking work on. A patch is 8 by 4 pixels of the grid, so that
 * 16 bits for each fill one cache line. */
#ifndef ENGINE_OUTLIERNESS_PATCHES_H
#define ENGINE_OUTLIERNESS_PATCHES_H

#include "engine/outlierness/packed_pixels.h"

enum { PATCH_WIDTH = 8, PATCH_HEIGHT = 4, PATCH_PIXELS = PATCH_WIDTH * PATCH_HEIGHT };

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

/* The keys of a disc, without orientation, for each place of its corner within a patch. */
typedef struct {
    int columns, rows;    /* in patches */
    const Patch *patches; /* [PATCH_PIXELS][rows][columns] */
} Disc;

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
