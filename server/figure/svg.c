#include "server/figure/svg.h"

#include "server/png/encode.h"

#include <string.h>

/* libxml2, and so rsvg-convert, refuses an attribute of over 10,000,000 bytes. It also refuses to
 * hold more than that at once, and lets go of what it has read only where its buffer, of 4,000
 * bytes at a time, ends between two elements. So a large image goes in strips, with blanks after
 * each. */
enum { MOST_PNG_BYTES = 7000000, STRIP_PIXELS = 1 << 20, BLANKS = 8192 };

static void write_escaped(Bytes *svg, const char *text) {
    for (; *text; text++) {
        if (strchr("<>&\"'", *text))
            bytes_format(svg, "&#%d;", *text);
        else
            bytes_append(svg, text, 1);
    }
}

static void write_texts(Bytes *svg, const Canvas *canvas, Point corner) {
    static const char *const ANCHORS[] = {"start", "middle", "end"};
    bytes_format(
        svg, "<g font-family=\"'" FONT_FAMILY "', Verdana, sans-serif\" fill=\"#%02x%02x%02x\">\n",
        canvas->ink.r, canvas->ink.g, canvas->ink.b);
    for (const CanvasItem *item = canvas->items; item < canvas->items + canvas->count; item++) {
        if (item->kind != ITEM_TEXT)
            continue;
        Point at = canvas_text_anchor(item, item->align);
        bytes_format(
            svg,
            "<text transform=\"translate(%.2f %.2f)%s\" font-size=\"%g\" text-anchor=\"%s\"%s>",
            at.x - corner.x, at.y - corner.y, item->font.turned ? " rotate(-90)" : "",
            item->font.size * canvas->unit, ANCHORS[item->align],
            item->font.bold ? " font-weight=\"bold\"" : "");
        write_escaped(svg, item->data);
        bytes_text(svg, "</text>\n");
    }
    bytes_text(svg, "</g>\n");
}

static void write_colour(Bytes *svg, const char *property, Rgba colour) {
    bytes_format(svg, " %s=\"#%02x%02x%02x\"", property, colour.r, colour.g, colour.b);
    if (colour.a < 255)
        bytes_format(svg, " %s-opacity=\"%.4g\"", property, colour.a / 255.0);
}

static void write_path(Bytes *svg, const Page *page, const CanvasItem *item) {
    const Canvas *canvas = page->canvas;
    const Point *points = item->data;
    bytes_text(svg, "<path d=\"");
    for (size_t i = 0; i < item->count; i++)
        bytes_format(svg, "%s%.2f %.2f", i ? " L" : "M", points[i].x - page->corner.x,
                     points[i].y - page->corner.y);
    bytes_format(svg, "\" fill=\"none\" stroke-width=\"%g\"", canvas_pen_width(canvas, item->pen));
    write_colour(svg, "stroke", item->pen.colour);
    if (item->pen.dashed)
        bytes_format(svg, " stroke-dasharray=\"%g %g\"", DASH_STROKE * canvas->unit,
                     DASH_GAP * canvas->unit);
    bytes_text(svg, "/>\n");
}

static void write_base64(Bytes *svg, const uint8_t *data, size_t size) {
    static const char DIGITS[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    if (!bytes_reserve(svg, (size + 2) / 3 * 4))
        return;
    char *out = svg->data + svg->size;
    for (size_t i = 0; i < size; i += 3) {
        bool second = i + 1 < size, third = i + 2 < size;
        uint32_t bits =
            (uint32_t)data[i] << 16 | (second ? data[i + 1] << 8 : 0) | (third ? data[i + 2] : 0);
        *out++ = DIGITS[bits >> 18];
        *out++ = DIGITS[bits >> 12 & 63];
        *out++ = second ? DIGITS[bits >> 6 & 63] : '=';
        *out++ = third ? DIGITS[bits & 63] : '=';
    }
    *out = '\0';
    svg->size = (size_t)(out - svg->data);
}

/* Rows of an image item, as a PNG file. */
typedef struct {
    const CanvasItem *item;
    int top, rows;
    Bytes png;
} Strip;

static int width_of(const CanvasItem *item) {
    return (int)(item->box.x1 - item->box.x0);
}

static bool encode_strip(const Page *page, Strip *strip, Job *job, Error *error) {
    int width = width_of(strip->item);
    return png_of_image((const Rgba *)strip->item->data + (size_t)strip->top * (size_t)width, width,
                        strip->rows, page->canvas->paper.a < 255, &strip->png, job, error);
}

static void write_strip(Bytes *svg, const Page *page, const Strip *strip) {
    Box box = strip->item->box;
    bytes_format(
        svg,
        "<image x=\"%g\" y=\"%g\" width=\"%d\" height=\"%d\" xlink:href=\"data:image/png;base64,",
        box.x0 - page->corner.x, box.y0 + strip->top - page->corner.y, width_of(strip->item),
        strip->rows);
    write_base64(svg, (const uint8_t *)strip->png.data, strip->png.size);
    bytes_format(svg, "\"/>%*s\n", strip->png.size > MOST_PNG_BYTES / 8 || strip->top ? BLANKS : 0,
                 "");
}

static bool write_image(Bytes *svg, const Page *page, const CanvasItem *item, Job *job,
                        Error *error) {
    int height = (int)(item->box.y1 - item->box.y0);
    Strip whole = {item, 0, height, {0}};
    if (!encode_strip(page, &whole, job, error))
        return false;
    bool fits = whole.png.size <= MOST_PNG_BYTES;
    if (fits)
        write_strip(svg, page, &whole);
    bytes_clear(&whole.png);
    /* Where opaque strips overlap by a row, no paper shows between them at any zoom. */
    int step = STRIP_PIXELS / width_of(item), overlap = page->canvas->paper.a == 255;
    for (int top = 0; !fits && top < height; top += step) {
        Strip strip = {
            item, top, step + overlap < height - top ? step + overlap : height - top, {0}};
        if (!encode_strip(page, &strip, job, error))
            return false;
        write_strip(svg, page, &strip);
        bytes_clear(&strip.png);
    }
    return true;
}

bool svg_write(const Page *page, Bytes *svg, Job *job, Error *error) {
    const Canvas *canvas = page->canvas;
    bytes_format(
        svg,
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
        "<svg xmlns=\"http://www.w3.org/2000/svg\" xmlns:xlink=\"http://www.w3.org/1999/xlink\" "
        "width=\"%dpx\" height=\"%dpx\" viewBox=\"0 0 %d %d\" version=\"1.1\">\n",
        page->width, page->height, page->width, page->height);
    if (*canvas->title) {
        bytes_text(svg, "<title>");
        write_escaped(svg, canvas->title);
        bytes_text(svg, "</title>\n");
    }
    bytes_format(svg, "<rect width=\"%d\" height=\"%d\"", page->width, page->height);
    write_colour(svg, "fill", canvas->paper);
    bytes_text(svg, "/>\n");
    for (const CanvasItem *item = canvas->items; item < canvas->items + canvas->count; item++) {
        if (item->kind == ITEM_PATH)
            write_path(svg, page, item);
        else if (item->kind == ITEM_IMAGE && !write_image(svg, page, item, job, error))
            return false;
    }
    write_texts(svg, canvas, page->corner);
    return bytes_text(svg, "</svg>\n") || error_memory(error);
}
