/* Where several pixels of a line are equally near, the one that the line reaches first counts. */
#include "engine/outlierness/similarity.h"

#include "engine/outlierness/influence.h"
#include "engine/pixels.h"

#include <stdlib.h>

enum { LINES_PER_TASK = 64, MOST_SQUARED = RANKING_MAX_RADIUS * RANKING_MAX_RADIUS };

static const char STAGE[] = "similarity";

/* A pixel of a line. */
typedef struct {
    uint32_t at; /* in a field */
    float tx, ty;
} Mark;

typedef struct {
    Mark *marks;
    size_t count, capacity;
} Trail;

/* For each pixel of the padded grid, 0 or the nearest mark of one trail: the complements of its
 * squared distance and of its index, so that the largest value wins. */
typedef uint64_t Nearest;

typedef struct {
    Tracer *tracer;
    Nearest *field; /* zero between tasks */
    Trail trail;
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
    Trail *trails; /* of `lines` */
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
        free(self->scratch[slot].trail.marks);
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

static bool trace(const Comparison *self, uint32_t line, int slot, Trail *trail) {
    Scratch *scratch = &self->scratch[slot];
    if (!scratch->tracer)
        scratch->tracer = tracer_create(self->scene, &self->grid->view);
    Pixels pixels;
    if (!scratch->tracer || !tracer_trace(scratch->tracer, line, &pixels))
        return false;
    if (pixels.count > trail->capacity) {
        free(trail->marks);
        *trail = (Trail){malloc(pixels.count * sizeof(Mark)), 0, pixels.count};
        if (!trail->marks)
            return false;
    }
    int radius = self->grid->radius;
    for (size_t i = 0; i < pixels.count; i++)
        trail->marks[i] =
            (Mark){(uint32_t)((pixels.y[i] + radius) * self->stride + pixels.x[i] + radius),
                   pixels.tx[i], pixels.ty[i]};
    trail->count = pixels.count;
    return true;
}

static void stamp(const Comparison *self, const Trail *trail, Nearest *field) {
    const int radius = self->grid->radius;
    for (size_t i = 0; i < trail->count; i++)
        for (int dy = -radius; dy <= radius; dy++) {
            Nearest *row = field + trail->marks[i].at + dy * self->stride;
            for (int half = self->half_width[dy + radius], dx = -half; dx <= half; dx++) {
                Nearest offer = ~((Nearest)(dx * dx + dy * dy) << 32 | i);
                row[dx] = offer > row[dx] ? offer : row[dx];
            }
        }
}

static void erase(const Comparison *self, const Trail *trail, Nearest *field) {
    const int radius = self->grid->radius;
    for (size_t i = 0; i < trail->count; i++)
        for (int dy = -radius; dy <= radius; dy++) {
            Nearest *row = field + trail->marks[i].at + dy * self->stride;
            for (int dx = -radius; dx <= radius; dx++)
                row[dx] = 0;
        }
}

/* sim(l, m), where `field` is stamped with l. Negative when they are not neighbours. */
static double sim(const Comparison *self, const Nearest *field, const Trail *l, const Trail *m) {
    double sum = 0;
    bool near = false;
    for (const Mark *p = m->marks; p < m->marks + m->count; p++) {
        if (!field[p->at])
            continue;
        Nearest nearest = ~field[p->at];
        const Mark *q = &l->marks[(uint32_t)nearest];
        sum += fabs((double)q->tx * p->tx + (double)q->ty * p->ty) * self->influence[nearest >> 32];
        near = true;
    }
    return near ? fmin(sum / (double)m->count, 1) : -1;
}

static bool keep_trail(void *argument, size_t index, int slot) {
    const Comparison *self = argument;
    return trace(self, self->lines[index], slot, &self->trails[index]);
}

static bool sum_line(void *argument, size_t index, int slot) {
    static const double UNIT = 0x1p40; /* whole units add up the same in any order, so twins tie */
    const Comparison *self = argument;
    Nearest *field = field_of(self, slot);
    if (!field)
        return false;
    uint64_t units = 0;
    stamp(self, &self->trails[index], field);
    for (size_t other = 0; other < self->count; other++) {
        double one =
            other == index ? -1 : sim(self, field, &self->trails[index], &self->trails[other]);
        if (one >= 0) {
            units += (uint64_t)(one * UNIT);
            self->neighbors[self->lines[index]]++;
        }
    }
    erase(self, &self->trails[index], field);
    self->results[self->lines[index]] = (double)units / UNIT;
    return true;
}

bool similarity_sum_pairs(const Scene *scene, const RankingGrid *grid, const uint32_t *lines,
                          size_t count, double *sums, uint32_t *neighbors, Job *job, Error *error) {
    Comparison self = {.scene = scene,
                       .grid = grid,
                       .lines = lines,
                       .trails = calloc(count + 1, sizeof(Trail)),
                       .count = count,
                       .results = sums,
                       .neighbors = neighbors};
    if (!self.trails)
        return error_memory(error);
    bool ok = begin(&self, job, error) && job_run(job, STAGE, count, keep_trail, &self, error) &&
              job_run(job, STAGE, count, sum_line, &self, error);
    for (size_t i = 0; i < count; i++)
        free(self.trails[i].marks);
    free(self.trails);
    end(&self);
    return ok;
}

static bool compare_lines(void *argument, size_t index, int slot) {
    const Comparison *self = argument;
    const Scratch *asked = &self->scratch[self->slots];
    Trail *trail = &self->scratch[slot].trail;
    Nearest *field = field_of(self, slot);
    for (size_t m = index * LINES_PER_TASK; m < (index + 1) * LINES_PER_TASK && m < self->count;
         m++) {
        if (!field || !trace(self, (uint32_t)m, slot, trail))
            return false;
        double forth = trail->count ? sim(self, asked->field, &asked->trail, trail) : -1;
        self->results[m] = 0;
        if (forth < 0)
            continue;
        /* Only pixels of m inside the asked line's band can be nearest to a pixel of that line. */
        size_t kept = 0;
        for (size_t i = 0; i < trail->count; i++)
            if (asked->field[trail->marks[i].at])
                trail->marks[kept++] = trail->marks[i];
        trail->count = kept;
        stamp(self, trail, field);
        self->results[m] = (forth + sim(self, field, trail, &asked->trail)) / 2;
        erase(self, trail, field);
    }
    return true;
}

bool ranking_similarity(const Scene *scene, const RankingGrid *grid, uint32_t line,
                        double *similarity, Job *job, Error *error) {
    Comparison self = {
        .scene = scene, .grid = grid, .count = scene_line_count(scene), .results = similarity};
    if (!ranking_check_grid(grid, error) || !begin(&self, job, error))
        return false;
    Scratch *asked = &self.scratch[self.slots];
    bool ok = field_of(&self, self.slots) && trace(&self, line, 0, &asked->trail);
    if (ok)
        stamp(&self, &asked->trail, asked->field);
    size_t tasks = (self.count + LINES_PER_TASK - 1) / LINES_PER_TASK;
    ok = ok ? job_run(job, STAGE, tasks, compare_lines, &self, error) : error_memory(error);
    end(&self);
    return ok;
}
