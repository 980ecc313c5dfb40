#include "engine/anomaly/series/kernels.h"

#include "engine/simd/simd.h"

/* The shortest sorting network for eight values (Knuth, volume 3, section 5.3.4). */
static const uint8_t NETWORK[][2] = {{0, 2}, {1, 3}, {4, 6}, {5, 7}, {0, 4}, {1, 5}, {2, 6},
                                     {3, 7}, {0, 1}, {2, 3}, {4, 5}, {6, 7}, {2, 4}, {3, 5},
                                     {1, 4}, {3, 6}, {1, 2}, {3, 4}, {5, 6}};

/* Missing values go to the top and to the bottom in turn, which leaves the middle where it is. */
KERNEL void median(const float *const rows[MEDIAN_OF], const float shifts[MEDIAN_OF], int bins,
                   float *result) {
    for (int bin = 0; bin < bins; bin += LANES) {
        Floats values[MEDIAN_OF], filler = floats_of(INFINITY);
#pragma GCC unroll 8
        for (int row = 0; row < MEDIAN_OF; row++) {
            Floats value = floats_load(rows[row] + bin) + shifts[row];
            Mask present = floats_at_most(value, value);
            values[row] = floats_select(present, value, filler);
            filler = floats_select(present, filler, -filler);
        }
#pragma GCC unroll 19
        for (size_t i = 0; i < sizeof NETWORK / sizeof *NETWORK; i++) {
            Floats a = values[NETWORK[i][0]], b = values[NETWORK[i][1]];
            values[NETWORK[i][0]] = floats_min(a, b);
            values[NETWORK[i][1]] = floats_max(a, b);
        }
        Floats middle = (values[MEDIAN_OF / 2 - 1] + values[MEDIAN_OF / 2]) / 2;
        Mask finite = floats_less(floats_abs(middle), floats_of(INFINITY));
        floats_store(result + bin, floats_select(finite, middle, floats_of(NAN)));
    }
}

KERNEL void log_ratios(const float *own, const float *expected, float share, float least, int bins,
                       float *ratios) {
    for (int bin = 0; bin < bins; bin += LANES) {
        Floats usual = floats_load(expected + bin);
        Floats slack = share * floats_max(usual, floats_of(least));
        Floats ratio = (floats_load(own + bin) + slack) / (usual + slack);
        Mask present = floats_at_most(ratio, ratio);
        Floats logarithm = log2_of(floats_select(present, ratio, floats_of(1))) * (float)M_LN2;
        floats_store(ratios + bin, floats_select(present, logarithm, floats_of(NAN)));
    }
}

/* A window is four of the next smaller size, so each size is summed from the one before, in place.
 */
KERNEL void widen(float *sums, int bins, int width) {
    for (int bin = 0; bin < bins; bin += LANES) {
        const float *at = sums + bin;
        floats_store(sums + bin, (floats_load(at) + floats_load(at + width)) +
                                     (floats_load(at + 2 * width) + floats_load(at + 3 * width)));
    }
}

KERNEL void windows(const float *signal, int bins, int sizes, float result[WINDOW_SIZES][BINS]) {
    enum { OVERHANG = 1 << 2 * (WINDOW_SIZES - 1) };
    float sums[BINS + OVERHANG], counts[BINS + OVERHANG];
    for (int bin = 0; bin < bins + OVERHANG; bin += LANES) {
        Floats value = bin < bins ? floats_load(signal + bin) : floats_of(NAN);
        Mask present = floats_at_most(value, value);
        floats_store(sums + bin, floats_select(present, value, floats_of(0)));
        floats_store(counts + bin, floats_select(present, floats_of(1), floats_of(0)));
    }
    for (int size = 0; size < sizes; size++) {
        if (size > 0) {
            widen(sums, bins, window_width(size - 1));
            widen(counts, bins, window_width(size - 1));
        }
        for (int bin = 0; bin < bins; bin += LANES)
            floats_store(result[size] + bin,
                         floats_load(sums + bin) / floats_sqrt(floats_load(counts + bin)));
    }
}

KERNEL void extremes(const float *values, const float *weights, int bins, float *largest,
                     float *smallest) {
    Floats high = floats_of(0), low = floats_of(0);
    for (int bin = 0; bin < bins; bin += LANES) {
        Floats product = floats_load(values + bin) * floats_load(weights + bin);
        high = floats_max(product, high);
        low = floats_max(-product, low);
    }
    *largest = largest_lane(high);
    *smallest = -largest_lane(low);
}

const SeriesKernels KERNELS(series_kernels) = {median, log_ratios, windows, extremes};
