/* The sums of very many lines, estimated from as few as each pixel needs.
 *
 * Lines are drawn in rounds, each of which doubles the share p of them that have had their turn. A
 * pixel that n lines have crossed estimates its density as n / p, with a relative variance of
 * (1 - p) / n. It is settled once that error would hardly change its colour, and takes no more
 * lines. So a pixel that few lines cross sees them all, and no pixel depends on any other. */
#ifndef ENGINE_DENSITY_SAMPLING_H
#define ENGINE_DENSITY_SAMPLING_H

#include "engine/density/canvas.h"
#include "engine/geometry/sweep.h"

/* Whether the drawing's densities are estimated. */
bool sampling_applies(const Drawing *drawing);

/* If so, and the style sets the density that has the last colour: a power of two near it. Otherwise
 * 0. The estimates depend on the scale only through these two. */
double sampling_ceiling(const Drawing *drawing);

/* What the rounds have added up at each pixel, in planes with the canvas's sum_stride. */
typedef struct {
    OpenPixels open;
    _Alignas(64) SumPlanes of_round;
    int32_t factor[PLANE_ROOM];               /* 1 / p for a settled pixel, and 0 for an open one */
    uint32_t clusters;                        /* a bit for each whose plane is in use */
    _Alignas(64) float density[][PLANE_ROOM]; /* by cluster, before the blur */
} Estimate;

/* The rule by which pixels are settled after one round. */
typedef struct {
    int32_t factor;       /* 1 / p */
    float share_per_line; /* of the peak density, that each line which crossed a pixel stands for */
    float lines_at_peak;  /* that a pixel of the peak density needs */
} Settling;

size_t sampling_bytes(const Drawing *drawing);

/* Fills `estimate`, and if any cluster is in use the canvas's sums. `peak` is about the density
 * that has the last colour, and `noise` the share of a pixel's variance that the blur leaves. False
 * when out of memory. */
bool sampling_estimate(const Canvas *canvas, float peak, float noise, SortList *entries,
                       Estimate *estimate);

#endif
