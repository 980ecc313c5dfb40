/* Colormaps: the named ones, those made from stops, and the single-hue ramps of clusters. */
#ifndef ENGINE_COLOUR_COLORMAP_H
#define ENGINE_COLOUR_COLORMAP_H

#include "engine/colour/lab.h"
#include "engine/drawing/style.h"

#include <stdbool.h>
#include <stddef.h>

/* The name of each built-in colormap, in lower case and without `_r`; NULL past the last. */
const char *colormap_name(size_t index);

/* A name in any letter case, perhaps with `_r`, or hex stops such as "ffffcc,800026". */
bool colormap_parse(const char *text, Colormap *colormap);

/* A cluster's ramp: at one CIELAB hue, in degrees, lightness falls and chroma rises. */
void colormap_of_hue(double hue, Colormap *colormap);

/* The colour at `t`, from 0 to 1. */
Rgb colormap_at(const Colormap *colormap, double t);

#endif
