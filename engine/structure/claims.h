/* A block's pixels while lines claim them, nearest the focus first.
 *
 * Pixels are kept in squares of 4 by 4, so that a short segment at any angle touches few vectors.
 * A square closes once earlier lines own all of it, and in dense data most segments are then
 * turned away by a test on a few bits. */
#ifndef ENGINE_STRUCTURE_CLAIMS_H
#define ENGINE_STRUCTURE_CLAIMS_H

#include "engine/structure/contributors.h"

enum { SQUARE = 4, SQUARE_PIXELS = SQUARE * SQUARE, SQUARES = BLOCK / SQUARE };

typedef struct {
    _Alignas(64) int32_t key[SQUARE_PIXELS];
    float distance2[SQUARE_PIXELS];           /* all lengths here are in units */
    float x[SQUARE_PIXELS], y[SQUARE_PIXELS]; /* from the nearest point of the line */
    int32_t tangent[SQUARE_PIXELS];           /* as the upper half of a ridge */
} Square;

/* The ridge at offset o is o * gain * exp(-|o|^2 * falloff), within `radius` of a line. */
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
