/* Where several pixels of a line are equally near, the one that the line reaches first counts. */
#include "engine/outlierness/similarity.h"

#include "engine/base/minmax.h"
#include "engine/outlierness/vicinity.h"

#include <stdlib.h>

enum { MOST_SQUARED = RANKING_MAX_RADIUS * RANKING_MAX_RADIUS };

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

static Tracer *tracer_of(const Comparison *self, int slot) {
    Scratch *scratch = &self->scratch[slot];
    if (!scratch->tracer)
        scratch->tracer = tracer_create(self->scene, &self->grid->view);
    return scratch->tracer;
}

static bool place_in_field(const Comparison *self, Pixels pixels, FieldPixels *traced) {
    if (pixels.count > traced->capacity) {
        FieldPixel *room = malloc(pixels.count * sizeof *room);
        if (!room)
            return false;
        free(traced->pixels);
        *traced = (FieldPixels){room, 0, pixels.count};
    }
    int radius = self->grid->radius;
    for (size_t i = 0; i < pixels.count; i++)
        traced->pixels[i] =
            (FieldPixel){(uint32_t)((pixels.y[i] + radius) * self->stride + pixels.x[i] + radius),
                         pixels.tx[i], pixels.ty[i]};
    traced->count = pixels.count;
    return true;
}

static bool trace(const Comparison *self, uint32_t line, int slot, FieldPixels *traced) {
    Tracer *tracer = tracer_of(self, slot);
    Pixels pixels;
    return tracer && tracer_trace(tracer, line, &pixels) && place_in_field(self, pixels, traced);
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
    /* Whole units add up the same in any order, so equal lines tie. */
    static const double UNITS = 0x1p40;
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
            units += (uint64_t)(one * UNITS);
            self->neighbors[self->lines[index]]++;
        }
    }
    erase(self, &self->traced[index], field);
    self->results[self->lines[index]] = (double)units / UNITS;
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

struct Probe {
    Comparison comparison;
    const Scratch *asked;
    Vicinity *vicinity;
};

static bool stamp_asked(Probe *probe, uint32_t line, Job *job, Error *error) {
    const Comparison *self = &probe->comparison;
    Scratch *asked = &self->scratch[self->slots];
    Tracer *tracer = tracer_of(self, 0);
    Pixels pixels;
    if (!tracer || !field_of(self, self->slots) || !tracer_trace(tracer, line, &pixels) ||
        !place_in_field(self, pixels, &asked->traced))
        return error_memory(error);
    stamp(self, &asked->traced, asked->field);
    probe->asked = asked;
    probe->vicinity = vicinity_create(self->scene, self->grid, &pixels, job, error);
    return probe->vicinity;
}

Probe *similarity_open(const Scene *scene, const RankingGrid *grid, uint32_t line, Job *job,
                       Error *error) {
    Probe *probe = calloc(1, sizeof *probe);
    if (!probe) {
        error_memory(error);
        return NULL;
    }
    probe->comparison.scene = scene;
    probe->comparison.grid = grid;
    if (begin(&probe->comparison, job, error) && stamp_asked(probe, line, job, error))
        return probe;
    similarity_close(probe);
    return NULL;
}

void similarity_close(Probe *probe) {
    if (!probe)
        return;
    end(&probe->comparison);
    vicinity_destroy(probe->vicinity);
    free(probe);
}

bool similarity_exact(const Probe *probe, uint32_t other, int slot, double *similarity) {
    const Comparison *self = &probe->comparison;
    const Scratch *asked = probe->asked;
    FieldPixels *traced = &self->scratch[slot].traced;
    Nearest *field = field_of(self, slot);
    if (!field || !trace(self, other, slot, traced))
        return false;
    double forth = traced->count ? sim(self, asked->field, &asked->traced, traced) : -1;
    *similarity = 0;
    if (forth < 0)
        return true;
    /* Only pixels inside the asked line's band can be nearest to a pixel of that line. */
    size_t kept = 0;
    for (size_t i = 0; i < traced->count; i++)
        if (asked->field[traced->pixels[i].at])
            traced->pixels[kept++] = traced->pixels[i];
    traced->count = kept;
    stamp(self, traced, field);
    *similarity = (forth + sim(self, field, traced, &asked->traced)) / 2;
    erase(self, traced, field);
    return true;
}

/* Towards the other line, the sum is exact and only the count of its pixels is a bound. The other
 * way, each pixel of the asked line that it can reach counts in full. */
bool similarity_bound(const Probe *probe, uint32_t other, int slot, double *bound) {
    static const double SLACK = 1 + 1e-5; /* tangents are floats, so a cosine can pass 1 */
    const Comparison *self = &probe->comparison;
    FieldPixels *near = &self->scratch[slot].traced;
    Tracer *tracer = tracer_of(self, slot);
    Pixels pixels;
    size_t least;
    if (!tracer || !vicinity_trace(probe->vicinity, tracer, other, &pixels, &least) ||
        !place_in_field(self, pixels, near))
        return false;
    double mean = near->count ? sim(self, probe->asked->field, &probe->asked->traced, near) : -1;
    if (mean == 0) /* at right angles, but the other way may have other nearest pixels */
        return similarity_exact(probe, other, slot, bound);
    double forth = mean * (double)near->count / (double)max(least, 1);
    *bound = mean < 0 ? 0 : fmin((forth + vicinity_reach(probe->vicinity, &pixels)) / 2 * SLACK, 1);
    return true;
}

size_t similarity_bytes(const RankingGrid *grid, int slots) {
    const View *view = &grid->view;
    size_t field = (size_t)(view->width + 2 * grid->radius) * (view->height + 2 * grid->radius);
    return (size_t)(slots + 1) * (field * sizeof(Nearest) + tracer_bytes(view));
}
