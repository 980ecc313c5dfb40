/* Colour quantisation: a few colours that stand for many, and the nearest of them to any other. */
#ifndef ENGINE_COLOUR_QUANTISE_H
#define ENGINE_COLOUR_QUANTISE_H

#include "engine/drawing/style.h"

#include <stdbool.h>

enum { QUANTISE_MOST = 256, APPEARANCE_AXES = 4 };

/* Lightness, two axes of colour, and opacity. Distances between them are close to CIEDE2000. */
typedef struct {
    float axis[APPEARANCE_AXES];
} Appearance;

/* Colours by rising lightness, so that a search looks at only a few. */
typedef struct {
    int count;
    Rgba colours[QUANTISE_MOST];
    Appearance looks[QUANTISE_MOST];
} Codebook;

/* Chooses up to `most` colours, so that those given are near them on average. There must be at
 * least one. False when out of memory. */
bool quantise(const Rgba *colours, int count, int most, Codebook *codebook);

/* Adds a colour to a codebook that has room. Other colours' indices change. */
void codebook_add(Codebook *codebook, Rgba colour);

/* The index of the nearest colour. A good `guess` at it makes the search quicker. */
int codebook_nearest(const Codebook *codebook, Rgba colour, int guess);

#endif
