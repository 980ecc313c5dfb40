/* What is painted over the finished picture: highlighted lines, and the context of a filter. */
#ifndef ENGINE_COLOUR_HIGHLIGHT_H
#define ENGINE_COLOUR_HIGHLIGHT_H

#include "engine/density/density_block.h"
#include "engine/normals/contributor_block.h"

typedef enum { STROKE_FLAGGED, STROKE_HIGHLIGHTED, STROKE_STRETCH, STROKE_KINDS } StrokeKind;

/* From a line to where its stroke fades out, in pixels. It is at most half the kernel plus one. */
double highlight_radius(const Style *style, StrokeKind kind);

/* Some rows of a block, from `top`. */
typedef struct {
    int top, rows, width;
    Rgba *pixels;
    size_t stride;
} PaintedRows;

/* Lays the accent colour over them. It fades out over the last pixel of the stroke. `block` is from
 * contributors_of_strokes. */
void highlight_paint(const Style *style, StrokeKind kind, const ContributorBlock *block,
                     PaintedRows rows);

/* Lays grey over the pixels where `context` has ink and `own`, which may be NULL, has none. */
void highlight_paint_context(const DensityBlock *context, const DensityBlock *own,
                             PaintedRows rows);

#endif
