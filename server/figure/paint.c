#include "server/figure/paint.h"

#include "server/figure/svg.h"
#include "server/figure/text.h"
#include "server/png/encode.h"

#include <cairo-pdf.h>
#include <cairo-svg.h>
#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MARGIN = 12 }; /* units */

/* A CSS pixel is 1/96 inch, so a PDF has the size at which a browser shows the other formats. */
static const double POINTS_PER_PIXEL = 0.75;

typedef struct {
    const Canvas *canvas;
    FigureFormat format;
    Point corner; /* on the canvas */
    int width, height;
    Job *job;
    Error *error;
} Page;

static bool check(cairo_status_t status, Error *error) {
    /* The only stream is memory. */
    if (status == CAIRO_STATUS_NO_MEMORY || status == CAIRO_STATUS_WRITE_ERROR)
        return error_memory(error);
    return status == CAIRO_STATUS_SUCCESS ||
           error_set(error, ERROR_INTERNAL, "Cannot paint the figure: %s.",
                     cairo_status_to_string(status));
}

/* For calls before which errno was cleared. Cairo overlooks some allocations that fail, and leaves
 * a hole in the picture or a broken document. */
static bool check_closely(cairo_status_t status, Error *error) {
    return check(errno == ENOMEM ? CAIRO_STATUS_NO_MEMORY : status, error);
}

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

static void use_colour(cairo_t *cairo, Rgba colour) {
    cairo_set_source_rgba(cairo, colour.r / 255.0, colour.g / 255.0, colour.b / 255.0,
                          colour.a / 255.0);
}

static bool paint_text(cairo_t *cairo, const Page *page, const CanvasItem *item) {
    Point at = text_anchor(item, ALIGN_START);
    use_colour(cairo, page->canvas->ink);
    cairo_translate(cairo, round(at.x), round(at.y));
    if (item->font.turned)
        cairo_transform(cairo, &(cairo_matrix_t){.yx = -1, .xy = 1});
    if (page->format == FIGURE_PNG)
        return check(text_show_finely(cairo, page->canvas, item), page->error);
    text_show(cairo, page->canvas, item);
    return true;
}

static void paint_path(cairo_t *cairo, const Canvas *canvas, const CanvasItem *item) {
    const Point *points = item->data;
    cairo_new_path(cairo);
    for (size_t i = 0; i < item->count; i++)
        cairo_line_to(cairo, points[i].x, points[i].y);
    use_colour(cairo, item->pen.colour);
    cairo_set_line_width(cairo, canvas_pen_width(canvas, item->pen));
    if (item->pen.dashed)
        cairo_set_dash(cairo, (double[]){7 * canvas->unit, 5 * canvas->unit}, 2, 0);
    cairo_stroke(cairo);
}

/* Gives the surface a PNG to embed, since Cairo's own encoder is many times slower. */
static bool attach_png(const Page *page, cairo_surface_t *surface, const Rgba *pixels) {
    Bytes png = {0};
    if (!png_of_image(pixels, cairo_image_surface_get_width(surface),
                      cairo_image_surface_get_height(surface), page->canvas->paper.a < 255, &png,
                      page->job, page->error))
        return false;
    cairo_status_t status = cairo_surface_set_mime_data(
        surface, CAIRO_MIME_TYPE_PNG, (unsigned char *)png.data, png.size, free, png.data);
    if (status != CAIRO_STATUS_SUCCESS)
        bytes_clear(&png);
    return check(status, page->error);
}

static bool fill_image(const Page *page, const CanvasItem *item, cairo_surface_t *surface,
                       size_t count) {
    Rgba *pixels = (Rgba *)cairo_image_surface_get_data(surface);
    if (item->kind == ITEM_IMAGE)
        memcpy(pixels, item->data, count * sizeof *pixels);
    else if (!render_image(item->drawing, pixels, page->job, page->error))
        return false;
    /* Marking a surface drops what is attached to it, so that comes first. */
    cairo_surface_mark_dirty(surface);
    if (page->format == FIGURE_SVG && !attach_png(page, surface, pixels))
        return false;
    premultiply(pixels, count);
    return true;
}

static bool paint_image(cairo_t *cairo, const Page *page, const CanvasItem *item) {
    int width = (int)(item->box.x1 - item->box.x0), height = (int)(item->box.y1 - item->box.y0);
    cairo_surface_t *surface = cairo_image_surface_create(CAIRO_FORMAT_ARGB32, width, height);
    bool done = check(cairo_surface_status(surface), page->error) &&
                fill_image(page, item, surface, (size_t)width * (size_t)height);
    if (done) {
        errno = 0;
        cairo_set_source_surface(cairo, surface, item->box.x0, item->box.y0);
        /* A PDF reader that smooths the image would blend in the black behind its empty pixels. */
        if (page->canvas->paper.a < 255)
            cairo_pattern_set_filter(cairo_get_source(cairo), CAIRO_FILTER_NEAREST);
        cairo_paint(cairo);
    }
    cairo_surface_destroy(surface);
    return done;
}

static bool paint(const Page *page, cairo_surface_t *surface) {
    const Canvas *canvas = page->canvas;
    cairo_t *cairo = cairo_create(surface);
    if (page->format == FIGURE_PDF)
        cairo_scale(cairo, POINTS_PER_PIXEL, POINTS_PER_PIXEL);
    cairo_translate(cairo, -page->corner.x, -page->corner.y);
    use_colour(cairo, canvas->paper);
    errno = 0;
    cairo_paint(cairo);
    bool done = check_closely(cairo_status(cairo), page->error);
    for (const CanvasItem *item = canvas->items; done && item < canvas->items + canvas->count;
         item++) {
        errno = 0;
        cairo_save(cairo);
        if (item->kind == ITEM_PATH)
            paint_path(cairo, canvas, item);
        else if (item->kind == ITEM_TEXT && page->format != FIGURE_SVG)
            done = paint_text(cairo, page, item);
        else if (item->kind == ITEM_IMAGE ||
                 (item->kind == ITEM_DRAWING && page->format != FIGURE_PNG))
            done = paint_image(cairo, page, item);
        cairo_restore(cairo);
        done = done && check_closely(cairo_status(cairo), page->error);
    }
    cairo_destroy(cairo);
    return done;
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
static bool draw_into(const Page *page, Rgba *pixels) {
    const Canvas *canvas = page->canvas;
    for (const CanvasItem *item = canvas->items; item < canvas->items + canvas->count; item++) {
        if (item->kind != ITEM_DRAWING)
            continue;
        size_t x = (size_t)(item->box.x0 - page->corner.x),
               y = (size_t)(item->box.y0 - page->corner.y);
        PixelTarget window = {pixels + y * (size_t)page->width + x,
                              (size_t)item->drawing->rect.width, (size_t)page->width};
        if (!render_draw(item->drawing, &(Sink){copy_band, &window}, page->job, page->error))
            return false;
    }
    return true;
}

static bool encode_png(const Page *page, Bytes *png) {
    cairo_surface_t *surface =
        cairo_image_surface_create(CAIRO_FORMAT_ARGB32, page->width, page->height);
    bool done = paint(page, surface);
    if (done) {
        cairo_surface_flush(surface);
        Rgba *pixels = (Rgba *)cairo_image_surface_get_data(surface);
        unpremultiply(pixels, (size_t)page->width * (size_t)page->height);
        done = draw_into(page, pixels) &&
               png_of_image(pixels, page->width, page->height, page->canvas->paper.a < 255, png,
                            page->job, page->error);
    }
    cairo_surface_destroy(surface);
    return done;
}

static cairo_status_t collect(void *bytes, const unsigned char *data, unsigned size) {
    return bytes_append(bytes, data, size) ? CAIRO_STATUS_SUCCESS : CAIRO_STATUS_WRITE_ERROR;
}

/* Paints and destroys a surface that writes to `out`. */
static bool paint_document(const Page *page, cairo_surface_t *surface, const Bytes *out) {
    bool done = paint(page, surface);
    double started = clock_seconds();
    errno = 0;
    cairo_surface_finish(surface);
    done = done && check_closely(cairo_surface_status(surface), page->error);
    job_record(page->job, "document", started);
    cairo_surface_destroy(surface);
    return done && (!out->failed || error_memory(page->error));
}

static bool encode_pdf(const Page *page, Bytes *pdf) {
    cairo_surface_t *surface = cairo_pdf_surface_create_for_stream(
        collect, pdf, page->width * POINTS_PER_PIXEL, page->height * POINTS_PER_PIXEL);
    /* Left alone, it would be the time of day, and no two files would be the same. */
    cairo_pdf_surface_set_metadata(surface, CAIRO_PDF_METADATA_CREATE_DATE, "");
    cairo_pdf_surface_set_metadata(surface, CAIRO_PDF_METADATA_CREATOR, "linelight");
    if (*page->canvas->title)
        cairo_pdf_surface_set_metadata(surface, CAIRO_PDF_METADATA_TITLE, page->canvas->title);
    return paint_document(page, surface, pdf);
}

static bool encode_svg(const Page *page, Bytes *svg) {
    Bytes painted = {0};
    cairo_surface_t *surface =
        cairo_svg_surface_create_for_stream(collect, &painted, page->width, page->height);
    cairo_svg_surface_set_document_unit(surface, CAIRO_SVG_UNIT_PX);
    bool done =
        paint_document(page, surface, &painted) &&
        (svg_finish(painted.data, page->canvas, page->corner, svg) || error_memory(page->error));
    bytes_clear(&painted);
    return done;
}

bool paint_canvas(Canvas *canvas, FigureFormat format, Bytes *out, Job *job, Error *error) {
    Box bounds = canvas_bounds(canvas);
    double margin = round(MARGIN * canvas->unit);
    Point corner = {floor(bounds.x0) - margin, floor(bounds.y0) - margin};
    Page page = {canvas,
                 format,
                 corner,
                 (int)(ceil(bounds.x1) + margin - corner.x),
                 (int)(ceil(bounds.y1) + margin - corner.y),
                 job,
                 error};
    *out = (Bytes){0};
    bool done = canvas->failed ? error_memory(error) : check(cairo_status(canvas->measurer), error);
    if (done && format == FIGURE_PNG)
        done = encode_png(&page, out);
    else if (done)
        done = format == FIGURE_SVG ? encode_svg(&page, out) : encode_pdf(&page, out);
    if (!done)
        bytes_clear(out);
    canvas_clear(canvas);
    return done;
}
