/* A sheet is as many of a picture's blocks (drawing/layer.h) as are held in memory at once, with
 * each stage's results for them. A picture of ordinary size is one sheet, and the memo keeps those
 * results. A larger one is worked through a sheet at a time, so memory does not grow with it. */
#ifndef ENGINE_RENDER_SHEETS_H
#define ENGINE_RENDER_SHEETS_H

#include "engine/colour/highlight.h"
#include "engine/drawing/layer.h"

/* 8 million pixels. At 17 bytes each for density and contributors, that is 140 MB. */
enum { SHEET_BLOCKS = 512, SAMPLE_SHEET_BLOCKS = SHEET_BLOCKS / 4 };

typedef enum {
    LAYER_DENSITY,
    LAYER_CONTRIBUTORS,
    /* The last selected line alone, where it ties with the first that is not selected. That one may
     * have won pixels from it in LAYER_CONTRIBUTORS. */
    LAYER_TIE,
    LAYER_CONTEXT, /* the density of the drawing's context */
    LAYER_STROKES, /* the first of one for each StrokeKind */
    LAYER_KINDS = LAYER_STROKES + STROKE_KINDS,
} LayerKind;

typedef struct {
    const Drawing *drawing;
    Rect *rects;
    size_t count;
    size_t counted; /* the blocks from here on are in a sample only for their peak density */
    size_t columns; /* of blocks, for a rectangle */
    size_t per_sheet;
    Rect rect; /* what the blocks cover; empty for a sample */
    const Memo *memo;

    size_t first; /* the current sheet's first block */
    Blocks blocks;
    Held layers[LAYER_KINDS];
    Held histogram;
} Sheets;

/* Both leave `sheets` to be closed, also on failure. The second covers the whole view, or a sample
 * of it. */
bool sheets_open(Sheets *sheets, const Drawing *drawing, Rect rect, Error *error);
bool sheets_open_view(Sheets *sheets, const Drawing *drawing, Job *job, Error *error);
void sheets_close(Sheets *sheets);

/* Whether they are what sheets_open_view would give. */
bool sheets_cover_view(const Sheets *sheets);

/* Turns to the sheet that starts at this block, a multiple of per_sheet. False past the last. */
bool sheets_turn(Sheets *sheets, size_t first);

/* A block of the current sheet, or NULL where it is empty or the layer is not loaded. */
static inline const void *sheets_block(const Sheets *sheets, LayerKind kind, size_t index) {
    const Layer *layer = sheets->layers[kind].value;
    return layer ? layer->blocks[index] : NULL;
}

#endif
