#include "engine/anomaly/series/texture.h"

#include "engine/anomaly/series/trend.h"
#include "engine/base/minmax.h"

#include <float.h>
#include <math.h>

/* Steps under this share of the expected size make a line flat, and not merely smooth. */
static const double FLAT_SHARE = 0.05;

/* A stretch is noisy or smooth only if its steps differ from the expected ones by this factor. */
static const double LEAST_CONTRAST = 1.75;

/* A step of this height in y, about the height `at`. */
static double step_in_y(const Axes *axes, double at, double step) {
    return min(axes_y(axes, at + step / 2) - axes_y(axes, at - step / 2), DBL_MAX);
}

/* The mean size of the steps between a finding's points, in y. */
static double mean_step(const Comparison *comparison, const Finding *finding) {
    const Lines *lines = comparison->model->lines;
    const double *y = lines->y + lines_start(lines, comparison->features.line);
    uint32_t first = finding->first - (finding->first > 0), steps = max(finding->last - first, 1);
    double half = 0;
    for (uint32_t i = first; i < finding->last; i++)
        half += fabs(y[i + 1] / 2 - y[i] / 2) / steps;
    return min(2 * half, DBL_MAX);
}

/* The step into the stretch and the one out of it may be jumps, so the bins at its ends are left
 * out of the figures. */
static void explain_bins(const Comparison *comparison, Stretch bins, float sign, Finding *finding) {
    if (sign > 0 && trend_explain_jump(comparison, finding))
        return;
    Stretch inner =
        bins.last - bins.first >= 3 ? (Stretch){bins.first + 1, bins.last - 1, 0} : bins;
    Finding inside = *finding;
    comparison_mark(comparison, inner, &inside);
    double own = mean_step(comparison, &inside);
    double usual = step_in_y(&comparison->model->axes,
                             stretch_mean(comparison->profile.channel[CHANNEL_MEAN], inner),
                             comparison_expected(comparison, CHANNEL_STEP, inner));
    if (!(sign > 0 ? own > LEAST_CONTRAST * usual : usual > LEAST_CONTRAST * own))
        return;
    comparison_mark(comparison, bins, finding);
    if (sign > 0 && trend_explain_climb(comparison, bins, own, finding))
        return;
    finding->reason = sign > 0                    ? REASON_NOISY
                      : own <= FLAT_SHARE * usual ? REASON_FLAT
                                                  : REASON_SMOOTH;
    finding->value = own;
    finding->usual = usual;
}

static void explain_stretch(const Comparison *comparison, float sign, Finding *finding) {
    explain_bins(comparison,
                 windows_locate(&comparison->model->windows[SIGNAL_TEXTURE],
                                comparison->signal[SIGNAL_TEXTURE], sign),
                 sign, finding);
}

static float measure_flat(const void *subject) {
    return logf(1 + ((const Comparison *)subject)->peaks[SIGNAL_TEXTURE].down);
}

static void explain_flat(const void *subject, Finding *finding) {
    explain_stretch(subject, -1, finding);
}

static float measure_burst(const void *subject) {
    return logf(1 + ((const Comparison *)subject)->peaks[SIGNAL_TEXTURE].up);
}

static void explain_burst(const void *subject, Finding *finding) {
    /* Beside a long flat stretch, the ordinary rest of a line looks like a burst. */
    const Comparison *comparison = subject;
    explain_stretch(comparison, comparison->roughness < -0.5F ? -1 : 1, finding);
}

/* Points k times as far apart make steps from 1 times as large, in noise, to k times, on a smooth
 * curve. Only what lies outside that range counts. */
static float measure_roughness(const void *subject) {
    const Comparison *comparison = subject;
    float spacing = logf(comparison->profile.spacing), texture = comparison->roughness;
    return fabsf(texture - clamp(texture, min(spacing, 0), max(spacing, 0)));
}

/* A part of the line may be ordinary, and is then left out. */
static void explain_roughness(const void *subject, Finding *finding) {
    const Comparison *comparison = subject;
    float texture = comparison->texture, sign = texture > 0 ? 1 : -1;
    Stretch bins = stretch_strongest(comparison->signal[SIGNAL_TEXTURE],
                                     comparison->model->axes.bins, sign, -fabsf(texture) / 2);
    explain_bins(comparison, bins, sign, finding);
}

const Cue CUE_FLAT = {measure_flat, explain_flat, .least_spread = 0.1F, .preference = 1.5F,
                      .allowance = 2.5F};
const Cue CUE_BURST = {measure_burst, explain_burst, .least_spread = 0.1F, .preference = 1,
                       .allowance = 2.5F};
const Cue CUE_ROUGHNESS = {measure_roughness, explain_roughness, .least_spread = 0.1F,
                           .preference = 1.5F, .allowance = 1};
