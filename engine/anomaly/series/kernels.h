/* The inner loops over the bins of a series. Each takes a whole number of vectors. */
#ifndef ENGINE_ANOMALY_SERIES_KERNELS_H
#define ENGINE_ANOMALY_SERIES_KERNELS_H

#include "engine/anomaly/series/axes.h"

enum {
    MEDIAN_OF = 8,
    /* Windows are 1, 4, 16 and 64 bins wide, so that one suits an episode of any length. */
    WINDOW_SIZES = 4,
};

static inline int window_width(int size) {
    return 1 << 2 * size;
}

typedef struct {
    /* The median of each bin over the rows, each with its shift added. NaNs are left out, and it is
     * NaN where fewer than two rows have a value. */
    void (*median)(const float *const rows[MEDIAN_OF], const float shifts[MEDIAN_OF], int bins,
                   float *median);
    /* log((own + slack) / (expected + slack)), with a slack of `share` times the larger of
     * `expected` and `least`. */
    void (*log_ratios)(const float *own, const float *expected, float share, float least, int bins,
                       float *ratios);
    /* The sum of each window that starts at a bin, over the root of how many values it has. */
    void (*windows)(const float *signal, int bins, int sizes, float sums[WINDOW_SIZES][BINS]);
    /* The largest and the smallest product, and 0 if none is further out. */
    void (*extremes)(const float *values, const float *weights, int bins, float *largest,
                     float *smallest);
} SeriesKernels;

DISPATCH_KERNELS(SeriesKernels, series_kernels)

#endif
