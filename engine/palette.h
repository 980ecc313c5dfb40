/* Colour composition. One table over cluster, level t and shift S replaces every conversion
 * between colour spaces. Tables are shared by all pictures, and the latest few are kept. */
#ifndef ENGINE_PALETTE_H
#define ENGINE_PALETTE_H

#include "engine/light.h"

/* A row for each half unit of S, so that lightness is off by a quarter of a unit at most. */
enum { ROWS_PER_SHIFT = 2 };

/* What turns codes into colours. */
typedef struct {
    const int32_t *colours; /* each an Rgba: [row - first_row][cluster][level] */
    int32_t first_row, last_row, row_size;
    float rows_per_shade;
    int32_t background; /* an Rgba */
} Shades;

typedef struct Palette Palette;

/* A palette that serves shades from `lowest` up, at any strength between 0 and `phi`. */
Palette *palette_acquire(const Drawing *drawing, int32_t lowest, double phi, Job *job,
                         Error *error);
void palette_release(Palette *palette);

Shades palette_shades(const Palette *palette, const Style *style, double phi);

/* The row that holds a shade, as the kernels round it. */
int32_t shades_row(const Shades *shades, int32_t shade);

#endif
