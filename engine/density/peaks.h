/* Finds where a view of very many lines is densest, without drawing it. It looks at the view from
 * far off, then four times closer at the densest parts, and so on down to its own pixels. Each look
 * draws only as many rounds of the scene's sample as its densest pixel needs. */
#ifndef ENGINE_DENSITY_PEAKS_H
#define ENGINE_DENSITY_PEAKS_H

#include "engine/drawing/layer.h"

enum { PEAKS_MOST = 8 };

typedef struct {
    Rect rect;      /* a few pixels of the view */
    double density; /* about the largest there, before the blur */
} Peak;

typedef struct {
    Peak at[PEAKS_MOST]; /* the densest first */
    size_t count;        /* 0 where the view is empty */
} Peaks;

/* Follows the `wanted` densest parts, and judges each once `lines` lines have crossed a pixel. */
bool peaks_find(const Drawing *drawing, size_t wanted, int lines, Peaks *peaks, Job *job,
                Error *error);

#endif
