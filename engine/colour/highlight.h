/* Highlighted lines, which are painted over the finished picture. */
#ifndef ENGINE_COLOUR_HIGHLIGHT_H
#define ENGINE_COLOUR_HIGHLIGHT_H

#include "engine/normals/contributor_block.h"

/* Lays the accent colour over `rows` rows of a block from `top`, which are at `pixels`. It fades
 * out over the last pixel of the stroke. `block` is from contributors_of_highlights. */
void highlight_paint(const Style *style, const ContributorBlock *block, int top, int rows,
                     int width, Rgba *pixels, size_t stride);

#endif
