#include "engine/tone.h"

#include "engine/histogram.h"

#include <math.h>

/* The automatic scale aims to put the median pixel at this level, with an exponent from 0.3 to 1.
 */
static const double AUTO_MEDIAN_LEVEL = 0.15, AUTO_MIN_EXPONENT = 0.3;

bool tone_needs_histogram(const Scale *scale) {
    return scale->vmax == 0 || scale->kind == SCALE_AUTO || scale->kind == SCALE_EQ_HIST;
}

Tone tone_resolve(const Scale *scale, const Histogram *histogram) {
    Tone tone = {scale->kind, scale->kind == SCALE_POWER ? scale->exponent : 1, scale->vmax, {0}};
    if (!tone_needs_histogram(scale))
        return tone;
    tone.histogram = *histogram;
    if (tone.vmax == 0)
        tone.vmax = histogram_largest(histogram) > 0 ? histogram_largest(histogram) : 1;
    if (tone.kind == SCALE_AUTO) {
        tone.kind = SCALE_POWER;
        double median = histogram_quantile(histogram, 0.5) / tone.vmax;
        if (median > 0 && median < AUTO_MEDIAN_LEVEL)
            tone.exponent = fmax(log(AUTO_MEDIAN_LEVEL) / log(median), AUTO_MIN_EXPONENT);
    }
    return tone;
}

double tone_level(const Tone *tone, double density) {
    if (density <= 0)
        return 0;
    if (tone->kind == SCALE_EQ_HIST)
        return histogram_share(&tone->histogram, histogram_bin(density));
    if (tone->kind == SCALE_LOG)
        return fmin(log1p(density) / log1p(tone->vmax), 1);
    return pow(fmin(density / tone->vmax, 1), tone->exponent);
}

double tone_density(const Tone *tone, double t) {
    if (t <= 0)
        return 0;
    if (tone->kind == SCALE_EQ_HIST)
        return histogram_quantile(&tone->histogram, t);
    if (tone->kind == SCALE_LOG)
        return expm1(t * log1p(tone->vmax));
    return tone->vmax * pow(t, 1 / tone->exponent);
}
