/* Where several pixels of a line are equally near, the one that the line reaches first counts. */
#include "engine/outlierness/similarity.h"

#include "engine/geometry/pixels.h"

#include <stdlib.h>

enum { LINES_PER_TASK = 64, MOST_SQUARED = RANKING_MAX_RADIUS * RANKING_MAX_RADIUS };

static const char STAGE[] = "similarity";

/* A pixel of a line. */
typedef struct {
    uint32_t at; /* in a field */
    float tx, ty;
} FieldPixel;

typedef struct {
    FieldPixel *pixels;
    size_t count, capacity;
} FieldPixels;

/* For each pixel of the padded grid, 0 or the nearest pixel of one line: the complements of its
 * squared distance and of its index, so that the largest value wins. */
typedef uint64_t Nearest;

typedef struct {
    Tracer *tracer;
    Nearest *field; /* zero between tasks */
    FieldPixels traced;
} Scratch;

typedef struct {
    const Scene *scene;
    const RankingGrid *grid;
    ptrdiff_t stride;
    int half_width[2 * RANKING_MAX_RADIUS + 1]; /* of each row of the disc */
    double influence[MOST_SQUARED + 1];         /* by squared distance */
    int slots;
    Scratch *scratch; /* by slot, and one more for the line that is asked about */
    const uint32_t *lines;
    FieldPixels *traced; /* of `lines` */
    size_t count;
    double *results;
    uint32_t *neighbors;
} Comparison;

static bool begin(Comparison *self, Job *job, Error *error) {
    int radius = self->grid->radius;
    self->stride = self->grid->view.width + 2 * radius;
    for (int dy = -radius; dy <= radius; dy++)
        self->half_width[dy + radius] = (int)sqrt(radius * radius - dy * dy);
    for (int squared = 0; squared <= radius * radius; squared++)
        self->influence[squared] = influence_at(squared, radius);
    self->slots = job_slots(job);
    self->scratch = calloc((size_t)self->slots + 1, sizeof *self->scratch);
    return self->scratch || error_memory(error);
}

static void end(Comparison *self) {
    for (int slot = 0; self->scratch && slot <= self->slots; slot++) {
        tracer_destroy(self->scratch[slot].tracer);
        free(self->scratch[slot].field);
        free(self->scratch[slot].traced.pixels);
    }
    free(self->scratch);
}

static Nearest *field_of(const Comparison *self, int slot) {
    Scratch *scratch = &self->scratch[slot];
    size_t rows = (size_t)(self->grid->view.height + 2 * self->grid->radius);
    if (!scratch->field)
        scratch->field = calloc(rows * (size_t)self->stride, sizeof(Nearest));
    return scratch->field;
}

static bool trace(const Comparison *self, uint32_t line, int slot, FieldPixels *traced) {
    Scratch *scratch = &self->scratch[slot];
    if (!scratch->tracer)
        scratch->tracer = tracer_create(self->scene, &self->grid->view);
    Pixels pixels;
    if (!scratch->tracer || !tracer_trace(scratch->tracer, line, &pixels))
        return false;
    if (pixels.count > traced->capacity) {
        free(traced->pixels);
        *traced = (FieldPixels){malloc(pixels.count * sizeof(FieldPixel)), 0, pixels.count};
        if (!traced->pixels)
            return false;
    }
    int radius = self->grid->radius;
    for (size_t i = 0; i < pixels.count; i++)
        traced->pixels[i] =
            (FieldPixel){(uint32_t)((pixels.y[i] + radius) * self->stride + pixels.x[i] + radius),
                         pixels.tx[i], pixels.ty[i]};
    traced->count = pixels.count;
    return true;
}

static void stamp(const Comparison *self, const FieldPixels *traced, Nearest *field) {
    const int radius = self->grid->radius;
    for (size_t i = 0; i < traced->count; i++)
        for (int dy = -radius; dy <= radius; dy++) {
            Nearest *row = field + traced->pixels[i].at + dy * self->stride;
            for (int half = self->half_width[dy + radius], dx = -half; dx <= half; dx++) {
                Nearest offer = ~((Nearest)(dx * dx + dy * dy) << 32 | i);
                row[dx] = offer > row[dx] ? offer : row[dx];
            }
        }
}

static void erase(const Comparison *self, const FieldPixels *traced, Nearest *field) {
    const int radius = self->grid->radius;
    for (size_t i = 0; i < traced->count; i++)
        for (int dy = -radius; dy <= radius; dy++) {
            Nearest *row = field + traced->pixels[i].at + dy * self->stride;
            for (int dx = -radius; dx <= radius; dx++)
                row[dx] = 0;
        }
}

/* Eq. 4: sim(l, m), where `field` is stamped with l. Negative when they are not neighbours. */
static double sim(const Comparison *self, const Nearest *field, const FieldPixels *l,
                  const FieldPixels *m) {
    double sum = 0;
    bool near = false;
    for (const FieldPixel *p = m->pixels; p < m->pixels + m->count; p++) {
        if (!field[p->at])
            continue;
        Nearest nearest = ~field[p->at];
        const FieldPixel *q = &l->pixels[(uint32_t)nearest];
        sum += fabs((double)q->tx * p->tx + (double)q->ty * p->ty) * self->influence[nearest >> 32];
        near = true;
    }
    return near ? fmin(sum / (double)m->count, 1) : -1;
}

static bool trace_line(void *argument, size_t index, int slot) {
    const Comparison *self = argument;
    return trace(self, self->lines[index], slot, &self->traced[index]);
}

static bool sum_line(void *argument, size_t index, int slot) {
    static const double UNIT =
        0x1p40; /* whole units add up the same in any order, so equal lines tie */
    const Comparison *self = argument;
    Nearest *field = field_of(self, slot);
    if (!field)
        return false;
    uint64_t units = 0;
    stamp(self, &self->traced[index], field);
    for (size_t other = 0; other < self->count; other++) {
        double one =
            other == index ? -1 : sim(self, field, &self->traced[index], &self->traced[other]);
        if (one >= 0) {
            units += (uint64_t)(one * UNIT);
            self->neighbors[self->lines[index]]++;
        }
    }
    erase(self, &self->traced[index], field);
    self->results[self->lines[index]] = (double)units / UNIT;
    return true;
}

bool similarity_sum_pairs(const Scene *scene, const RankingGrid *grid, const uint32_t *lines,
                          size_t count, double *sums, uint32_t *neighbors, Job *job, Error *error) {
    Comparison self = {.scene = scene,
                       .grid = grid,
                       .lines = lines,
                       .traced = calloc(count + 1, sizeof(FieldPixels)),
                       .count = count,
                       .results = sums,
                       .neighbors = neighbors};
    if (!self.traced)
        return error_memory(error);
    bool ok = begin(&self, job, error) && job_run(job, STAGE, count, trace_line, &self, error) &&
              job_run(job, STAGE, count, sum_line, &self, error);
    for (size_t i = 0; i < count; i++)
        free(self.traced[i].pixels);
    free(self.traced);
    end(&self);
    return ok;
}

static bool compare_lines(void *argument, size_t index, int slot) {
    const Comparison *self = argument;
    const Scratch *asked = &self->scratch[self->slots];
    FieldPixels *traced = &self->scratch[slot].traced;
    Nearest *field = field_of(self, slot);
    for (size_t m = index * LINES_PER_TASK; m < (index + 1) * LINES_PER_TASK && m < self->count;
         m++) {
        if (!field || !trace(self, (uint32_t)m, slot, traced))
            return false;
        double forth = traced->count ? sim(self, asked->field, &asked->traced, traced) : -1;
        self->results[m] = 0;
        if (forth < 0)
            continue;
        /* Only pixels of m inside the asked line's band can be nearest to a pixel of that line. */
        size_t kept = 0;
        for (size_t i = 0; i < traced->count; i++)
            if (asked->field[traced->pixels[i].at])
                traced->pixels[kept++] = traced->pixels[i];
        traced->count = kept;
        stamp(self, traced, field);
        self->results[m] = (forth + sim(self, field, traced, &asked->traced)) / 2;
        erase(self, traced, field);
    }
    return true;
}

bool similarity_to_line(const Scene *scene, const RankingGrid *grid, uint32_t line,
                        double *similarity, Job *job, Error *error) {
    Comparison self = {
        .scene = scene, .grid = grid, .count = scene_line_count(scene), .results = similarity};
    if (!ranking_check_grid(grid, error) || !begin(&self, job, error))
        return false;
    Scratch *asked = &self.scratch[self.slots];
    bool ok = field_of(&self, self.slots) && trace(&self, line, 0, &asked->traced);
    if (ok)
        stamp(&self, &asked->traced, asked->field);
    size_t tasks = (self.count + LINES_PER_TASK - 1) / LINES_PER_TASK;
    ok = ok ? job_run(job, STAGE, tasks, compare_lines, &self, error) : error_memory(error);
    end(&self);
    return ok;
}

size_t similarity_bytes(const RankingGrid *grid, int slots) {
    const View *view = &grid->view;
    size_t field = (size_t)(view->width + 2 * grid->radius) * (view->height + 2 * grid->radius);
    return (size_t)(slots + 1) * (field * sizeof(Nearest) + tracer_bytes(view));
}
