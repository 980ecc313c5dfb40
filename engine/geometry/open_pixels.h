/* The pixels of a window that still want lines. */
#ifndef ENGINE_GEOMETRY_OPEN_PIXELS_H
#define ENGINE_GEOMETRY_OPEN_PIXELS_H

#include <stdbool.h>
#include <stdint.h>

enum { OPEN_SIDE = 192, OPEN_STEP = 16, OPEN_WORDS = 16 };

/* Bit x % 16 of word x / 16 in row y. It starts
 * zeroed. */
typedef struct {
    int32_t rows[OPEN_SIDE][OPEN_WORDS];
} OpenPixels;

/* Repeats the lower half of each word as the upper half of the one before, so that one word holds
 * any 16 pixels. Returns whether any is open. */
bool open_pixels_finish(OpenPixels *open, int height);

#endif
