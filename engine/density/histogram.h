/* The distribution of a view's densities, from which a scale takes its range. */
#ifndef ENGINE_DENSITY_HISTOGRAM_H
#define ENGINE_DENSITY_HISTOGRAM_H

#include "engine/density/bins.h"
#include "engine/drawing/drawing.h"

/* Counts of non-empty pixels by density. It is flat bytes in little-endian order, 50 KB at most,
 * to be stored as they are. Whoever made it frees `bytes`. */
struct Histogram {
    uint8_t *bytes;
    size_t size;
};

/* Whether bytes from storage are safe to use. */
bool histogram_is_valid(const Histogram *histogram);

/* False when out of memory. */
bool histogram_of_counts(const BinCounts *bins, Histogram *histogram);

/* A stored histogram is 32-bit words: the bits of the largest density, the first bin with a count,
 * and the running totals from that bin to the last with a count. */
double histogram_largest(const Histogram *histogram);

/* The share of pixels in the bins up to this one. */
double histogram_share(const Histogram *histogram, int bin);

/* The middle of the first bin at which the share is reached, or the largest density if less. */
double histogram_quantile(const Histogram *histogram, double share);

int histogram_bin(double density);

#endif
