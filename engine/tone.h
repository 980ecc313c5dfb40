/* The distribution of a view's densities, and the scale that maps density to t in [0, 1]. */
#ifndef ENGINE_TONE_H
#define ENGINE_TONE_H

#include "engine/style.h"

/* Counts of non-empty pixels by density. It is flat bytes in little-endian order, 50 KB at most,
 * to be stored as they are. Whoever made it frees `bytes`. */
typedef struct {
    uint8_t *bytes;
    size_t size;
} Histogram;

/* Whether bytes from storage are safe to use. */
bool histogram_is_valid(const Histogram *histogram);

/* A scale with everything that comes from the data settled. It borrows the histogram's bytes. */
typedef struct {
    ScaleKind kind; /* never SCALE_AUTO, which becomes SCALE_POWER */
    double exponent, vmax;
    Histogram histogram;
} Tone;

/* Whether tone_resolve looks at the histogram for this scale. If not, it may be NULL. */
bool tone_needs_histogram(const Scale *scale);
Tone tone_resolve(const Scale *scale, const Histogram *histogram);

/* From density to t, and back to the smallest density that reaches t. */
double tone_level(const Tone *tone, double density);
double tone_density(const Tone *tone, double t);

#endif
