/* A list of things to paint, in pixels with y down. The page is cut to fit them afterwards, so
 * nothing is ever clipped. A failure is remembered, and reported by paint_canvas. */
#ifndef SERVER_FIGURE_CANVAS_H
#define SERVER_FIGURE_CANVAS_H

#include "server/figure/spec.h"

/* Font sizes, in the canvas's units, and the height of a line of text over its size. */
enum { SIZE_TICK = 13, SIZE_LABEL = 14, SIZE_TITLE = 18 };
#define LINE_HEIGHT 1.25
#define FONT_FAMILY "DejaVu Sans"

/* The lengths of a dashed pen's strokes and gaps, in units. */
enum { DASH_STROKE = 7, DASH_GAP = 5 };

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

typedef enum { ITEM_TEXT, ITEM_PATH, ITEM_IMAGE, ITEM_DRAWING } CanvasItemKind;

typedef struct {
    CanvasItemKind kind;
    Box box;
    void *data;  /* owned: a text, `count` Points, or the box's Rgba pixels */
    size_t size; /* of `data`, in bytes */
    size_t count;
    Font font;
    Align align; /* along the text, for readers of SVG whose font is narrower */
    Pen pen;
    const Drawing *drawing; /* borrowed */
} CanvasItem;

typedef struct {
    double unit;     /* pixels: it grows with the picture, so that text stays in proportion */
    Rgba paper, ink; /* ink is dark or light, whichever shows */
    char title[FIGURE_MAX_TEXT + 1];
    CanvasItem *items;
    size_t count, capacity;
    bool failed;      /* an allocation did */
    Error unmeasured; /* why a text has no width, if its kind is set */
} Canvas;

/* The part of a canvas that goes into a file. */
typedef struct {
    const Canvas *canvas;
    FigureFormat format;
    Point corner; /* on the canvas */
    int width, height;
} Page;

/* The unit that suits a picture of this size. */
double canvas_unit(int width, int height);

void canvas_init(Canvas *canvas, double unit, Rgba paper);
void canvas_clear(Canvas *canvas);

/* A thin line in the canvas's ink, or mixed with the paper where `strength` is below 1. */
Pen canvas_pen(const Canvas *canvas, double strength);
double canvas_pen_width(const Canvas *canvas, Pen pen);

/* A zeroed item at the end of the list, with a copy of `size` bytes, or with room for them if
 * `data` is NULL. NULL when out of memory. */
CanvasItem *canvas_add(Canvas *canvas, CanvasItemKind kind, Box box, const void *data, size_t size);

void canvas_path(Canvas *canvas, const Point *points, size_t count, Pen pen);

/* A level or upright line, moved by up to half a pixel so that it is sharp. */
void canvas_rule(Canvas *canvas, Point from, Point to, Pen pen);

/* A line just outside a box of whole pixels. */
void canvas_frame(Canvas *canvas, Box box);

/* The pixels of a box of whole pixels, for the caller to fill. NULL when out of memory. */
Rgba *canvas_image(Canvas *canvas, Box box);

/* The drawing's rectangle, pixel for pixel, with its corner at whole pixels. Returns its box. */
Box canvas_drawing(Canvas *canvas, const Drawing *drawing, Point corner);

/* Where a text's line starts, ends or has its middle on its baseline, as `align` says. */
Point canvas_text_anchor(const CanvasItem *item, Align align);

/* The box around `start` and all items that reach into `region`. */
Box canvas_occupied(const Canvas *canvas, Box start, Box region);

/* The box around everything. */
Box canvas_bounds(const Canvas *canvas);

#endif
