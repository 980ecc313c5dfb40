#include "engine/render/render.h"

#include "engine/base/aligned.h"
#include "engine/base/minmax.h"
#include "engine/colour/colormap.h"
#include "engine/colour/highlight.h"
#include "engine/colour/indexed.h"
#include "engine/colour/kernels.h"
#include "engine/density/density.h"
#include "engine/render/illumination.h"
#include "engine/render/layers.h"
#include "engine/render/sample.h"

#include <stdlib.h>
#include <string.h>

enum { BANDS_PER_BLOCK = BLOCK / RENDER_BAND_ROWS };

typedef struct {
    const Illumination *illumination;
    ColourLookup lookup;
    const Blends *blends;
    const Sink *sink;
    size_t stride, band_bytes;
    int32_t **bands; /* one for each slot */
} Painter;

static void paint_over(const Sheets *sheets, size_t block, PaintedRows rows) {
    const DensityBlock *context = sheets_block(sheets, LAYER_CONTEXT, block);
    if (context)
        highlight_paint_context(context, sheets_block(sheets, LAYER_DENSITY, block), rows);
    for (StrokeKind kind = 0; kind < STROKE_KINDS; kind++) {
        const ContributorBlock *strokes = sheets_block(sheets, LAYER_STROKES + kind, block);
        if (strokes)
            highlight_paint(sheets->drawing->style, kind, strokes, rows);
    }
}

static bool load_overlays(Sheets *sheets, Job *job, Error *error) {
    for (LayerKind kind = LAYER_CONTEXT; kind < LAYER_KINDS; kind++)
        if (!layers_load(sheets, kind, job, error))
            return false;
    return true;
}

static bool paint_band(void *argument, size_t band, int slot) {
    Painter *painter = argument;
    const Sheets *sheets = painter->illumination->sheets;
    size_t first = band / BANDS_PER_BLOCK * sheets->columns, stride = painter->stride;
    const Rect *rects = sheets->blocks.rects + first;
    int top = (int)(band % BANDS_PER_BLOCK) * RENDER_BAND_ROWS, rows = rects->height - top;
    if (rows <= 0)
        return true;
    rows = min(rows, RENDER_BAND_ROWS);
    if (!painter->bands[slot] && !(painter->bands[slot] = aligned_malloc(painter->band_bytes)))
        return false;
    int32_t *codes = painter->bands[slot];
    for (size_t i = 0; i < sheets->columns; i++)
        if (!illumination_codes(painter->illumination, first + i, top, rows, codes + i * BLOCK,
                                stride, NULL))
            return false;
    colour_kernels()->colour(&painter->lookup, codes, rows * stride);
    Rgba *pixels = (Rgba *)codes;
    for (size_t i = 0; i < sheets->columns; i++)
        paint_over(
            sheets, first + i,
            (PaintedRows){top, rows, rects[i].width, pixels + i * BLOCK, stride, painter->blends});
    return painter->sink->band(painter->sink->context, (int)(rects->y - sheets->rect.y) + top, rows,
                               pixels, stride, slot);
}

static bool paint_sheets(Painter *painter, Job *job, Error *error) {
    Sheets *sheets = painter->illumination->sheets;

    for (size_t first = 0; sheets_turn(sheets, first); first += sheets->per_sheet)
        if (!illumination_load(painter->illumination, job, error) ||
            !load_overlays(sheets, job, error) ||
            !job_run(job, "paint", sheets->blocks.count / sheets->columns * BANDS_PER_BLOCK,
                     paint_band, painter, error))
            return false;
    return true;
}

static bool paint(Painter *painter, Job *job, Error *error) {
    painter->stride = (size_t)whole_vectors(painter->illumination->sheets->drawing->rect.width);
    painter->band_bytes = painter->stride * RENDER_BAND_ROWS * sizeof(Rgba);
    painter->bands = calloc((size_t)job_slots(job), sizeof(int32_t *));
    bool done = painter->bands ? paint_sheets(painter, job, error) : error_memory(error);
    for (int slot = 0; painter->bands && slot < job_slots(job); slot++)
        free(painter->bands[slot]);
    free(painter->bands);
    return done;
}

static bool paint_colours(const Illumination *illumination, const Sink *sink, Job *job,
                          Error *error) {
    const Drawing *drawing = illumination->sheets->drawing;
    const Style *style = drawing->style;
    Palette *palette =
        palette_acquire(drawing, illumination->lighting.lowest, style->phi, job, error);
    if (!palette)
        return false;
    Painter painter = {illumination, palette_lookup(palette, style, style->phi), .sink = sink};
    bool done = paint(&painter, job, error);
    palette_release(palette);
    return done;
}

static bool paint_indices(const Illumination *illumination, const Sink *sink, ColourList *colours,
                          Job *job, Error *error) {
    const Drawing *drawing = illumination->sheets->drawing;
    IndexedPalette *palette = indexed_acquire(drawing, illumination->lighting.lowest, job, error);
    if (!palette)
        return false;
    *colours = *indexed_colours(palette);
    Painter painter = {illumination, indexed_lookup(palette, drawing->style),
                       indexed_blends(palette), .sink = sink};
    bool done = paint(&painter, job, error);
    indexed_release(palette);
    return done;
}

void render_default_style(Style *style) {
    *style = (Style){
        .mu = 0.6,
        .sigma = 0.5,
        .eta = 3,
        .phi = -20,
        .kernel = 3,
        .scale = {SCALE_AUTO, 1, 0},
        .background = {255, 255, 255, 255},
        .light = {LIGHT_ADAPTIVE, 0, STYLE_ELEVATION, 0},
        .highlight_color = {0x00, 0x9e, 0xff, 255},
    };
    colormap_parse("magma_r", &style->colormap);
    for (int cluster = 0; cluster < CLUSTERS_MAX; cluster++)
        style->cluster_light[cluster] = style->light;
}

/* `colours` is NULL for full colour. */
static bool draw(const Drawing *drawing, const Sink *sink, ColourList *colours, Job *job,
                 Error *error) {
    const Style *style = drawing->style;
    bool flat =
        style->shading == SHADING_NONE || (style->shading != SHADING_RGB && style->phi == 0);
    Sheets sheets;
    bool done = sheets_open(&sheets, drawing, drawing->rect, error);
    if (done) {
        Illumination illumination;
        done = illumination_open(&illumination, &sheets, flat, job, error) &&
               (colours ? paint_indices(&illumination, sink, colours, job, error)
                        : paint_colours(&illumination, sink, job, error));
        illumination_close(&illumination);
    }
    sheets_close(&sheets);
    return done;
}

bool render_draw(const Drawing *drawing, const Sink *sink, Job *job, Error *error) {
    return draw(drawing, sink, NULL, job, error);
}

bool render_draw_indexed(const Drawing *drawing, const Sink *sink, ColourList *colours, Job *job,
                         Error *error) {
    return draw(drawing, sink, colours, job, error);
}

typedef struct {
    Rgba *pixels;
    size_t width;
} Image;

static bool copy_band(void *context, int top, int rows, const Rgba *pixels, size_t stride,
                      int slot) {
    (void)slot;
    const Image *image = context;
    for (int y = 0; y < rows; y++)
        memcpy(image->pixels + (top + y) * image->width, pixels + y * stride,
               image->width * sizeof *pixels);
    return true;
}

bool render_image(const Drawing *drawing, Rgba *pixels, Job *job, Error *error) {
    Image image = {pixels, (size_t)drawing->rect.width};
    return render_draw(drawing, &(Sink){copy_band, &image}, job, error);
}

static size_t blocks_held(const Drawing *drawing) {
    size_t blocks = (size_t)((drawing->rect.width + BLOCK - 1) / BLOCK) *
                    ((drawing->rect.height + BLOCK - 1) / BLOCK);
    return min(blocks, SHEET_BLOCKS);
}

size_t render_bytes(const Drawing *drawing) {
    return blocks_held(drawing) * (sizeof(DensityBlock) + sizeof(ContributorBlock)) +
           2 * density_scratch_bytes();
}

size_t render_overlay_bytes(const Drawing *drawing) {
    return blocks_held(drawing) * max(sizeof(DensityBlock), sizeof(ContributorBlock));
}

bool render_may_have_ink(const Drawing *drawing) {
    if (!drawing->context)
        return sample_may_have_ink(drawing);
    Drawing widest = *drawing;
    widest.scene = drawing->context;
    widest.clusters = NULL;
    return sample_may_have_ink(&widest);
}

size_t render_list_bytes(uint64_t point_count, uint32_t line_count) {
    /* Each thread lists the runs in its block, twice over to sort them. Were all the lines in one
     * block, the others would have none. */
    return 2 * sizeof(uint64_t) * scene_most_runs(point_count, line_count);
}
