/* A list of things to paint, in pixels with y down. The page is cut to fit them afterwards, so
 * nothing is ever clipped. A failed allocation is remembered, and reported by sheet_encode. */
#ifndef SERVER_FIGURE_SHEET_H
#define SERVER_FIGURE_SHEET_H

#include "server/figure/figure.h"

#include <cairo.h>

/* Font sizes, in the sheet's units, and the height of a line of text over its size. */
enum { SIZE_TICK = 13, SIZE_LABEL = 14, SIZE_TITLE = 18 };
#define LINE_HEIGHT 1.25

typedef struct {
    double size; /* in units */
    bool bold;
    bool turned; /* reads upwards */
} Font;

typedef struct {
    Rgba colour;
    double width; /* in units, rounded to whole pixels */
    bool dashed;
} Pen;

/* Which part of a text's box lies at its point, on one axis of the page. */
typedef enum { ALIGN_START, ALIGN_MIDDLE, ALIGN_END } Align;

typedef enum { ITEM_TEXT, ITEM_PATH, ITEM_IMAGE, ITEM_DRAWING } ItemKind;

typedef struct {
    ItemKind kind;
    Box box;
    void *data; /* owned: a text, `count` Points, or the box's Rgba pixels */
    size_t count;
    Font font;
    Align align; /* along the text, for readers of SVG whose font is narrower */
    Pen pen;
    const Drawing *drawing; /* borrowed */
} Item;

typedef struct {
    double unit;     /* pixels: it grows with the picture, so that text stays in proportion */
    Rgba paper, ink; /* ink is dark or light, whichever shows */
    char title[FIGURE_MAX_TEXT + 1];
    Item *items;
    size_t count, capacity;
    cairo_t *ruler;
    bool failed;
} Sheet;

/* The unit that suits a picture of this size. */
double sheet_unit(int width, int height);

void sheet_init(Sheet *sheet, double unit, Rgba paper);
void sheet_clear(Sheet *sheet);

/* A thin line in the sheet's ink, or mixed with the paper where `strength` is below 1. */
Pen sheet_pen(const Sheet *sheet, double strength);
double sheet_pen_width(const Sheet *sheet, Pen pen);

/* A zeroed item at the end of the list, with a copy of `size` bytes, or with room for them if
 * `data` is NULL. NULL when out of memory. */
Item *sheet_add(Sheet *sheet, ItemKind kind, Box box, const void *data, size_t size);

void sheet_path(Sheet *sheet, const Point *points, size_t count, Pen pen);

/* A level or upright line, moved by up to half a pixel so that it is sharp. */
void sheet_rule(Sheet *sheet, Point from, Point to, Pen pen);

/* A line just outside a box of whole pixels. */
void sheet_frame(Sheet *sheet, Box box);

/* The pixels of a box of whole pixels, for the caller to fill. NULL when out of memory. */
Rgba *sheet_image(Sheet *sheet, Box box);

/* The drawing's rectangle, pixel for pixel, with its corner at whole pixels. Returns its box. */
Box sheet_drawing(Sheet *sheet, const Drawing *drawing, Point corner);

/* The box around `start` and all items that reach into `region`. */
Box sheet_occupied(const Sheet *sheet, Box start, Box region);

/* The box around everything. */
Box sheet_bounds(const Sheet *sheet);

/* Paints it and clears it, on failure too. On success the caller frees out->data. */
bool sheet_encode(Sheet *sheet, FigureFormat format, Bytes *out, Job *job, Error *error);

#endif
