/* The scale, which maps the density F to the level t in [0, 1]: its position on the colormap. */
#ifndef ENGINE_DENSITY_SCALE_H
#define ENGINE_DENSITY_SCALE_H

#include "engine/density/histogram.h"

/* A scale with everything that comes from the data settled. It borrows the histogram's bytes. */
typedef struct {
    ScaleKind kind; /* never SCALE_AUTO, which becomes SCALE_POWER */
    double exponent, vmax;
    Histogram histogram;
} ResolvedScale;

/* Whether scale_resolve looks at the histogram for this scale. If not, it may be NULL. */
bool scale_needs_histogram(const Scale *scale);
ResolvedScale scale_resolve(const Scale *scale, const Histogram *histogram);

/* From density to t, and back to the smallest density that reaches t. */
double scale_level(const ResolvedScale *resolved, double density);
double scale_density(const ResolvedScale *resolved, double t);

/* The scale, as kernels evaluate it. */
typedef struct {
    ScaleKind kind;
    float gain, log2_vmax;
    float *shares; /* by bin, for SCALE_EQ_HIST */
} ScaleTerms;

/* False when out of memory. The caller clears `terms`, also on failure. */
bool scale_terms_init(ScaleTerms *terms, const ResolvedScale *resolved);
void scale_terms_clear(ScaleTerms *terms);

#endif
