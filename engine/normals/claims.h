/* The working state of Eq. 9, which is a depth buffer. Lines are drawn in order of priority, and
 * each claims the pixels of its footprint that no earlier line has, or only one that it ties with.
 *
 * Pixels are kept in squares of 4 by 4, so that a short segment at any angle touches few vectors.
 * A square closes once earlier lines own all of it, and in dense data most segments are then
 * turned away by a test on a few bits. */
#ifndef ENGINE_NORMALS_CLAIMS_H
#define ENGINE_NORMALS_CLAIMS_H

#include "engine/geometry/segments.h"
#include "engine/normals/contributor_block.h"
#include "engine/normals/selection.h"

enum { SQUARE = 4, SQUARE_PIXELS = SQUARE * SQUARE, SQUARES = BLOCK / SQUARE };

typedef struct {
    _Alignas(64) int32_t key[SQUARE_PIXELS];
    float distance2[SQUARE_PIXELS];           /* all lengths here are in units */
    float x[SQUARE_PIXELS], y[SQUARE_PIXELS]; /* from the nearest point of the line */
    int32_t tangent[SQUARE_PIXELS];           /* as in ContributorBlock.ridge */
} Square;

/* The slope of a line's ridge at offset o from it is o * gain * exp(-|o|^2 * falloff), out to the
 * footprint's `radius`. */
typedef struct {
    int radius;
    float gain, falloff;
    Focus focus;
} Ridge;

typedef struct {
    Square squares[SQUARES][SQUARES];
    int32_t open[SQUARES]; /* bit c of word r: square [r][c] is not closed */
    Segments segments;     /* tagged with their keys */
} Claims;

#endif
