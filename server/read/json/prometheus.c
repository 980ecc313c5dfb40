#include "server/read/json/prometheus.h"

#include "server/read/state/reading.h"

/* Prometheus keeps times to the millisecond, and by default takes a series for gone when its last
 * sample is five minutes old. */
static const double TICKS_PER_SECOND = 1000, LOOKBACK_SECONDS = 300;

static double ticks_between(double from, double to) {
    return rint((to - from) * TICKS_PER_SECOND);
}

/* In ticks, or infinite if no series has two samples in a row. A break has no x. */
static double shortest_step(const Builder *builder) {
    double shortest = INFINITY;
    for (size_t line = 0, start = 0; line < builder->pending_count; line++) {
        size_t end = start + builder->pending[line].size;
        for (size_t i = start + 1; i < end; i++) {
            double step = ticks_between(builder->x[i - 1], builder->x[i]);
            shortest = step > 0 && step < shortest ? step : shortest;
        }
        start = end;
    }
    return shortest;
}

static bool is_on_grid(const Builder *builder, double step) {
    double origin = NAN;
    for (size_t i = 0; i < builder->count; i++) {
        origin = isnan(origin) ? builder->x[i] : origin;
        if (fabs(fmod(ticks_between(origin, builder->x[i]), step)) > 0)
            return false;
    }
    return true;
}

/* The answer does not name its step. A range query has a sample at every step at which the series
 * exists. A range selector, as in up[1h], gives raw samples, each series at its own pace. */
double prometheus_longest_step(const Builder *builder) {
    double step = shortest_step(builder), longest = STEP_SLACK * step / TICKS_PER_SECOND;
    return is_on_grid(builder, step) ? longest : fmax(longest, LOOKBACK_SECONDS);
}
