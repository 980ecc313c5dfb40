#include "engine/render.h"

#include "engine/buffers.h"
#include "engine/illumination.h"
#include "engine/kernels/kernels.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { BANDS_PER_BLOCK = BLOCK / RENDER_BAND_ROWS };

typedef struct {
    const Illumination *illumination;
    Shades shades;
    const Sink *sink;
    size_t stride, band_bytes;
    int32_t **bands; /* one for each slot */
} Painter;

static uint8_t mix(uint8_t over, float over_weight, uint8_t under, float under_weight) {
    return (uint8_t)lrintf(((float)over * over_weight + (float)under * under_weight) /
                           (over_weight + under_weight));
}

/* Lays the accent colour over the picture, fading out over the last pixel of the stroke. */
static void paint_highlights(const Style *style, const ContributorBlock *block, int top, int rows,
                             int width, Rgba *pixels, size_t stride) {
    float radius = (float)contributors_highlight_radius(style);
    Rgba accent = style->highlight_color;
    for (int y = 0; y < rows; y++)
        for (int x = 0; x < width; x++) {
            if (block->key[top + y][x] == KEY_NONE)
                continue;
            int32_t ridge = block->ridge[top + y][x];
            float dx = (int8_t)ridge, dy = (int8_t)(ridge >> 8);
            float inside = radius * (1 - sqrtf(dx * dx + dy * dy) / 127);
            float over = fminf(inside, 1) * (float)accent.a / 255;
            if (over <= 0)
                continue;
            Rgba *pixel = &pixels[y * stride + x];
            float under = (1 - over) * (float)pixel->a / 255;
            *pixel =
                (Rgba){mix(accent.r, over, pixel->r, under), mix(accent.g, over, pixel->g, under),
                       mix(accent.b, over, pixel->b, under), (uint8_t)lrintf((over + under) * 255)};
        }
}

static bool paint_band(void *argument, size_t band, int slot) {
    Painter *painter = argument;
    const Sheets *sheets = painter->illumination->sheets;
    size_t first = band / BANDS_PER_BLOCK * sheets->columns, stride = painter->stride;
    const Rect *rects = sheets->blocks.rects + first;
    int top = (int)(band % BANDS_PER_BLOCK) * RENDER_BAND_ROWS, rows = rects->height - top;
    if (rows <= 0)
        return true;
    rows = rows < RENDER_BAND_ROWS ? rows : RENDER_BAND_ROWS;
    if (!painter->bands[slot] && !(painter->bands[slot] = buffer_take(painter->band_bytes)))
        return false;
    int32_t *codes = painter->bands[slot];
    for (size_t i = 0; i < sheets->columns; i++)
        if (!illumination_codes(painter->illumination, first + i, top, rows, codes + i * BLOCK,
                                stride, NULL))
            return false;
    kernels()->colour(&painter->shades, codes, rows * stride);
    Rgba *pixels = (Rgba *)codes;
    for (size_t i = 0; i < sheets->columns; i++) {
        const ContributorBlock *highlights = sheets_block(sheets, LAYER_HIGHLIGHTS, first + i);
        if (highlights)
            paint_highlights(sheets->drawing->style, highlights, top, rows, rects[i].width,
                             pixels + i * BLOCK, stride);
    }
    return painter->sink->band(painter->sink->context, (int)(rects->y - sheets->rect.y) + top, rows,
                               pixels, stride, slot);
}

static bool paint_sheets(Painter *painter, Job *job, Error *error) {
    Sheets *sheets = painter->illumination->sheets;
    bool highlights = sheets->drawing->style->highlight_count > 0;
    for (size_t first = 0; sheets_turn(sheets, first); first += sheets->per_sheet)
        if (!illumination_load(painter->illumination, job, error) ||
            (highlights && !sheets_load(sheets, LAYER_HIGHLIGHTS, job, error)) ||
            !job_run(job, "paint", sheets->blocks.count / sheets->columns * BANDS_PER_BLOCK,
                     paint_band, painter, error))
            return false;
    return true;
}

static bool paint(const Illumination *illumination, const Sink *sink, Job *job, Error *error) {
    const Drawing *drawing = illumination->sheets->drawing;
    const Style *style = drawing->style;
    Palette *palette =
        palette_acquire(drawing, illumination->lighting.lowest, style->phi, job, error);
    if (!palette)
        return false;
    size_t stride = (size_t)whole_vectors(drawing->rect.width);
    Painter painter = {illumination,
                       palette_shades(palette, style, style->phi),
                       sink,
                       stride,
                       stride * RENDER_BAND_ROWS * sizeof(Rgba),
                       calloc((size_t)job_slots(job), sizeof(int32_t *))};
    bool done = painter.bands ? paint_sheets(&painter, job, error) : error_memory(error);
    for (int slot = 0; painter.bands && slot < job_slots(job); slot++)
        buffer_give(painter.bands[slot], painter.band_bytes);
    free(painter.bands);
    palette_release(palette);
    return done;
}

bool render_draw(const Drawing *drawing, const Sink *sink, Job *job, Error *error) {
    const Style *style = drawing->style;
    bool flat =
        style->shading == SHADING_NONE || (style->shading != SHADING_RGB && style->phi == 0);
    Sheets sheets;
    bool done = sheets_open(&sheets, drawing, drawing->rect, error);
    if (done) {
        Illumination illumination;
        done = illumination_open(&illumination, &sheets, flat, job, error) &&
               paint(&illumination, sink, job, error);
        illumination_close(&illumination);
    }
    sheets_close(&sheets);
    return done;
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

size_t render_bytes(const Drawing *drawing) {
    size_t blocks = (size_t)((drawing->rect.width + BLOCK - 1) / BLOCK) *
                    ((drawing->rect.height + BLOCK - 1) / BLOCK);
    size_t maps = drawing->style->highlight_count ? 2 : 1;
    return (blocks < SHEET_BLOCKS ? blocks : SHEET_BLOCKS) *
               (sizeof(DensityBlock) + maps * sizeof(ContributorBlock)) +
           2 * (size_t)LAYER_SCRATCH_BYTES;
}
