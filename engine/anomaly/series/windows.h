/* Scans a signal along a series in windows of several widths, each against how much that window
 * varies among the reference lines. So a busy hour, or noise that drifts, is allowed for. */
#ifndef ENGINE_ANOMALY_SERIES_WINDOWS_H
#define ENGINE_ANOMALY_SERIES_WINDOWS_H

#include "engine/anomaly/common/stretch.h"
#include "engine/anomaly/series/kernels.h"

typedef struct {
    int bins, first_size, sizes;
    float weight[WINDOW_SIZES][BINS]; /* one over the usual size of the window's sum */
} Windows;

/* From the signals of `count` references, which are `stride` bytes apart. Windows narrower than
 * `first_size` are not scanned, nor are those wider than `last_size` or than half of the bins.
 * False when out of memory. */
bool windows_learn(Windows *windows, int bins, int first_size, int last_size, const float *signals,
                   size_t stride, int count);

/* The strongest window upward and downward, each in deviations, and so 0 or more. */
typedef struct {
    float up, down;
} Peaks;

Peaks windows_scan(const Windows *windows, const float *signal);

/* The stretch around the strongest window in the direction of `sign`. */
Stretch windows_locate(const Windows *windows, const float *signal, float sign);

#endif
