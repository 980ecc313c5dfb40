#include "engine/anomaly/series/episode.h"

#include "engine/anomaly/series/trend.h"
#include "engine/base/minmax.h"

#include <math.h>

/* A departure over at most this share of the bins, or over two, is a spike or a dip. */
static const float BRIEF_SHARE = 0.02F;

static float measure_peaks(Peaks peaks) {
    return logf(1 + max(peaks.up, peaks.down));
}

/* Narrows the stretch to the points that go at least half as far out as the furthest. */
static void explain_spike(const Comparison *comparison, float expected, float sign,
                          Finding *finding) {
    const Lines *lines = comparison->model->lines;
    const double *y = lines->y + lines_start(lines, comparison->features.line);
    uint32_t peak = finding->first;
    for (uint32_t i = finding->first; i <= finding->last; i++)
        peak = sign * y[i] > sign * y[peak] ? i : peak;
    double half = sign * (y[peak] / 2 + axes_y(&comparison->model->axes, expected) / 2);
    while (finding->first < peak && sign * y[finding->first] < half)
        finding->first++;
    while (finding->last > peak && sign * y[finding->last] < half)
        finding->last--;
    finding->reason = sign > 0 ? REASON_SPIKE : REASON_DIP;
    finding->value = y[peak];
}

void episode_explain(const Comparison *comparison, Stretch bins, float sign, Finding *finding) {
    const Axes *axes = &comparison->model->axes;
    bool brief = (float)(bins.last - bins.first + 1) <= max(2, BRIEF_SHARE * (float)axes->bins);
    if (brief ? trend_explain_edge(comparison, bins, sign, finding)
              : trend_explain_jump(comparison, finding))
        return;
    float expected = comparison_expected(comparison, CHANNEL_MEAN, bins);
    comparison_mark(comparison, bins, finding);
    finding->usual = axes_y(axes, expected);
    if (brief) {
        explain_spike(comparison, expected, sign, finding);
        return;
    }
    finding->reason = sign > 0 ? REASON_HIGH : REASON_LOW;
    finding->value = comparison_mean_y(comparison, finding);
}

static void explain_signal(const Comparison *comparison, Signal signal, Finding *finding) {
    Peaks peaks = comparison->peaks[signal];
    float sign = peaks.up >= peaks.down ? 1 : -1;
    Stretch bins =
        windows_locate(&comparison->model->windows[signal], comparison->signal[signal], sign);
    episode_explain(comparison, bins, sign, finding);
}

static float measure_episode(const void *subject) {
    return measure_peaks(((const Comparison *)subject)->peaks[SIGNAL_RESIDUAL]);
}

static void explain_episode(const void *subject, Finding *finding) {
    if (!trend_explain(subject, finding))
        explain_signal(subject, SIGNAL_RESIDUAL, finding);
}

static float measure_extreme(const void *subject) {
    return measure_peaks(((const Comparison *)subject)->peaks[SIGNAL_EXTREME]);
}

static void explain_extreme(const void *subject, Finding *finding) {
    explain_signal(subject, SIGNAL_EXTREME, finding);
}

const Cue CUE_EPISODE = {measure_episode, explain_episode, .least_spread = 0.1F, .preference = 1,
                         .allowance = 2.5F};
const Cue CUE_SPIKE = {measure_extreme, explain_extreme, .least_spread = 0.1F, .preference = 0.9F,
                       .allowance = 2.5F};
