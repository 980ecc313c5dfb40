/* The pixels of a window that still want lines. */
#ifndef ENGINE_GEOMETRY_OPEN_PIXELS_H
#define ENGINE_GEOMETRY_OPEN_PIXELS_H

#include "engine/simd/dispatch.h"

#include <stdint.h>

enum { OPEN_SIDE = 192, OPEN_STEP = 16 };

/* Pixel (x, y) is bit x % 16 of columns[x / 16][y], so a vector holds the words of several rows. It
 * starts zeroed. */
typedef struct {
    int32_t columns[OPEN_SIDE / OPEN_STEP][OPEN_SIDE + MAX_LANES];
} OpenPixels;

#endif
