#include "tests/ranking/literal.h"

#include "tests/support/support.h"

#include <math.h>
#include <stdlib.h>

/* The other lines are taken this many at a time, so that memory does not grow with their number. */
enum { CHUNK = 2048 };

typedef struct {
    int at; /* y * width + x */
    float tx, ty;
} Pixel;

typedef struct {
    Pixel *pixels;
    size_t count, capacity;
} PixelSet;

/* One thread's grids, each zero between uses. */
typedef struct {
    int *nearest; /* 1 + the index of the line's nearest pixel */
    int *squared; /* the squared distance to it */
    double *influence;
} Sheet;

static Sheet sheet_create(const View *view) {
    size_t size = (size_t)(view->width * view->height);
    return (Sheet){support_alloc(size, sizeof(int)), support_alloc(size, sizeof(int)),
                   support_alloc(size, sizeof(double))};
}

static void sheet_destroy(Sheet *sheet) {
    free(sheet->nearest);
    free(sheet->squared);
    free(sheet->influence);
}

static void cover(const View *view, double x, double y, Point tangent, PixelSet *set, int *seen) {
    if (x < 0 || y < 0 || x >= (double)view->width || y >= (double)view->height)
        return;
    int at = (int)y * (int)view->width + (int)x;
    if (seen[at])
        return;
    seen[at] = 1;
    if (set->count == set->capacity) {
        set->capacity = 2 * set->capacity + 64;
        Pixel *grown = realloc(set->pixels, set->capacity * sizeof(Pixel));
        assert_that(grown, "out of memory");
        set->pixels = grown;
    }
    set->pixels[set->count++] = (Pixel){at, (float)tangent.x, (float)tangent.y};
}

static void cover_segment(const View *view, Point a, Point b, PixelSet *set, int *seen) {
    double length = hypot(b.x - a.x, b.y - a.y);
    Point tangent = {(b.x - a.x) / length, (b.y - a.y) / length};
    bool steep = fabs(b.y - a.y) > fabs(b.x - a.x);
    if (steep) {
        a = (Point){a.y, a.x};
        b = (Point){b.y, b.x};
    }
    Point low = a.x < b.x ? a : b, high = a.x < b.x ? b : a;
    double columns = (double)(steep ? view->height : view->width);
    int first = (int)fmin(fmax(floor(low.x), 0), columns);
    int last = (int)fmax(fmin(floor(high.x), columns - 1), -1);
    for (int step = 0; step <= last - first; step++) {
        int column = a.x < b.x ? first + step : last - step;
        double x = fmin(fmax(column + 0.5, low.x), high.x);
        double y = x == high.x ? high.y : low.y + (x - low.x) * (high.y - low.y) / (high.x - low.x);
        cover(view, steep ? y : column, steep ? column : y, tangent, set, seen);
    }
}

static Point to_pixel(const View *view, double x, double y) {
    const Box *box = &view->box;
    return (Point){(x - box->x0) / (box->x1 - box->x0) * (double)view->width,
                   (box->y1 - view_project_y(view->projection, y)) / (box->y1 - box->y0) *
                       (double)view->height};
}

static void cover_part(const Lines *lines, const View *view, uint32_t part, PixelSet *set,
                       int *seen) {
    /* On a globe a step goes the short way, and shows in each copy of the world. */
    int copies = view->projection == PROJECTION_MERCATOR ? 2 : 0;
    uint32_t first = lines->first_point[part];
    const double *x = lines->x, *y = lines->y;
    bool moves = false;
    for (uint32_t i = first; i + 1 < lines->first_point[part + 1]; i++) {
        double next = x[i + 1] - (copies ? 360 * rint((x[i + 1] - x[i]) / 360) : 0);
        if (next == x[i] && y[i + 1] == y[i])
            continue;
        moves = true;
        for (int copy = -copies; copy <= copies; copy++)
            if (fmax(x[i], next) + 360 * copy >= view->box.x0 &&
                fmin(x[i], next) + 360 * copy <= view->box.x1)
                cover_segment(view, to_pixel(view, x[i] + 360 * copy, y[i]),
                              to_pixel(view, next + 360 * copy, y[i + 1]), set, seen);
    }
    for (int copy = -copies; !moves && copy <= copies; copy++) {
        Point at = to_pixel(view, x[first] + 360 * copy, y[first]);
        cover(view, at.x, at.y, (Point){0, 0}, set, seen);
    }
}

static void rasterise(const Lines *lines, const View *view, uint32_t line, Sheet *sheet,
                      PixelSet *set) {
    set->count = 0;
    for (uint32_t part = lines->first_part[line]; part < lines->first_part[line + 1]; part++)
        cover_part(lines, view, part, set, sheet->nearest);
    for (size_t i = 0; i < set->count; i++)
        sheet->nearest[set->pixels[i].at] = 0;
}

/* Writes the line's influence on the sheet, or rubs it out. */
static void spread(const RankingGrid *grid, const PixelSet *l, bool write, Sheet *sheet) {
    int width = (int)grid->view.width, height = (int)grid->view.height, radius = grid->radius;
    double h = 0.4 * radius;
    for (int dy = -radius; dy <= radius; dy++)
        for (int dx = -radius; dx <= radius; dx++) {
            int squared = dx * dx + dy * dy;
            double influence = exp(-squared / (2 * h * h));
            for (int i = 0; squared <= radius * radius && i < (int)l->count; i++) {
                int x = l->pixels[i].at % width + dx, y = l->pixels[i].at / width + dy;
                int at = y * width + x;
                if (x < 0 || y < 0 || x >= width || y >= height)
                    continue;
                if (!write) {
                    sheet->nearest[at] = 0;
                } else if (!sheet->nearest[at] || squared < sheet->squared[at] ||
                           (squared == sheet->squared[at] && i + 1 < sheet->nearest[at])) {
                    sheet->nearest[at] = i + 1;
                    sheet->squared[at] = squared;
                    sheet->influence[at] = influence;
                }
            }
        }
}

/* Adds sim(l, m) to `sum`, and tells whether m is a neighbour. */
static bool add_sim(const Sheet *sheet, const PixelSet *l, const PixelSet *m, double *sum) {
    double total = 0;
    bool near = false;
    for (size_t i = 0; i < m->count; i++) {
        const Pixel *p = &m->pixels[i];
        if (!sheet->nearest[p->at])
            continue;
        const Pixel *q = &l->pixels[sheet->nearest[p->at] - 1];
        total += fabs((double)q->tx * p->tx + (double)q->ty * p->ty) * sheet->influence[p->at];
        near = true;
    }
    if (near)
        *sum += total / (double)m->count;
    return near;
}

typedef struct {
    const Lines *lines;
    const RankingGrid *grid;
    const uint32_t *subjects;
    Sheet *sheets;
    PixelSet *own; /* by subject */
    PixelSet others[CHUNK];
    uint32_t first, count; /* the lines in `others` */
    double *sums;
    Literal *scores;
} Pairs;

static uint32_t subject(const Pairs *pairs, size_t index) {
    return pairs->subjects ? pairs->subjects[index] : (uint32_t)index;
}

static bool rasterise_subject(void *argument, size_t index, int slot) {
    Pairs *pairs = argument;
    rasterise(pairs->lines, &pairs->grid->view, subject(pairs, index), &pairs->sheets[slot],
              &pairs->own[index]);
    return true;
}

static bool rasterise_other(void *argument, size_t index, int slot) {
    Pairs *pairs = argument;
    rasterise(pairs->lines, &pairs->grid->view, pairs->first + (uint32_t)index,
              &pairs->sheets[slot], &pairs->others[index]);
    return true;
}

static bool compare_subject(void *argument, size_t index, int slot) {
    Pairs *pairs = argument;
    spread(pairs->grid, &pairs->own[index], true, &pairs->sheets[slot]);
    for (uint32_t m = 0; m < pairs->count; m++)
        if (pairs->first + m != subject(pairs, index))
            pairs->scores[index].neighbors += add_sim(&pairs->sheets[slot], &pairs->own[index],
                                                      &pairs->others[m], &pairs->sums[index]);
    spread(pairs->grid, &pairs->own[index], false, &pairs->sheets[slot]);
    return true;
}

Literal *literal_scores(const Lines *lines, const RankingGrid *grid, const uint32_t *subjects,
                        size_t count, Pool *pool) {
    Job job = {.pool = pool};
    Error error;
    Pairs pairs = {.lines = lines,
                   .grid = grid,
                   .subjects = subjects,
                   .sheets = support_alloc((size_t)job_slots(&job), sizeof(Sheet)),
                   .own = support_alloc(count, sizeof(PixelSet)),
                   .sums = support_alloc(count, sizeof(double)),
                   .scores = support_alloc(count, sizeof(Literal))};
    for (int slot = 0; slot < job_slots(&job); slot++)
        pairs.sheets[slot] = sheet_create(&grid->view);
    assert_ok(job_run(&job, "literal", count, rasterise_subject, &pairs, &error), error);
    for (; pairs.first < lines->count; pairs.first += CHUNK) {
        pairs.count = lines->count - pairs.first < CHUNK ? lines->count - pairs.first : CHUNK;
        assert_ok(job_run(&job, "literal", pairs.count, rasterise_other, &pairs, &error), error);
        assert_ok(job_run(&job, "literal", count, compare_subject, &pairs, &error), error);
    }
    for (size_t i = 0; i < count; i++) {
        Literal *score = &pairs.scores[i];
        score->outlierness = score->neighbors ? 1 - pairs.sums[i] / score->neighbors : 1;
        score->pixels = (uint32_t)pairs.own[i].count;
        free(pairs.own[i].pixels);
    }
    for (size_t i = 0; i < CHUNK; i++)
        free(pairs.others[i].pixels);
    for (int slot = 0; slot < job_slots(&job); slot++)
        sheet_destroy(&pairs.sheets[slot]);
    free(pairs.sheets);
    free(pairs.own);
    free(pairs.sums);
    return pairs.scores;
}

double literal_sim(const Lines *lines, const RankingGrid *grid, uint32_t l, uint32_t m) {
    Sheet sheet = sheet_create(&grid->view);
    PixelSet first = {0}, second = {0};
    rasterise(lines, &grid->view, l, &sheet, &first);
    rasterise(lines, &grid->view, m, &sheet, &second);
    spread(grid, &first, true, &sheet);
    double sum = 0;
    add_sim(&sheet, &first, &second, &sum);
    free(first.pixels);
    free(second.pixels);
    sheet_destroy(&sheet);
    return sum;
}
