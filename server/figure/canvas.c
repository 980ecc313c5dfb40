#include "server/figure/canvas.h"

#include "engine/colour/lab.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

double canvas_unit(int width, int height) {
    return fmax(0.875, round(8 * sqrt((double)width * height) / 720) / 8);
}

void canvas_init(Canvas *canvas, double unit, Rgba paper) {
    double lightness = lab_from_rgb((Rgb){paper.r / 255.0, paper.g / 255.0, paper.b / 255.0}).l;
    bool dark = paper.a >= 128 && lightness < 50;
    *canvas = (Canvas){.unit = unit, .paper = paper};
    canvas->ink = dark ? (Rgba){0xee, 0xee, 0xee, 0xff} : (Rgba){0x22, 0x22, 0x22, 0xff};
}

void canvas_clear(Canvas *canvas) {
    for (size_t i = 0; i < canvas->count; i++)
        free(canvas->items[i].data);
    free(canvas->items);
    *canvas = (Canvas){0};
}

Pen canvas_pen(const Canvas *canvas, double strength) {
    Pen pen = {.colour = canvas->ink, .width = 1};
    pen.colour.a = (uint8_t)lround(255 * strength);
    return pen;
}

double canvas_pen_width(const Canvas *canvas, Pen pen) {
    return fmax(1, floor(pen.width * canvas->unit + 0.25));
}

CanvasItem *canvas_add(Canvas *canvas, CanvasItemKind kind, Box box, const void *data,
                       size_t size) {
    if (canvas->count == canvas->capacity) {
        size_t capacity = 2 * canvas->capacity + 64;
        CanvasItem *items = realloc(canvas->items, capacity * sizeof *items);
        if (!items) {
            canvas->failed = true;
            return NULL;
        }
        canvas->items = items;
        canvas->capacity = capacity;
    }
    void *copy = malloc(size + 1);
    if (!copy) {
        canvas->failed = true;
        return NULL;
    }
    if (data)
        memcpy(copy, data, size);
    CanvasItem *item = &canvas->items[canvas->count++];
    *item = (CanvasItem){.kind = kind, .box = box, .data = copy, .size = size};
    return item;
}

static Box join(Box a, Box b) {
    return (Box){fmin(a.x0, b.x0), fmin(a.y0, b.y0), fmax(a.x1, b.x1), fmax(a.y1, b.y1)};
}

static const Box NOTHING = {INFINITY, INFINITY, -INFINITY, -INFINITY};

void canvas_path(Canvas *canvas, const Point *points, size_t count, Pen pen) {
    Box box = NOTHING;
    double half = canvas_pen_width(canvas, pen) / 2;
    for (const Point *at = points; at < points + count; at++)
        box = join(box, (Box){at->x - half, at->y - half, at->x + half, at->y + half});
    CanvasItem *item = canvas_add(canvas, ITEM_PATH, box, points, count * sizeof *points);
    if (item) {
        item->count = count;
        item->pen = pen;
    }
}

void canvas_rule(Canvas *canvas, Point from, Point to, Pen pen) {
    double half = canvas_pen_width(canvas, pen) / 2;
    if (from.x == to.x)
        from.x = to.x = floor(from.x - half + 0.5) + half;
    else
        from.y = to.y = floor(from.y - half + 0.5) + half;
    canvas_path(canvas, (Point[]){from, to}, 2, pen);
}

void canvas_frame(Canvas *canvas, Box box) {
    Pen pen = canvas_pen(canvas, 0.7);
    double half = canvas_pen_width(canvas, pen) / 2;
    double x0 = box.x0 - half, y0 = box.y0 - half, x1 = box.x1 + half, y1 = box.y1 + half;
    /* Starting past the first corner joins all four. */
    Point points[] = {{box.x0, y0}, {x1, y0}, {x1, y1}, {x0, y1}, {x0, y0}, {box.x0, y0}};
    canvas_path(canvas, points, sizeof points / sizeof *points, pen);
}

Rgba *canvas_image(Canvas *canvas, Box box) {
    size_t count = (size_t)(box.x1 - box.x0) * (size_t)(box.y1 - box.y0);
    CanvasItem *item = canvas_add(canvas, ITEM_IMAGE, box, NULL, count * sizeof(Rgba));
    return item ? item->data : NULL;
}

Box canvas_drawing(Canvas *canvas, const Drawing *drawing, Point corner) {
    Box box = {corner.x, corner.y, corner.x + drawing->rect.width, corner.y + drawing->rect.height};
    CanvasItem *item = canvas_add(canvas, ITEM_DRAWING, box, NULL, 0);
    if (item)
        item->drawing = drawing;
    return box;
}

Point canvas_text_anchor(const CanvasItem *item, Align align) {
    static const double BASELINE = 0.78; /* of a line's box, from its top */
    Box box = item->box;
    double width = box.x1 - box.x0, height = box.y1 - box.y0, share = (double)align / ALIGN_END;
    if (item->font.turned)
        return (Point){round(box.x0 + width * BASELINE), box.y1 - height * share};
    return (Point){box.x0 + width * share, round(box.y0 + height * BASELINE)};
}

Box canvas_occupied(const Canvas *canvas, Box start, Box region) {
    for (size_t i = 0; i < canvas->count; i++) {
        Box box = canvas->items[i].box;
        if (box.x0 < region.x1 && box.x1 > region.x0 && box.y0 < region.y1 && box.y1 > region.y0)
            start = join(start, box);
    }
    return start;
}

Box canvas_bounds(const Canvas *canvas) {
    Box everywhere = {-INFINITY, -INFINITY, INFINITY, INFINITY};
    return canvas->count ? canvas_occupied(canvas, NOTHING, everywhere) : (Box){0};
}
