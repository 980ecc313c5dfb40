#include "server/figure/surface.h"

#include "server/figure/typeset.h"

#include <cairo-pdf.h>
#include <errno.h>
#include <math.h>

/* Pixels are painted in bands of about this many, so that no second copy of a page is held. */
enum { BAND_PIXELS = 2 << 20 };

/* A CSS pixel is 1/96 inch, so a PDF has the size at which a browser shows the other formats. */
static const double POINTS_PER_PIXEL = 0.75;

static bool check(cairo_status_t status, Error *error) {
    /* The output ends in memory. */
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

static void use_colour(cairo_t *cairo, Rgba colour) {
    cairo_set_source_rgba(cairo, colour.r / 255.0, colour.g / 255.0, colour.b / 255.0,
                          colour.a / 255.0);
}

static cairo_status_t paint_text(cairo_t *cairo, const Page *page, const CanvasItem *item) {
    Point at = canvas_text_anchor(item, ALIGN_START);
    use_colour(cairo, page->canvas->ink);
    cairo_translate(cairo, round(at.x), round(at.y));
    if (item->font.turned)
        cairo_transform(cairo, &(cairo_matrix_t){.yx = -1, .xy = 1});
    if (page->format == FIGURE_PNG)
        return typeset_show_finely(cairo, item, page->canvas->unit);
    typeset_show(cairo, item, page->canvas->unit);
    return CAIRO_STATUS_SUCCESS;
}

static void paint_path(cairo_t *cairo, const Canvas *canvas, const CanvasItem *item) {
    const Point *points = item->data;
    cairo_new_path(cairo);
    for (size_t i = 0; i < item->count; i++)
        cairo_line_to(cairo, points[i].x, points[i].y);
    use_colour(cairo, item->pen.colour);
    cairo_set_line_width(cairo, canvas_pen_width(canvas, item->pen));
    if (item->pen.dashed)
        cairo_set_dash(cairo, (double[]){DASH_STROKE * canvas->unit, DASH_GAP * canvas->unit}, 2,
                       0);
    cairo_stroke(cairo);
}

static void paint_image(cairo_t *cairo, const Canvas *canvas, const CanvasItem *item) {
    int width = (int)(item->box.x1 - item->box.x0), height = (int)(item->box.y1 - item->box.y0);
    cairo_surface_t *surface = cairo_image_surface_create_for_data(
        item->data, CAIRO_FORMAT_ARGB32, width, height, width * (int)sizeof(Rgba));
    cairo_set_source_surface(cairo, surface, item->box.x0, item->box.y0);
    /* A PDF reader that smooths the image would blend in the black behind its empty pixels. */
    if (canvas->paper.a < 255)
        cairo_pattern_set_filter(cairo_get_source(cairo), CAIRO_FILTER_NEAREST);
    cairo_paint(cairo);
    cairo_surface_destroy(surface);
}

static bool paint_item(cairo_t *cairo, const Page *page, const CanvasItem *item, Error *error) {
    cairo_status_t status = CAIRO_STATUS_SUCCESS;
    errno = 0;
    cairo_save(cairo);
    if (item->kind == ITEM_PATH)
        paint_path(cairo, page->canvas, item);
    else if (item->kind == ITEM_TEXT)
        status = paint_text(cairo, page, item);
    else if (item->kind == ITEM_IMAGE)
        paint_image(cairo, page->canvas, item);
    cairo_restore(cairo);
    return check(status, error) && check_closely(cairo_status(cairo), error);
}

/* The surface starts at row `top` of the page. */
static bool paint(const Page *page, cairo_surface_t *surface, int top, Error *error) {
    const Canvas *canvas = page->canvas;
    errno = 0;
    cairo_t *cairo = cairo_create(surface);
    if (page->format == FIGURE_PDF)
        cairo_scale(cairo, POINTS_PER_PIXEL, POINTS_PER_PIXEL);
    cairo_translate(cairo, -page->corner.x, -page->corner.y - top);
    use_colour(cairo, canvas->paper);
    cairo_paint(cairo);
    bool done = check_closely(cairo_status(cairo), error);
    for (size_t i = 0; done && i < canvas->count; i++)
        done = paint_item(cairo, page, &canvas->items[i], error);
    cairo_destroy(cairo);
    return done;
}

static bool paint_pixels(const Page *page, const SurfaceOutput *output, Error *error) {
    bool done = true;
    for (int top = 0, rows = BAND_PIXELS / page->width + 1; done && top < page->height;
         top += rows) {
        rows = rows < page->height - top ? rows : page->height - top;
        cairo_surface_t *band = cairo_image_surface_create(CAIRO_FORMAT_ARGB32, page->width, rows);
        done = paint(page, band, top, error);
        cairo_surface_flush(band);
        done = done && (output->write(output->context, cairo_image_surface_get_data(band),
                                      (size_t)page->width * (size_t)rows * sizeof(Rgba)) ||
                        error_memory(error));
        cairo_surface_destroy(band);
    }
    return done;
}

static cairo_status_t collect(void *context, const unsigned char *data, unsigned size) {
    const SurfaceOutput *output = context;
    return output->write(output->context, data, size) ? CAIRO_STATUS_SUCCESS
                                                      : CAIRO_STATUS_WRITE_ERROR;
}

static bool paint_pdf(const Page *page, const SurfaceOutput *output, Error *error) {
    errno = 0;
    cairo_surface_t *surface = cairo_pdf_surface_create_for_stream(
        collect, (void *)output, page->width * POINTS_PER_PIXEL, page->height * POINTS_PER_PIXEL);
    /* Left alone, it would be the time of day, and no two files would be the same. */
    cairo_pdf_surface_set_metadata(surface, CAIRO_PDF_METADATA_CREATE_DATE, "");
    cairo_pdf_surface_set_metadata(surface, CAIRO_PDF_METADATA_CREATOR, "linelight");
    if (*page->canvas->title)
        cairo_pdf_surface_set_metadata(surface, CAIRO_PDF_METADATA_TITLE, page->canvas->title);
    bool done =
        check_closely(cairo_surface_status(surface), error) && paint(page, surface, 0, error);
    errno = 0;
    cairo_surface_finish(surface);
    done = done && check_closely(cairo_surface_status(surface), error);
    cairo_surface_destroy(surface);
    return done;
}

bool surface_paint(const Page *page, const SurfaceOutput *output, Error *error) {
    return (page->format == FIGURE_PDF ? paint_pdf : paint_pixels)(page, output, error);
}
