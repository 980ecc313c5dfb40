/* A fixed sample of the places that hold ink, for a zoom level that is too large, or has too many
 * lines, to draw whole. The view is a square whose side is a power of two. */
#ifndef ENGINE_RENDER_SAMPLE_H
#define ENGINE_RENDER_SAMPLE_H

#include "engine/drawing/layer.h"

/* Every pixel with ink has the same chance to be in one of the first `even` rectangles, and where
 * there is little, all are. The rest are where the peak density should be. */
typedef struct {
    Rect *rects; /* the caller frees it, also on failure */
    size_t even, count;
} Sample;

/* Whether the view is judged from a sample. */
bool sample_is_needed(const Drawing *drawing);

/* Whether that is of small patches, and not of whole blocks. It does not depend on the style's
 * detail, so that an estimated tile and an exact one have the same scale. */
bool sample_takes_patches(const Drawing *drawing);

bool sample_blocks(const Drawing *drawing, Sample *sample, Job *job, Error *error);

/* Whether any line passes near enough to put ink into the drawing's rectangle. */
bool sample_may_have_ink(const Drawing *drawing);

#endif
