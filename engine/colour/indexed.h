/* The colours of an indexed picture. They follow from the style alone, so that tiles share them.
 *
 * An indexed pixel is an Rgba with its index in `r` and zeros in the rest. It is painted by the
 * same code as any other, from tables that hold indices. Index 0 is the background, and no ink gets
 * it. */
#ifndef ENGINE_COLOUR_INDEXED_H
#define ENGINE_COLOUR_INDEXED_H

#include "engine/colour/composition.h"
#include "engine/colour/highlight.h"

/* Immutable and shared. */
typedef struct IndexedPalette IndexedPalette;

/* For shades from `lowest` up, at the style's phi. */
IndexedPalette *indexed_acquire(const Drawing *drawing, int32_t lowest, Job *job, Error *error);
void indexed_release(IndexedPalette *palette);

const ColourList *indexed_colours(const IndexedPalette *palette);
const Blends *indexed_blends(const IndexedPalette *palette);
ColourLookup indexed_lookup(const IndexedPalette *palette, const Style *style);

#endif
