#include "engine/density/scale.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

/* The automatic scale aims the median pixel at this level, with an exponent from 0.3 to 1. */
static const double AUTO_MEDIAN_LEVEL = 0.15, AUTO_MIN_EXPONENT = 0.3;

bool scale_needs_histogram(const Scale *scale) {
    return scale->vmax == 0 || scale->kind == SCALE_AUTO || scale->kind == SCALE_EQ_HIST;
}

ResolvedScale scale_resolve(const Scale *scale, const Histogram *histogram) {
    ResolvedScale resolved = {
        scale->kind, scale->kind == SCALE_POWER ? scale->exponent : 1, scale->vmax, {0}};
    if (!scale_needs_histogram(scale))
        return resolved;
    resolved.histogram = *histogram;
    if (resolved.vmax == 0)
        resolved.vmax = histogram_largest(histogram) > 0 ? histogram_largest(histogram) : 1;
    if (resolved.kind == SCALE_AUTO) {
        resolved.kind = SCALE_POWER;
        double median = histogram_quantile(histogram, 0.5) / resolved.vmax;
        if (median > 0 && median < AUTO_MEDIAN_LEVEL)
            resolved.exponent = fmax(log(AUTO_MEDIAN_LEVEL) / log(median), AUTO_MIN_EXPONENT);
    }
    return resolved;
}

double scale_level(const ResolvedScale *resolved, double density) {
    if (density <= 0)
        return 0;
    if (resolved->kind == SCALE_EQ_HIST)
        return histogram_share(&resolved->histogram, histogram_bin(density));
    if (resolved->kind == SCALE_LOG)
        return fmin(log1p(density) / log1p(resolved->vmax), 1);
    return pow(fmin(density / resolved->vmax, 1), resolved->exponent);
}

double scale_density(const ResolvedScale *resolved, double t) {
    if (t <= 0)
        return 0;
    if (resolved->kind == SCALE_EQ_HIST)
        return histogram_quantile(&resolved->histogram, t);
    if (resolved->kind == SCALE_LOG)
        return expm1(t * log1p(resolved->vmax));
    return resolved->vmax * pow(t, 1 / resolved->exponent);
}

bool scale_terms_init(ScaleTerms *terms, const ResolvedScale *resolved) {
    double gain = resolved->kind == SCALE_LOG ? M_LN2 / log1p(resolved->vmax) : resolved->exponent;
    *terms =
        (ScaleTerms){resolved->kind, (float)fmin(gain, FLT_MAX), (float)log2(resolved->vmax), NULL};
    if (resolved->kind != SCALE_EQ_HIST)
        return true;
    terms->shares = malloc(BINS * sizeof *terms->shares);
    for (int bin = 0; terms->shares && bin < BINS; bin++)
        terms->shares[bin] = (float)histogram_share(&resolved->histogram, bin);
    return terms->shares != NULL;
}

void scale_terms_clear(ScaleTerms *terms) {
    free(terms->shares);
}
