#include "engine/anomaly/series/axes.h"

#include "engine/anomaly/common/quantile.h"
#include "engine/base/minmax.h"

#include <float.h>
#include <math.h>

enum { PROBED_POINTS = 64 };

/* Sums and squares of heights up to this stay finite in a float. */
static const double HIGHEST = 1e12;

/* Where large lines are this many times small ones, heights are logarithmic from as many times less
 * than a small one. */
static const double MAGNITUDES_APART = 8;

/* Otherwise they are linear for this many times the usual distance from the centre, and down to 0.
 */
static const double LINEAR_UNITS = 8;

/* A line's x runs from `low` to `high`. */
typedef struct {
    double low, high;
} Span;

static Span span_of(const Lines *lines, uint32_t line) {
    double first = lines->x[lines_start(lines, line)];
    double last = lines->x[lines_start(lines, line + 1) - 1];
    return (Span){clamp(min(first, last), -1e300, 1e300), clamp(max(first, last), -1e300, 1e300)};
}

double axes_start(const Axes *axes, const Lines *lines, uint32_t line) {
    return axes->start + (axes->from_own_start ? span_of(lines, line).low : 0);
}

/* The span of all the values, unless a stray line makes that more than twice the bulk's. */
static Span cover(double *lows, double *highs, int count) {
    Span bulk = {quantile_of_doubles(lows, count, 0.02), quantile_of_doubles(highs, count, 0.98)};
    double margin = (bulk.high - bulk.low) / 2;
    return (Span){max(lows[0], bulk.low - margin), min(highs[count - 1], bulk.high + margin)};
}

/* Where lines share their x, each bin gets the same number of their points. */
static void choose_bins(const Population *population, int count, Axes *axes) {
    double lows[REFERENCES], highs[REFERENCES], lengths[REFERENCES], steps[REFERENCES];
    for (int i = 0; i < count; i++) {
        Span span = span_of(population->lines, population->line[i]);
        lows[i] = span.low;
        highs[i] = span.high;
        lengths[i] = span.high - span.low;
        steps[i] = lengths[i] / (lines_size(population->lines, population->line[i]) - 1);
    }
    Span all = cover(lows, highs, count);
    axes->from_own_start = quantile_of_doubles(lengths, count, 0.75) < (all.high - all.low) / 4;
    if (axes->from_own_start)
        all = cover((double[REFERENCES]){0}, lengths, count);
    double length = all.high - all.low;
    axes->step = max(quantile_of_doubles(steps, count, 0.5), max(length * 1e-12, 1e-300));
    double points = rint(length / axes->step) + 1, per_bin = ceil(points / BINS);
    axes->start = all.low - axes->step / 2;
    axes->bins_per_x = 1 / (axes->step * per_bin);
    axes->bins = (int)ceil(points / per_bin);
    axes->bins_per_feature = (axes->bins + FEATURES - 1) / FEATURES;
}

/* The mean of y, and of its distance from `centre`, over points spread evenly along the line. */
static double probe(const Lines *lines, uint32_t line, double centre, double *mean) {
    const double *y = lines->y + lines_start(lines, line);
    uint64_t size = lines_size(lines, line), count = min(size, PROBED_POINTS);
    double distance = *mean = 0;
    for (uint64_t i = 0; i < count; i++) {
        double value = clamp(y[i * size / count], -1e300, 1e300);
        *mean += value / (double)count;
        distance += fabs(value - centre) / (double)count;
    }
    return distance;
}

/* The distances from `centre` that are not 0, and how many they are. */
static int probe_lines(const Population *population, int count, double centre, double *means,
                       double *distances) {
    int found = 0;
    for (int i = 0; i < count; i++) {
        distances[found] = probe(population->lines, population->line[i], centre, &means[i]);
        found += distances[found] > 1e-300;
    }
    return found;
}

static void choose_heights(const Population *population, int count, Axes *axes) {
    double means[REFERENCES], sizes[REFERENCES];
    int found = probe_lines(population, count, 0, means, sizes);
    double small = found ? quantile_of_doubles(sizes, found, 0.1) : 1;
    if (found && quantile_of_doubles(sizes, found, 0.9) >= MAGNITUDES_APART * small) {
        axes->unit = small / MAGNITUDES_APART;
        axes->knee = 1;
        return;
    }
    axes->centre = quantile_of_doubles(means, count, 0.5);
    found = probe_lines(population, count, axes->centre, means, sizes);
    axes->unit = found ? quantile_of_doubles(sizes, found, 0.5) : small;
    axes->knee = max(fabs(axes->centre) / axes->unit, LINEAR_UNITS);
}

void axes_choose(const Population *population, bool y_is_log, Axes *axes) {
    int count = min(population->count, REFERENCES);
    *axes = (Axes){.is_log = y_is_log};
    choose_bins(population, count, axes);
    if (!y_is_log)
        choose_heights(population, count, axes);
}

float axes_height(const Axes *axes, double y) {
    if (axes->is_log)
        return (float)log(y);
    double height = clamp((y - axes->centre) / axes->unit, -HIGHEST, HIGHEST);
    if (fabs(height) <= axes->knee)
        return (float)height;
    return (float)copysign(axes->knee * (1 + logf((float)(fabs(height) / axes->knee))), height);
}

double axes_y(const Axes *axes, double height) {
    if (!axes->is_log && fabs(height) > axes->knee)
        height = copysign(axes->knee * exp(fabs(height) / axes->knee - 1), height);
    return clamp(axes->is_log ? exp(height) : axes->centre + height * axes->unit, -DBL_MAX,
                 DBL_MAX);
}
