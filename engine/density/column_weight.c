#include "engine/density/column_weight.h"

#include "engine/base/minmax.h"
#include "engine/density/sums.h"

#include <math.h>
#include <stdlib.h>

/* The rows from `top` up to `bottom` of a column. Doubles, as they may lie very far outside. */
typedef struct {
    double top, bottom;
    int column;
} Stretch;

/* One line's pixels in the window's columns. Most lines have one stretch in each. */
typedef struct {
    const Window *window;
    Stretch *stretches;
    size_t count, capacity;
    size_t latest[MAX_SIDE]; /* by column; stale unless that stretch is of this column */
    bool scattered;          /* some column has several */
    bool failed;
} Columns;

/* Exact for any double, and far quicker than the library's without SSE4.1. */
static double round_down(double value) {
    if (!(fabs(value) < 0x1p52))
        return value;
    double whole = (double)(int64_t)value;
    return whole - (whole > value);
}

static void add_stretch(Columns *columns, int column, double top, double bottom) {
    size_t latest = columns->latest[column];
    if (latest < columns->count && columns->stretches[latest].column == column) {
        Stretch *stretch = &columns->stretches[latest];
        if (top <= stretch->bottom && bottom >= stretch->top) {
            stretch->top = min(top, stretch->top);
            stretch->bottom = max(bottom, stretch->bottom);
            return;
        }
        columns->scattered = true;
    }
    if (columns->count == columns->capacity) {
        size_t capacity = 2 * columns->capacity + MAX_SIDE;
        Stretch *grown = realloc(columns->stretches, capacity * sizeof *grown);
        columns->failed |= !grown;
        if (!grown)
            return;
        columns->stretches = grown;
        columns->capacity = capacity;
    }
    columns->latest[column] = columns->count;
    columns->stretches[columns->count++] = (Stretch){top, bottom, column};
}

/* The first row whose pixel lies past `edge`, on a steep segment with a.x < b.x. Going up the
 * picture, it is the row after that one. */
static double row_past(Point a, Point b, double edge) {
    double y = a.y + (b.y - a.y) / (b.x - a.x) * (edge - a.x) - 0.5;
    return b.y > a.y ? -round_down(-y) : round_down(y) + 1;
}

static void add_segment(Columns *columns, Point a, Point b) {
    if (a.x > b.x) {
        Point swap = a;
        a = b;
        b = swap;
    }
    int width = columns->window->width;
    if (b.x < 0 || a.x >= width)
        return;
    double top = round_down(min(a.y, b.y)), bottom = round_down(max(a.y, b.y)) + 1;
    bool steep = fabs(b.y - a.y) > b.x - a.x, down = b.y > a.y;
    double slope = b.x > a.x ? (b.y - a.y) / (b.x - a.x) : 0;
    for (int x = a.x > 0 ? (int)a.x : 0; x < width && x <= b.x; x++) {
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

static void add_line(Columns *columns, uint32_t line, int copy) {
    const Window *window = columns->window;
    const Scene *scene = window->scene;
    Affine across = window_copy_axis(window, copy);
    /* A little wider than the window, whatever the rounding. */
    double slack = UNIT / across.scale + fabs(across.origin) * 0x1p-50;
    double west = window->box.x0 - 360.0 * copy - slack,
           east = window->box.x1 - 360.0 * copy + slack;
    for (uint32_t r = scene->first_run[line]; r < scene->first_run[line + 1]; r++) {
        RunPoints points;
        runs_load_points(scene, r, &points);
        const double *x = points.x, *y = points.y;
        Point a = {0, 0};
        bool have_start = false;
        Trim trim = runs_trim(scene, r);
        for (int i = trim.first; i < trim_end(trim); i++) {
            int next = min(i + 1, trim.last);
            if (i > trim.first && x[i] == x[next] && y[i] == y[next])
                continue;
            bool near = (x[i] >= west || x[next] >= west) && (x[i] <= east || x[next] <= east);
            if (near) {
                if (!have_start)
                    a = (Point){window_pixel(&across, x[i]), window_pixel(&window->y, y[i])};
                Point b = {window_pixel(&across, x[next]), window_pixel(&window->y, y[next])};
                add_segment(columns, a, b);
                a = b;
            }
            have_start = near;
        }
    }
}

static int compare_stretches(const void *first, const void *second) {
    const Stretch *a = first, *b = second;
    return a->column != b->column ? a->column - b->column : (a->top > b->top) - (a->top < b->top);
}

/* Puts each column's stretches side by side, with none overlapping. */
static void merge(Columns *columns) {
    size_t count = columns->count;
    qsort(columns->stretches, count, sizeof(Stretch), compare_stretches);
    columns->count = 0;
    for (size_t i = 0; i < count; i++) {
        Stretch stretch = columns->stretches[i];
        add_stretch(columns, stretch.column, stretch.top, stretch.bottom);
    }
}

static void spread(const Columns *columns, float *plane, int stride) {
    const Stretch *stretch = columns->stretches;
    int height = columns->window->height;
    for (size_t i = 0, end = 0; i < columns->count;) {
        double pixels = 0;
        for (; end < columns->count && stretch[end].column == stretch[i].column; end++)
            pixels += stretch[end].bottom - stretch[end].top;
        for (float share = share_of(max(pixels, 1)); i < end; i++) {
            int bottom = (int)clamp(stretch[i].bottom, 0, height);
            for (int y = (int)clamp(stretch[i].top, 0, height); y < bottom; y++)
                plane[y * stride + stretch[i].column] += share;
        }
    }
}

bool column_weight_add(const Window *window, const uint64_t *entries, size_t count, float *plane,
                       int stride) {
    Columns columns = {.window = window};
    for (size_t i = 0; i < count && !columns.failed; i++) {
        uint32_t line = entry_tag(entries[i]) & SCENE_MAX_LINES;
        if (i > 0 && entry_tag(entries[i]) == entry_tag(entries[i - 1]))
            continue;
        columns.count = 0;
        columns.scattered = false;
        for (int copy = window->first_copy; copy <= window->last_copy; copy++)
            add_line(&columns, line, copy);
        if (columns.scattered)
            merge(&columns);
        spread(&columns, plane, stride);
    }
    free(columns.stretches);
    return !columns.failed;
}
