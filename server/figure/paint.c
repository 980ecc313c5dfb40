#include "server/figure/paint.h"

#include "server/figure/painter.h"
#include "server/figure/svg.h"
#include "server/png/encode.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MARGIN = 12 }; /* units */

/* Cairo's pixels are premultiplied ARGB in a native word. Both conversions work in place. */
static void premultiply(Rgba *pixels, size_t count) {
    for (Rgba *at = pixels; at < pixels + count; at++) {
        uint32_t a = at->a;
        uint32_t word = a << 24 | (at->r * a + 127) / 255 << 16 | (at->g * a + 127) / 255 << 8 |
                        (at->b * a + 127) / 255;
        memcpy(at, &word, sizeof word);
    }
}

static void unpremultiply(Rgba *pixels, size_t count) {
    for (Rgba *at = pixels; at < pixels + count; at++) {
        uint32_t word;
        memcpy(&word, at, sizeof word);
        uint32_t a = word >> 24, r = word >> 16 & 255, g = word >> 8 & 255, b = word & 255;
        if (a == 0 || a == 255)
            *at = (Rgba){r, g, b, a};
        else
            *at = (Rgba){(r * 255 + a / 2) / a, (g * 255 + a / 2) / a, (b * 255 + a / 2) / a, a};
    }
}

typedef struct {
    Rgba *corner;
    size_t width, stride;
} PixelTarget;

static bool copy_band(void *context, int top, int rows, const Rgba *pixels, size_t stride,
                      int slot) {
    (void)slot;
    const PixelTarget *window = context;
    for (size_t row = 0; row < (size_t)rows; row++)
        memcpy(window->corner + ((size_t)top + row) * window->stride, pixels + row * stride,
               window->width * sizeof *pixels);
    return true;
}

/* Drawings go straight into the page, which saves a copy of the largest thing on it. */
static bool draw_into(const Page *page, Rgba *pixels, Job *job, Error *error) {
    const Canvas *canvas = page->canvas;
    for (const CanvasItem *item = canvas->items; item < canvas->items + canvas->count; item++) {
        if (item->kind != ITEM_DRAWING)
            continue;
        size_t x = (size_t)(item->box.x0 - page->corner.x),
               y = (size_t)(item->box.y0 - page->corner.y);
        PixelTarget window = {pixels + y * (size_t)page->width + x,
                              (size_t)item->drawing->rect.width, (size_t)page->width};
        if (!render_draw(item->drawing, &(Sink){copy_band, &window}, job, error))
            return false;
    }
    return true;
}

static bool encode_png(const Page *page, Bytes *png, Job *job, Error *error) {
    Bytes painted = {0};
    bool done = painter_paint(page, &painted, job, error);
    if (done) {
        Rgba *pixels = (Rgba *)painted.data;
        unpremultiply(pixels, (size_t)page->width * (size_t)page->height);
        done = draw_into(page, pixels, job, error) &&
               png_of_image(pixels, page->width, page->height, page->canvas->paper.a < 255, png,
                            job, error);
    }
    bytes_clear(&painted);
    return done;
}

static bool turn_into_image(CanvasItem *item, Job *job, Error *error) {
    Rect rect = item->drawing->rect;
    size_t size = (size_t)rect.width * (size_t)rect.height * sizeof(Rgba);
    Rgba *pixels = malloc(size);
    if (!pixels)
        return error_memory(error);
    free(item->data);
    item->kind = ITEM_IMAGE;
    item->data = pixels;
    item->size = size;
    return render_image(item->drawing, pixels, job, error);
}

/* A document embeds its drawings as images, and Cairo wants those in its own form. */
static bool prepare_images(Canvas *canvas, FigureFormat format, Job *job, Error *error) {
    for (CanvasItem *item = canvas->items; item < canvas->items + canvas->count; item++) {
        if (item->kind == ITEM_DRAWING && format != FIGURE_PNG &&
            !turn_into_image(item, job, error))
            return false;
        if (item->kind == ITEM_IMAGE && format != FIGURE_SVG)
            premultiply(item->data, item->size / sizeof(Rgba));
    }
    return true;
}

static bool encode(Canvas *canvas, FigureFormat format, Bytes *out, Job *job, Error *error) {
    if (canvas->failed)
        return error_memory(error);
    if (canvas->unmeasured.kind) {
        *error = canvas->unmeasured;
        return false;
    }
    Box bounds = canvas_bounds(canvas);
    double margin = round(MARGIN * canvas->unit);
    Point corner = {floor(bounds.x0) - margin, floor(bounds.y0) - margin};
    Page page = {canvas, format, corner, (int)(ceil(bounds.x1) + margin - corner.x),
                 (int)(ceil(bounds.y1) + margin - corner.y)};
    if (!prepare_images(canvas, format, job, error))
        return false;
    return format == FIGURE_PNG   ? encode_png(&page, out, job, error)
           : format == FIGURE_SVG ? svg_write(&page, out, job, error)
                                  : painter_paint(&page, out, job, error);
}

bool paint_canvas(Canvas *canvas, FigureFormat format, Bytes *out, Job *job, Error *error) {
    *out = (Bytes){0};
    bool done = encode(canvas, format, out, job, error);
    if (!done)
        bytes_clear(out);
    canvas_clear(canvas);
    return done;
}
