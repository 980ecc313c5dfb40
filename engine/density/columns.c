#include "engine/density/columns.h"

#include "engine/base/minmax.h"

#include <math.h>
#include <stdlib.h>

/* Exact for any double, and far quicker than the library's without SSE4.1. */
static double round_down(double value) {
    if (!(fabs(value) < 0x1p52))
        return value;
    double whole = (double)(int64_t)value;
    return whole - (whole > value);
}

static void add_stretch(Columns *columns, int column, double top, double bottom) {
    if (columns->count == columns->capacity) {
        size_t capacity = 2 * columns->capacity + COLUMN_ROOM;
        Stretch *grown = realloc(columns->stretches, 2 * capacity * sizeof *grown);
        columns->failed |= !grown;
        if (!grown)
            return;
        columns->stretches = grown;
        columns->capacity = capacity;
    }
    columns->stretches[columns->count++] = (Stretch){top, bottom, columns->latest[column]};
    columns->latest[column] = columns->count;
    columns->first = min(columns->first, column);
    columns->last = max(columns->last, column);
}

void columns_set_aside(Columns *columns, int column) {
    add_stretch(columns, column, columns->top[column], columns->bottom[column]);
    columns->top[column] = NO_ROW;
    columns->bottom[column] = -NO_ROW;
}

/* The first row whose pixel lies past `edge`, on a steep segment with a.x < b.x. Going up the
 * picture, it is the row after that one. */
static double row_past(Point a, Point b, double edge) {
    double y = a.y + (b.y - a.y) / (b.x - a.x) * (edge - a.x) - 0.5;
    return b.y > a.y ? -round_down(-y) : round_down(y) + 1;
}

static void add_long_segment(Columns *columns, Point a, Point b) {
    double top = round_down(min(a.y, b.y)), bottom = round_down(max(a.y, b.y)) + 1;
    bool steep = fabs(b.y - a.y) > b.x - a.x, down = b.y > a.y;
    double slope = b.x > a.x ? (b.y - a.y) / (b.x - a.x) : 0;
    for (int x = a.x > 0 ? (int)a.x : 0; x < columns->window->width && x <= b.x; x++) {
        if (!steep) {
            double row = clamp(round_down(a.y + slope * (x + 0.5 - a.x)), top, bottom - 1);
            add_stretch(columns, x, row, row + 1);
            continue;
        }
        double enter = x <= a.x ? (down ? top : bottom) : clamp(row_past(a, b, x), top, bottom);
        double leave =
            x + 1 > b.x ? (down ? bottom : top) : clamp(row_past(a, b, x + 1), top, bottom);
        if (enter != leave)
            add_stretch(columns, x, down ? enter : leave, down ? leave : enter);
    }
}

/* Whether a run comes here depends on the window, so its short segments must still be the kernels'.
 * `a` and `b` are in pixels, with a.x <= b.x. */
static void add_segment(Columns *columns, Point a, Point b) {
    if (b.x < 0 || a.x >= columns->window->width)
        return;
    if (max(b.x - a.x, fabs(b.y - a.y)) > PIECE_PIXELS || fabs(a.y) > NO_ROW / 2.0) {
        add_long_segment(columns, a, b);
        return;
    }
    ColumnSegments *pending = &columns->pending;
    double row = round_down(a.y);
    int i = pending->count++;
    pending->ax[i] = (int32_t)(a.x * UNIT);
    pending->bx[i] = (int32_t)(b.x * UNIT);
    pending->ay[i] = (int32_t)((a.y - row) * UNIT);
    pending->by[i] = (int32_t)((b.y - row) * UNIT);
    pending->row[i] = (int32_t)row;
    pending->line[i] = columns->line;
}

void columns_add_run(Columns *columns, uint64_t entry, const WindowRun *run) {
    Point points[RUN_POINTS];

    Trim trim = runs_trim(columns->window->scene, entry_run(entry));
    for (int i = trim.first; i <= trim.last; i++)
        points[i] = (Point){window_pixel(&run->across, run->points[i].x),
                            window_pixel(&run->down, run->points[i].y)};
    for (int i = trim.first; i < trim_end(trim); i++) {
        Point a = points[i], b = points[min(i + 1, trim.last)];
        if (i == trim.first || a.x != b.x || a.y != b.y)
            add_segment(columns, b.x < a.x ? b : a, b.x < a.x ? a : b);
    }
}

static int compare_tops(const void *first, const void *second) {
    const Stretch *a = first, *b = second;
    return (a->top > b->top) - (a->top < b->top);
}

static void sort_stretches(Stretch *stretches, size_t count) {
    enum { FEW = 24 };
    if (count > FEW)
        qsort(stretches, count, sizeof *stretches, compare_tops);
    for (size_t i = 1; count <= FEW && i < count; i++) {
        Stretch moved = stretches[i];
        size_t at = i;
        for (; at > 0 && stretches[at - 1].top > moved.top; at--)
            stretches[at] = stretches[at - 1];
        stretches[at] = moved;
    }
}

/* Lists a column's stretches from the top down, with none overlapping, and returns how many. */
static size_t unite(const Columns *columns, int column, Stretch *united) {
    size_t count = 0, last = 0;
    for (size_t at = columns->latest[column]; at; at = columns->stretches[at - 1].next)
        united[count++] = columns->stretches[at - 1];
    sort_stretches(united, count);
    for (size_t i = 1; i < count; i++)
        if (united[i].top <= united[last].bottom)
            united[last].bottom = max(united[last].bottom, united[i].bottom);
        else
            united[++last] = united[i];
    return last + 1;
}

static void share_column(Columns *columns, int column) {
    Stretch *united = columns->stretches + columns->capacity;
    size_t count = unite(columns, column, united);
    int width = columns->window->width, height = columns->window->height;
    double pixels = 0;
    for (size_t i = 0; i < count; i++)
        pixels += united[i].bottom - united[i].top;
    pixels = max(pixels, 1);
    for (size_t i = 0; i < count; i++) {
        int top = (int)clamp(united[i].top, 0, height);
        int bottom = (int)clamp(united[i].bottom, 0, height);
        if (pixels <= SHARE_MOST_PIXELS) {
            int64_t share = lrintf((float)WHOLE_SHARE / (float)pixels);
            columns->changes[top * width + column] += share;
            columns->changes[bottom * width + column] -= share;
            continue;
        }
        for (int y = top; y < bottom; y++)
            columns->plane[y * columns->stride + column] += share_of(pixels);
    }
}

void columns_share_scattered(Columns *columns) {
    for (int column = columns->first; column <= columns->last; column++) {
        if (!columns->latest[column])
            continue;
        if (columns->top[column] != NO_ROW)
            columns_set_aside(columns, column);
        share_column(columns, column);
        columns->latest[column] = 0;
    }
    columns->count = 0;
}
