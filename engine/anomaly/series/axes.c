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

/* Means over points spread evenly along a line. */
typedef struct {
    double y, size, step; /* `size` is the distance from a centre */
} Probe;

static Probe probe(const Population *population, int index, double centre) {
    const double *y =
        population->lines->y + lines_start(population->lines, population->line[index]);
    uint64_t size = lines_size(population->lines, population->line[index]),
             count = min(size, PROBED_POINTS);
    Probe means = {0, 0, 0};
    for (uint64_t i = 0; i < count; i++) {
        uint64_t point = i * size / count;
        double value = clamp(y[point], -1e300, 1e300);
        means.y += value / (double)count;
        means.size += fabs(value - centre) / (double)count;
        means.step += fabs(value - clamp(y[point ? point - 1 : 1], -1e300, 1e300)) / (double)count;
    }
    return means;
}

/* The sizes that are not 0, and how many they are. Where a third of the lines stand clear of their
 * own noise, the rest are idle, and say nothing of the magnitudes. */
static int gather_sizes(const Probe *probes, int count, bool without_idle, double *sizes) {
    int found = 0;
    for (int i = 0; i < count; i++)
        if (probes[i].size > (without_idle ? 2 * probes[i].step : 0) + 1e-300)
            sizes[found++] = probes[i].size;
    return without_idle && found < count / 3 + 1 ? gather_sizes(probes, count, false, sizes)
                                                 : found;
}

static void choose_heights(const Population *population, int count, Axes *axes) {
    Probe probes[REFERENCES] = {0};
    double means[REFERENCES], sizes[REFERENCES];
    for (int i = 0; i < count; i++) {
        probes[i] = probe(population, i, 0);
        means[i] = probes[i].y;
    }
    int found = gather_sizes(probes, count, true, sizes);
    double small = found ? quantile_of_doubles(sizes, found, 0.1) : 1;
    if (found && quantile_of_doubles(sizes, found, 0.9) >= MAGNITUDES_APART * small) {
        axes->unit = small / MAGNITUDES_APART;
        axes->knee = 1;
        return;
    }
    axes->centre = quantile_of_doubles(means, count, 0.5);
    for (int i = 0; i < count; i++)
        probes[i] = probe(population, i, axes->centre);
    found = gather_sizes(probes, count, false, sizes);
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
    double y = axes->is_log ? exp(height) : axes->centre + height * axes->unit;
    /* A height is a float, whose rounding must not turn 0 into a small number. */
    return fabs(y) < 1e-5 * fabs(axes->centre) ? 0 : clamp(y, -DBL_MAX, DBL_MAX);
}
