/* PNG's Sub filter: each byte less the same channel of the pixel to its left. Indices go
 * unfiltered, as their differences mean little. */
#ifndef SERVER_PNG_FILTER_H
#define SERVER_PNG_FILTER_H

#include "engine/drawing/style.h"

enum { FILTER_SLACK = 32 };

/* Writes the filter's number and `channels` (3, 4, or 1 if indexed) bytes for each pixel, and may
 * spoil up to FILTER_SLACK bytes after them. */
void filter_row(const Rgba *pixels, int width, int channels, uint8_t *out);

#endif
