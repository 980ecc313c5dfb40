#include "engine/outlierness/vicinity.h"

#include "engine/base/minmax.h"
#include "engine/geometry/tube.h"

#include <stdlib.h>

enum {
    CELL_BITS = 2, /* a cell is 4 pixels a side */
    STRETCHES = 64,
    FAR = UINT8_MAX,
    LEAVES_PER_TASK = 256,
};

struct Vicinity {
    int width, height; /* in pixels */
    int columns, rows;
    double share;       /* of the line's pixels that one stretch holds, at most */
    uint8_t *distance;  /* by cell: the moves of a chess king to one that has a stretch, or FAR */
    uint8_t *near_runs; /* by run of the scene: 0 where it cannot come within the radius */
    /* By cell. The line is cut into equal stretches, and those within the radius have a bit. */
    uint64_t stretches[];
};

static int cells_along(int64_t pixels) {
    return (int)((pixels - 1) >> CELL_BITS) + 1;
}

/* The cell of a pixel on an axis with this many, or the nearest one. */
static int cell_at(int pixel, int cells) {
    return clamp(pixel >> CELL_BITS, 0, cells - 1);
}

static void mark_stretches(Vicinity *self, const Pixels *line, int radius) {
    size_t length = line->count / STRETCHES + 1;
    self->share = (double)length / (double)max(line->count, 1);
    for (size_t i = 0; i < line->count; i++) {
        int x = line->x[i], y = line->y[i];
        int left = cell_at(x - radius, self->columns), right = cell_at(x + radius, self->columns);
        int top = cell_at(y - radius, self->rows), bottom = cell_at(y + radius, self->rows);
        for (int row = top; row <= bottom; row++)
            for (int column = left; column <= right; column++)
                self->stretches[row * self->columns + column] |= UINT64_C(1) << i / length;
    }
}

/* Carries distances on from the four neighbours that come before a cell, in reading order for a
 * `way` of 1 and in the reverse for -1. One sweep each way finds them all. */
static void sweep(Vicinity *self, int way) {
    static const int STEPS[4][2] = {{1, 0}, {1, 1}, {0, 1}, {-1, 1}};
    int count = self->columns * self->rows;
    for (int cell = way > 0 ? 0 : count - 1; cell >= 0 && cell < count; cell += way)
        for (int i = 0; i < 4; i++) {
            int x = cell % self->columns - way * STEPS[i][0];
            int y = cell / self->columns - way * STEPS[i][1];
            if (x >= 0 && x < self->columns && y >= 0 && y < self->rows)
                self->distance[cell] =
                    (uint8_t)min(self->distance[cell], self->distance[y * self->columns + x] + 1);
        }
}

/* Pixels from (x0, y0) to (x1, y1), which may lie outside the grid. */
typedef struct {
    int x0, y0, x1, y1;
} WideBox;

static inline bool may_be_near(const Vicinity *self, WideBox box) {
    int x = (box.x0 + box.x1) >> 1, y = (box.y0 + box.y1) >> 1;
    int cells = (max(box.x1 - x, box.y1 - y) + (1 << CELL_BITS) - 1) >> CELL_BITS;
    return self->distance[cell_at(y, self->rows) * self->columns + cell_at(x, self->columns)] <=
           cells;
}

/* From the index's terms to pixels, which it misses by less than `slack`. */
typedef struct {
    double scale, shift, slack;
} TubeAxis;

/* Slack for packed runs, which round by a part of a unit, and for doubles at a deep zoom. */
static TubeAxis tube_axis(Affine axis, double origin) {
    double scale = axis.scale / UNIT;
    return (TubeAxis){scale, (origin - axis.origin) * scale,
                      0.5 + (fabs(origin) + fabs(axis.origin) + 360) * 1e-14 * fabs(scale)};
}

/* The first and last pixel from `low` to `high`, held within one of the grid. An end that is not a
 * number, because doubles overflowed, is taken to lie beyond it. */
static inline void find_range(const TubeAxis *axis, double low, double high, int size, int *first,
                              int *last) {
    double from = low * axis->scale + axis->shift - axis->slack;
    double to = high * axis->scale + axis->shift + axis->slack;
    *first = (int)(min(max(from, -1), size) + 1) - 1;
    *last = (int)(max(min(to, size), -1) + 1) - 1;
}

static bool tube_may_be_near(const Vicinity *self, const Window *window, int copy,
                             const Tube *tube) {
    TubeAxis across = tube_axis(window_copy_axis(window, copy), window->scene->origin.x);
    TubeAxis down = tube_axis(window->y, window->scene->origin.y);
    Box boxes[RUN_POINTS];
    tube_boxes(tube, boxes);
    for (int i = 0; i < RUN_SEGMENTS; i++) {
        WideBox box;
        find_range(&across, min(boxes[i].x0, boxes[i + 1].x0), max(boxes[i].x1, boxes[i + 1].x1),
                   self->width, &box.x0, &box.x1);
        find_range(&down, max(boxes[i].y1, boxes[i + 1].y1), min(boxes[i].y0, boxes[i + 1].y0),
                   self->height, &box.y0, &box.y1);
        if (box.x1 >= 0 && box.y1 >= 0 && box.x0 < self->width && box.y0 < self->height &&
            may_be_near(self, box))
            return true;
    }
    return false;
}

typedef struct {
    Vicinity *vicinity;
    Window window;
} Marking;

static bool mark_leaves(void *argument, size_t task, int slot) {
    (void)slot;
    const Marking *marking = argument;
    const Window *window = &marking->window;
    const Scene *scene = window->scene;
    size_t end = min((task + 1) * LEAVES_PER_TASK, scene->index.leaf_count);
    for (size_t leaf = task * LEAVES_PER_TASK; leaf < end; leaf++) {
        bool is_near = !scene->tubes;
        for (int copy = window->first_copy; !is_near && copy <= window->last_copy; copy++)
            is_near = tube_may_be_near(marking->vicinity, window, copy, &scene->tubes[leaf]);
        for (int i = 0; is_near && i < index_leaf_size(&scene->index, (uint32_t)leaf); i++)
            marking->vicinity->near_runs[scene->index.leaves[leaf].ids[i]] = 1;
    }
    return true;
}

size_t vicinity_bytes(const RankingGrid *grid, size_t run_count) {
    size_t cells = (size_t)cells_along(grid->view.width) * (size_t)cells_along(grid->view.height);
    return sizeof(Vicinity) + cells * (sizeof(uint64_t) + sizeof(uint8_t)) + run_count;
}

Vicinity *vicinity_create(const Scene *scene, const RankingGrid *grid, const Pixels *line, Job *job,
                          Error *error) {
    Vicinity *self = calloc(1, vicinity_bytes(grid, scene->run_count));
    if (!self) {
        error_memory(error);
        return NULL;
    }
    self->width = (int)grid->view.width;
    self->height = (int)grid->view.height;
    self->columns = cells_along(self->width);
    self->rows = cells_along(self->height);
    int count = self->columns * self->rows;
    self->distance = (uint8_t *)(self->stretches + count);
    self->near_runs = self->distance + count;
    mark_stretches(self, line, grid->radius);
    for (int cell = 0; cell < count; cell++)
        self->distance[cell] = self->stretches[cell] ? 0 : FAR;
    sweep(self, 1);
    sweep(self, -1);
    Marking marking = {self,
                       window_of(scene, &grid->view, (Rect){0, 0, self->width, self->height}, 0)};
    size_t tasks = ((size_t)scene->index.leaf_count + LEAVES_PER_TASK - 1) / LEAVES_PER_TASK;
    if (job_run(job, "similarity", tasks, mark_leaves, &marking, error))
        return self;
    vicinity_destroy(self);
    return NULL;
}

void vicinity_destroy(Vicinity *self) {
    free(self);
}

/* The pixels between a segment's ends, which hold all of its own. */
static inline WideBox box_of(const Segments *segments, int i) {
    int ax = segments->ax[i] >> UNIT_BITS, ay = segments->ay[i] >> UNIT_BITS;
    int bx = segments->bx[i] >> UNIT_BITS, by = segments->by[i] >> UNIT_BITS;
    return (WideBox){min(ax, bx), min(ay, by), max(ax, bx), max(ay, by)};
}

/* Counts different places on one axis, out of ranges that may overlap. Each count takes only what
 * lies beyond all the earlier ranges, one upwards and one downwards, so neither is too high. */
typedef struct {
    int highest, lowest;
    int rising, falling;
} AxisCount;

static inline void count_range(AxisCount *count, int first, int end) {
    count->rising += max(end - max(first, count->highest), 0);
    count->falling += max(min(end, count->lowest) - first, 0);
    count->highest = max(end, count->highest);
    count->lowest = min(first, count->lowest);
}

typedef struct {
    const Vicinity *vicinity;
    AxisCount columns, rows;
} Sifting;

/* A segment inside the grid has a pixel in each of its columns, or if it is steep, of its rows. */
static void count_pixels(Sifting *sifting, const Segments *segments) {
    Sifting now = *sifting; /* a copy, for registers */
    for (int i = 0; i < segments->count; i++) {
        WideBox box = box_of(segments, i);
        if ((box.x0 | box.y0) < 0 || box.x1 >= now.vicinity->width ||
            box.y1 >= now.vicinity->height)
            continue;
        if (abs(segments->bx[i] - segments->ax[i]) < abs(segments->by[i] - segments->ay[i]))
            count_range(&now.rows, box.y0, box.y1);
        else
            count_range(&now.columns, box.x0, box.x1);
    }
    *sifting = now;
}

static int sift(void *context, const Segments *segments, int *near) {
    Sifting *sifting = context;
    const Vicinity *self = sifting->vicinity;
    int count = 0;
    for (int i = 0; i < segments->count; i++) {
        near[count] = i;
        count += may_be_near(self, box_of(segments, i));
    }
    if (count && count < segments->count)
        count_pixels(sifting, segments);
    return count;
}

bool vicinity_trace(const Vicinity *self, Tracer *tracer, uint32_t line, Pixels *pixels,
                    size_t *least) {
    Sifting sifting = {self, {.lowest = self->width}, {.lowest = self->height}};
    bool ok = tracer_trace_some(tracer, line, &(Sieve){self->near_runs, sift, &sifting}, pixels);
    int columns = max(sifting.columns.rising, sifting.columns.falling);
    int rows = max(sifting.rows.rising, sifting.rows.falling);
    *least = max(pixels->count, (size_t)max(columns, rows));
    return ok;
}

double vicinity_reach(const Vicinity *self, const Pixels *pixels) {
    uint64_t reached = 0;
    for (size_t i = 0; i < pixels->count; i++)
        reached |= self->stretches[(pixels->y[i] >> CELL_BITS) * self->columns +
                                   (pixels->x[i] >> CELL_BITS)];
    return fmin(__builtin_popcountll(reached) * self->share, 1);
}
