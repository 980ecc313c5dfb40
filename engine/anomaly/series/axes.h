/* The axes on which series are compared: bins along x, and a scale of y on which lines of any
 * magnitude have differences of a similar size. */
#ifndef ENGINE_ANOMALY_SERIES_AXES_H
#define ENGINE_ANOMALY_SERIES_AXES_H

#include "engine/anomaly/common/detector.h"

enum { BINS = 256 };

/* Arrays of bins are filled up to a whole number of vectors. */
static inline int whole_bins(int bins) {
    return (bins + MAX_LANES - 1) / MAX_LANES * MAX_LANES;
}

typedef struct {
    /* Lines that hardly overlap, such as recordings made on different days, are each measured from
     * their own first x. */
    bool from_own_start;
    double start, bins_per_x; /* the first bin begins at `start` */
    double step;              /* between the points of a usual line */
    int bins, bins_per_feature;
    /* A height is the logarithm of y, or else (y - centre) / unit, which is linear out to `knee`
     * and logarithmic beyond. So a line that goes a thousand times too high is not also too noisy.
     */
    bool is_log;
    double centre, unit, knee;
} Axes;

/* The population is not empty. */
void axes_choose(const Population *population, bool y_is_log, Axes *axes);

/* Where the first bin begins for a line. */
double axes_start(const Axes *axes, const Lines *lines, uint32_t line);

/* The bin of `x`, or -1 outside them. `start` is from axes_start. */
static inline int axes_bin(const Axes *axes, double start, double x) {
    double place = (x - start) * axes->bins_per_x;
    return place >= 0 && place < axes->bins ? (int)place : -1;
}

/* Between a y and its height on the common scale. Both are finite. */
float axes_height(const Axes *axes, double y);
double axes_y(const Axes *axes, double height);

#endif
