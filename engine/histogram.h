/* Counting densities, and the stored form of the counts. */
#ifndef ENGINE_HISTOGRAM_H
#define ENGINE_HISTOGRAM_H

#include "engine/layer.h"

/* A density's bin is the upper half of its bits as a float, which gives 128 bins to each doubling,
 * from 2^-64 to 2^32. The median is thus known to 0.4%. */
enum { BIN_SHIFT = 16, FIRST_BIN = (127 - 64) << 7, BINS = 96 << 7 };

typedef struct {
    uint32_t counts[BINS];
    float largest;
} Tally;

/* Adds the non-empty pixels of a layer of DensityBlock. Of the blocks from `counted` on, it notes
 * only the largest density. */
bool tally_add(Tally *tally, const Layer *density, Blocks blocks, size_t counted, Job *job,
               Error *error);

/* False when out of memory. */
bool histogram_of_tally(const Tally *tally, Histogram *histogram);

/* A stored histogram is 32-bit words: the bits of the largest density, the first bin with a count,
 * and the running totals from that bin to the last with a count. */
double histogram_largest(const Histogram *histogram);

/* The share of pixels in the bins up to this one. */
double histogram_share(const Histogram *histogram, int bin);

/* The middle of the first bin at which the share is reached, or the largest density if less. */
double histogram_quantile(const Histogram *histogram, double share);

int histogram_bin(double density);

#endif
