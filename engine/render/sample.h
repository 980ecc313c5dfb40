/* A fixed sample of the blocks that hold ink, for zoom levels too large to draw whole.
 * The view is a square whose side is a power of two. */
#ifndef ENGINE_RENDER_SAMPLE_H
#define ENGINE_RENDER_SAMPLE_H

#include "engine/drawing/layer.h"

/* Every block with ink has the same chance to be among the first `even`, and where there are few,
 * all are. The rest are those that the most lines cross, where the peak density should be. */
typedef struct {
    Rect *rects; /* the caller frees it, also on failure */
    size_t even, count;
} Sample;

/* Whether the view is judged from a sample. */
bool sample_is_needed(const Drawing *drawing);

/* Where the lines are sampled too, it takes small patches of the blocks, and peaks.h finds the
 * peak. */
bool sample_blocks(const Drawing *drawing, Sample *sample, Job *job, Error *error);

/* Whether any line passes near enough to put ink into the drawing's rectangle. */
bool sample_may_have_ink(const Drawing *drawing);

#endif
