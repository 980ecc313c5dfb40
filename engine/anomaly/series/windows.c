#include "engine/anomaly/series/windows.h"

#include "engine/anomaly/common/quantile.h"
#include "engine/base/minmax.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

/* So that odd references hardly raise the usual size, each counts for at most this many times the
 * size that a tenth of all windows pass. */
static const float MOST_SIZE = 2;

/* No window is taken to be quieter than this share of the mean of all. Signals are scaled to about
 * 1, which sets the least where all are 0. */
static const float LEAST_SHARE = 0.5F;
static const float LEAST_SIZE = 0.2F;

/* This many references' worth of the mean of all windows goes into each, for when there are few. */
static const float PRIOR = 8;

typedef float Sums[WINDOW_SIZES][BINS];

static void learn_size(Windows *windows, int size, Sums *sums, int count) {
    enum { PROBES = 4096, PRIME = 7919 };
    int bins = windows->bins;
    float probes[PROBES], totals[BINS] = {0}, counts[BINS] = {0}, total = 0, all = 0;
    for (int i = 0; i < PROBES; i++)
        probes[i] = fabsf(sums[i % count][size][(i * PRIME + i / count) % bins]);
    float most = max(MOST_SIZE * quantile(probes, PROBES, 0.9F), 1);
    for (int line = 0; line < count; line++)
        for (int bin = 0; bin < bins; bin++)
            if (!isnan(sums[line][size][bin])) {
                totals[bin] += min(fabsf(sums[line][size][bin]), most);
                counts[bin]++;
            }
    for (int bin = 0; bin < bins; bin++)
        total += totals[bin], all += counts[bin];
    float mean = total / max(all, 1), least = max(LEAST_SHARE * mean, LEAST_SIZE);
    for (int bin = 0; bin < whole_bins(bins); bin++)
        windows->weight[size][bin] =
            1 / max((totals[bin] + PRIOR * mean) / (counts[bin] + PRIOR), least);
}

bool windows_learn(Windows *windows, int bins, int first_size, int last_size, const float *signals,
                   size_t stride, int count) {
    *windows = (Windows){.bins = bins, .first_size = first_size, .sizes = 1};
    while (windows->sizes <= last_size && window_width(windows->sizes) <= bins / 2)
        windows->sizes++;
    assert(count > 0);
    Sums *sums = malloc(count * sizeof *sums);
    if (!sums)
        return false;
    for (int line = 0; line < count; line++)
        series_kernels()->windows((const float *)((const char *)signals + line * stride),
                                  whole_bins(bins), windows->sizes, sums[line]);
    for (int size = 0; size < windows->sizes; size++)
        learn_size(windows, size, sums, count);
    free(sums);
    return true;
}

Peaks windows_scan(const Windows *windows, const float *signal) {
    const SeriesKernels *kernels = series_kernels();
    int bins = whole_bins(windows->bins);
    Sums sums;
    Peaks peaks = {0, 0};
    kernels->windows(signal, bins, windows->sizes, sums);
    for (int size = windows->first_size; size < windows->sizes; size++) {
        float largest, smallest;
        kernels->extremes(sums[size], windows->weight[size], bins, &largest, &smallest);
        peaks = (Peaks){max(peaks.up, largest), max(peaks.down, -smallest)};
    }
    return peaks;
}

Stretch windows_locate(const Windows *windows, const float *signal, float sign) {
    Sums sums;
    Stretch best = {0, windows->bins - 1, 0};
    series_kernels()->windows(signal, whole_bins(windows->bins), windows->sizes, sums);
    for (int size = windows->first_size; size < windows->sizes; size++)
        for (int bin = 0; bin < windows->bins; bin++) {
            float deviation = sign * sums[size][bin] * windows->weight[size][bin];
            if (deviation > best.excess)
                best = (Stretch){bin, min(bin + window_width(size), windows->bins) - 1, deviation};
        }
    for (int bin = 0; bin < windows->bins; bin++)
        sums[0][bin] *= windows->weight[0][bin];
    return stretch_around(sums[0], windows->bins, sign, best);
}
