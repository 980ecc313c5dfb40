/* What the lines add up to at each pixel, before the blur.
 *
 * While lines are drawn, a pixel's sums are packed into one cell of two 64-bit words, so that a
 * line adds to all of them with one load and one store. From the lowest bit up:
 *
 *     stamp:16  cos 2a:24  sin 2a:24        count:16  tx:24  ty:24
 *
 * The stamp names the last line to reach the cell, which makes a line's pixels a set. The four
 * direction terms are scaled to 127 and biased to be positive, and `a` is the tangent's angle.
 * Integer sums do not depend on their order. */
#ifndef ENGINE_DENSITY_SUMS_H
#define ENGINE_DENSITY_SUMS_H

#include "engine/density/density_block.h"

enum {
    CELL_WORDS = 4,
    CELL_BYTES = 16,
    CELL_BIAS = 127,
    CELL_MAX_LINES = 65535, /* after which the cells are emptied into planes */
    MAX_BLUR_RADIUS = STYLE_MAX_KERNEL / 2 + STYLE_MAX_SMOOTH,
    MAX_SIDE = BLOCK + 2 * (MAX_BLUR_RADIUS + 1),
    /* Room for a block with its margin and border, and for vectors that run past the end. */
    PLANE_ROOM = (MAX_SIDE + 3) * (MAX_SIDE + MAX_LANES) / MAX_LANES * MAX_LANES,
};

typedef enum { SUM_COUNT, SUM_COS, SUM_SIN, SUM_TX, SUM_TY, SUM_KINDS } SumKind;
typedef int32_t SumPlanes[SUM_KINDS][PLANE_ROOM];

typedef struct {
    int radius;
    float weights[MAX_BLUR_RADIUS + 1]; /* by distance from the centre */
} Taps;

/* A few rows of the blurred direction sums, which stay in the first cache until they are used. */
enum { STRIP_ROWS = 8 };

typedef struct {
    float sums[SUM_KINDS][STRIP_ROWS][DENSITY_STRIDE];
} Strip;

/* One pass of a separable blur over `width` by `height` results. */
typedef struct {
    const void *from; /* the centre of the first result: floats, or ints where `integers` */
    bool integers;
    int from_stride;
    float *to; /* its stride is DENSITY_STRIDE */
    int width, height;
    const Taps *taps;
} Blur;

/* What each pixel gets of a weight of 1 that is shared among this many. A line that leaps 10^30
 * pixels still leaves ink that a float and the histogram can hold. */
static inline float share_of(double pixels) {
    return (float)(pixels < 1e15 ? 1 / pixels : 1e-15);
}

#endif
