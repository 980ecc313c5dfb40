#include "server/figure/sheet.h"

#include "engine/colour/lab.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

double sheet_unit(int width, int height) {
    return fmax(0.875, round(8 * sqrt((double)width * height) / 720) / 8);
}

void sheet_init(Sheet *sheet, double unit, Rgba paper) {
    double lightness = lab_from_rgb((Rgb){paper.r / 255.0, paper.g / 255.0, paper.b / 255.0}).l;
    bool dark = paper.a >= 128 && lightness < 50;
    *sheet = (Sheet){.unit = unit, .paper = paper};
    sheet->ink = dark ? (Rgba){0xee, 0xee, 0xee, 0xff} : (Rgba){0x22, 0x22, 0x22, 0xff};
    cairo_surface_t *surface = cairo_image_surface_create(CAIRO_FORMAT_A8, 1, 1);
    sheet->ruler = cairo_create(surface);
    cairo_surface_destroy(surface);
}

void sheet_clear(Sheet *sheet) {
    for (size_t i = 0; i < sheet->count; i++)
        free(sheet->items[i].data);
    free(sheet->items);
    cairo_destroy(sheet->ruler);
    *sheet = (Sheet){0};
}

Pen sheet_pen(const Sheet *sheet, double strength) {
    Pen pen = {.colour = sheet->ink, .width = 1};
    pen.colour.a = (uint8_t)lround(255 * strength);
    return pen;
}

double sheet_pen_width(const Sheet *sheet, Pen pen) {
    return fmax(1, floor(pen.width * sheet->unit + 0.25));
}

Item *sheet_add(Sheet *sheet, ItemKind kind, Box box, const void *data, size_t size) {
    if (sheet->count == sheet->capacity) {
        size_t capacity = 2 * sheet->capacity + 64;
        Item *items = realloc(sheet->items, capacity * sizeof *items);
        if (!items) {
            sheet->failed = true;
            return NULL;
        }
        sheet->items = items;
        sheet->capacity = capacity;
    }
    void *copy = malloc(size + 1);
    if (!copy) {
        sheet->failed = true;
        return NULL;
    }
    if (data)
        memcpy(copy, data, size);
    Item *item = &sheet->items[sheet->count++];
    *item = (Item){.kind = kind, .box = box, .data = copy};
    return item;
}

static Box join(Box a, Box b) {
    return (Box){fmin(a.x0, b.x0), fmin(a.y0, b.y0), fmax(a.x1, b.x1), fmax(a.y1, b.y1)};
}

static const Box NOTHING = {INFINITY, INFINITY, -INFINITY, -INFINITY};

void sheet_path(Sheet *sheet, const Point *points, size_t count, Pen pen) {
    Box box = NOTHING;
    double half = sheet_pen_width(sheet, pen) / 2;
    for (const Point *at = points; at < points + count; at++)
        box = join(box, (Box){at->x - half, at->y - half, at->x + half, at->y + half});
    Item *item = sheet_add(sheet, ITEM_PATH, box, points, count * sizeof *points);
    if (item) {
        item->count = count;
        item->pen = pen;
    }
}

void sheet_rule(Sheet *sheet, Point from, Point to, Pen pen) {
    double half = sheet_pen_width(sheet, pen) / 2;
    if (from.x == to.x)
        from.x = to.x = floor(from.x - half + 0.5) + half;
    else
        from.y = to.y = floor(from.y - half + 0.5) + half;
    sheet_path(sheet, (Point[]){from, to}, 2, pen);
}

void sheet_frame(Sheet *sheet, Box box) {
    Pen pen = sheet_pen(sheet, 0.7);
    double half = sheet_pen_width(sheet, pen) / 2;
    double x0 = box.x0 - half, y0 = box.y0 - half, x1 = box.x1 + half, y1 = box.y1 + half;
    /* Starting past the first corner joins all four. */
    Point points[] = {{box.x0, y0}, {x1, y0}, {x1, y1}, {x0, y1}, {x0, y0}, {box.x0, y0}};
    sheet_path(sheet, points, sizeof points / sizeof *points, pen);
}

Rgba *sheet_image(Sheet *sheet, Box box) {
    size_t count = (size_t)(box.x1 - box.x0) * (size_t)(box.y1 - box.y0);
    Item *item = sheet_add(sheet, ITEM_IMAGE, box, NULL, count * sizeof(Rgba));
    return item ? item->data : NULL;
}

Box sheet_drawing(Sheet *sheet, const Drawing *drawing, Point corner) {
    Box box = {corner.x, corner.y, corner.x + drawing->rect.width, corner.y + drawing->rect.height};
    Item *item = sheet_add(sheet, ITEM_DRAWING, box, NULL, 0);
    if (item)
        item->drawing = drawing;
    return box;
}

Box sheet_occupied(const Sheet *sheet, Box start, Box region) {
    for (size_t i = 0; i < sheet->count; i++) {
        Box box = sheet->items[i].box;
        if (box.x0 < region.x1 && box.x1 > region.x0 && box.y0 < region.y1 && box.y1 > region.y0)
            start = join(start, box);
    }
    return start;
}

Box sheet_bounds(const Sheet *sheet) {
    Box everywhere = {-INFINITY, -INFINITY, INFINITY, INFINITY};
    return sheet->count ? sheet_occupied(sheet, NOTHING, everywhere) : (Box){0};
}
