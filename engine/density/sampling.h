/* The sums of very many lines, estimated from as few as each pixel needs.
 *
 * Lines are drawn in rounds, each of which doubles the share p of them that have had their turn. A
 * pixel that n lines have crossed estimates its density as n / p, with a relative variance of
 * (1 - p) / n. It is settled once that error would hardly change its colour, and takes no more
 * lines. So a pixel that few lines cross sees them all, and no pixel depends on any other. */
#ifndef ENGINE_DENSITY_SAMPLING_H
#define ENGINE_DENSITY_SAMPLING_H

#include "engine/density/canvas.h"
#include "engine/density/estimate.h"

/* Whether the drawing's densities are estimated. */
bool sampling_applies(const Drawing *drawing);

/* All that the estimates take from the scale and the colormap. It is coarse, so that many styles
 * share them, and zero where they do not apply. */
typedef struct {
    double ceiling;    /* a power of two near a vmax that is given, or 0 */
    double strictness; /* how many times the default style's lines a pixel needs */
} SamplingStyle;

SamplingStyle sampling_style(const Drawing *drawing);

/* How a view's pixels are settled. */
typedef struct {
    float peak;          /* roughly, and erring low, the density that has the last colour */
    float lines_at_peak; /* that a pixel of that density needs, while p is small */
    int first_round;     /* before which hardly a pixel could be settled */
    bool pays;           /* if not, every line is drawn */
} Sampling;

/* `noise` is the share of a pixel's variance that the blur leaves. */
bool sampling_plan(const Drawing *drawing, float noise, Sampling *sampling, Job *job, Error *error);

size_t sampling_bytes(const Drawing *drawing);

/* Fills `estimate`, and if any cluster is in use the canvas's sums. False when out of memory. */
bool sampling_estimate(const Canvas *canvas, const Sampling *sampling, SortList *entries,
                       Estimate *estimate);

#endif
