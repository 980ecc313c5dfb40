/* The bins in which densities are counted. */
#ifndef ENGINE_DENSITY_BINS_H
#define ENGINE_DENSITY_BINS_H

#include <stdint.h>

/* A density's bin is the upper half of its bits as a float, which gives 128 bins to each doubling,
 * from 2^-64 to 2^32. The median is thus known to 0.4%. */
enum { BIN_SHIFT = 16, FIRST_BIN = (127 - 64) << 7, BINS = (64 + 32) << 7 };

typedef struct {
    uint32_t counts[BINS];
    float largest;
} BinCounts;

#endif
