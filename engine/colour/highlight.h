/* What is painted over the finished picture: highlighted lines, and the context of a filter. */
#ifndef ENGINE_COLOUR_HIGHLIGHT_H
#define ENGINE_COLOUR_HIGHLIGHT_H

#include "engine/density/density_block.h"
#include "engine/normals/contributor_block.h"

typedef enum { STROKE_FLAGGED, STROKE_HIGHLIGHTED, STROKE_STRETCH, STROKE_KINDS } StrokeKind;

/* How much of the accent colour a flagged line gets outside its odd stretch. */
static const float FLAGGED_OPACITY = 0.45F;

/* A middle grey is pale when thinly laid on white, and dim on black. */
static const Rgba CONTEXT_GREY = {128, 128, 128, 255};
static const float CONTEXT_MOST = 0.4F;

/* The pixel with `colour` laid over it, at an opacity of `over`. */
Rgba highlight_over(Rgba pixel, Rgba colour, float over);

/* The same for an indexed picture, in even steps of opacity. Twenty hit FLAGGED_OPACITY exactly. */
enum { BLEND_ACCENT_STEPS = 20, BLEND_CONTEXT_STEPS = 64 };
typedef struct {
    uint8_t accent[STYLE_INDEXED_COLOURS][BLEND_ACCENT_STEPS + 1]; /* over each colour, up to 1 */
    uint8_t context[BLEND_CONTEXT_STEPS + 1]; /* over the background, up to CONTEXT_MOST */
} Blends;

/* From a line to where its stroke fades out, in pixels. It is at most half the kernel plus one. */
double highlight_radius(const Style *style, StrokeKind kind);

/* Some rows of a block, from `top`. */
typedef struct {
    int top, rows, width;
    Rgba *pixels;
    size_t stride;
    const Blends *blends; /* where the pixels are indexed, or NULL */
} PaintedRows;

/* Lays the accent colour over them. It fades out over the last pixel of the stroke. `block` is from
 * contributors_of_strokes. */
void highlight_paint(const Style *style, StrokeKind kind, const ContributorBlock *block,
                     PaintedRows rows);

/* Lays grey over the pixels where `context` has ink and `own`, which may be NULL, has none. */
void highlight_paint_context(const DensityBlock *context, const DensityBlock *own,
                             PaintedRows rows);

#endif
