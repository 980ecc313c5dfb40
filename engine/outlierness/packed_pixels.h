/* A line's pixels on the ranking grid, in 32 bits each. */
#ifndef ENGINE_OUTLIERNESS_PACKED_PIXELS_H
#define ENGINE_OUTLIERNESS_PACKED_PIXELS_H

#include <stddef.h>
#include <stdint.h>

/* Orientation k is the angle k * pi / ORIENTATIONS, and ORIENTATION_NONE a zero tangent. */
enum { ORIENTATIONS = 16, ORIENTATION_NONE = ORIENTATIONS };

/* A pixel and its orientation: x in the low 12 bits, then y in 12, then the orientation. */
typedef uint32_t PackedPixel;

static inline uint32_t pixel_x(PackedPixel pixel) {
    return pixel & 0xfff;
}

static inline uint32_t pixel_y(PackedPixel pixel) {
    return pixel >> 12 & 0xfff;
}

static inline uint32_t pixel_orientation(PackedPixel pixel) {
    return pixel >> 24;
}

/* Pixels from (x0, y0) to (x1, y1), both included. */
typedef struct {
    uint16_t x0, y0, x1, y1;
} PixelBox;

typedef struct {
    uint32_t count; /* |P(l)| */
    uint32_t still; /* how many of those have no direction */
    PixelBox box;
} PixelSummary;

typedef struct {
    uint32_t line;
    size_t count; /* above 0 */
    const PackedPixel *pixels;
} PackedPixels;

#endif
