#include "server/read/json/prometheus.h"

#include "server/read/state/reading.h"

/* Prometheus keeps times to the millisecond, and by default takes a series for gone when its last
 * sample is five minutes old. */
static const double TICKS_PER_SECOND = 1000, LOOKBACK_SECONDS = 300;

static double ticks_between(double from, double to) {
    return rint((to - from) * TICKS_PER_SECOND);
}

/* NaN unless the point and the one before it are both samples. */
static double step_to(const Builder *builder, size_t i) {
    return isnan(builder->y[i]) || isnan(builder->y[i - 1]) ? NAN
                                                            : builder->x[i] - builder->x[i - 1];
}

/* In ticks, or infinite if no series has two samples in a row. */
static double shortest_step(const Builder *builder) {
    double shortest = INFINITY;
    for (size_t line = 0, start = 0; line < builder->pending_count; line++) {
        size_t end = start + builder->pending[line].size;
        for (size_t i = start + 1; i < end; i++)
            if (builder->x[i] - builder->x[i - 1] < shortest &&
                step_to(builder, i) * TICKS_PER_SECOND > 0.5)
                shortest = step_to(builder, i);
        start = end;
    }
    return ticks_between(0, shortest);
}

/* A sample that is exactly one step after the last needs no division. */
static bool is_on_grid(const Builder *builder, double step) {
    double origin = NAN, last = NAN, seconds = step / TICKS_PER_SECOND;
    for (size_t i = 0; i < builder->count; i++) {
        double x = builder->x[i];
        if (isnan(builder->y[i]))
            continue;
        if (x - last != seconds) {
            origin = isnan(origin) ? x : origin;
            if (fabs(fmod(ticks_between(origin, x), step)) > 0)
                return false;
        }
        last = x;
    }
    return true;
}

/* The answer does not name its step. A range query has a sample at every step at which the series
 * exists. A range selector, as in up[1h], gives raw samples, each series at its own pace. */
double prometheus_longest_step(const Builder *builder) {
    double step = shortest_step(builder), longest = STEP_SLACK * step / TICKS_PER_SECOND;
    return is_on_grid(builder, step) ? longest : fmax(longest, LOOKBACK_SECONDS);
}
