/* Colour composition (section 3.5): I' of Eq. 12, which is phi times a pixel's shade, is added to
 * the CIELAB lightness of the colormap's colour.
 *
 * A palette holds the result for every cluster, level and I', so no pixel is converted between
 * colour spaces. Palettes are immutable and shared by all pictures. */
#ifndef ENGINE_COLOUR_COMPOSITION_H
#define ENGINE_COLOUR_COMPOSITION_H

#include "engine/drawing/drawing.h"
#include "engine/lighting/codes.h"

/* A row for each half unit of I', so that lightness is off by a quarter of a unit at most. */
enum { ROWS_PER_SHIFT = 2 };

/* What turns codes into colours. */
typedef struct {
    const int32_t *colours; /* each an Rgba: [row - first_row][cluster][level] */
    int32_t first_row, last_row, row_size;
    float rows_per_shade;
    int32_t background; /* an Rgba */
} ColourLookup;

/* All that decides the colours of a row. Equal keys have equal bytes. */
typedef struct {
    Colormap colormap; /* without clusters */
    int clusters;
    double hues[CLUSTERS_MAX];
    bool scales_rgb;
} PaletteKey;

void palette_key_init(PaletteKey *key, const Drawing *drawing);

typedef struct {
    int32_t first, last;
} RowRange;

/* The rows of the shades from `lowest` up, rounded outwards to multiples of `step` so that nearby
 * strengths share a table. */
RowRange palette_rows(const Style *style, int32_t lowest, double phi, int step);
float palette_rows_per_shade(const Style *style, double phi);

enum { PALETTE_ROW_STEP = 16 };

typedef struct Palette Palette;

/* A palette that serves shades from `lowest` up, at any strength between 0 and `phi`. */
Palette *palette_acquire(const Drawing *drawing, int32_t lowest, double phi, Job *job,
                         Error *error);
void palette_release(Palette *palette);

ColourLookup palette_lookup(const Palette *palette, const Style *style, double phi);

/* The row that holds a shade, as the kernels round it. */
int32_t lookup_row(const ColourLookup *lookup, int32_t shade);

#endif
