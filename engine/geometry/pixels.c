#include "engine/geometry/pixels.h"

#include "engine/base/minmax.h"
#include "engine/base/sort.h"
#include "engine/geometry/kernels.h"
#include "engine/geometry/raster.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

/* Rows of 2^14 make x and y plain bit fields of an offset, the border included. */
enum { ROW_BITS = 14 };

/* The stamps of this many rows take turns, so that a cache line holds 8 by 4 pixels, and a steep
 * line does not need a new one for each. */
enum { STRIP_ROWS = 4 };

struct Tracer {
    Raster raster;
    _Alignas(64) float segment_tx[SEGMENTS_ROOM];
    float segment_ty[SEGMENTS_ROOM];
    uint32_t labels[SEGMENTS_ROOM];
    Window window;
    SortList entries;
    /* For each pixel and the border, the last line to reach it. Lines count down, and the border
     * stays at 0, so one comparison rejects both a repeat and a pixel outside. */
    uint16_t *stamps;
    uint32_t *rows; /* where each starts in `stamps` */
    uint16_t stamp;
    size_t count, capacity;
    uint16_t *x, *y;
    float *tx, *ty;
    uint32_t *packed; /* in the place of `tx` */
};

static size_t stamp_count(const View *view) {
    return (size_t)(view->width + 2) * (view->height + 1 + STRIP_ROWS);
}

Tracer *tracer_create(const Scene *scene, const View *view) {
    assert(view->width + 2 <= 1 << ROW_BITS);
    Tracer *tracer = aligned_alloc(_Alignof(Tracer), sizeof *tracer);
    if (!tracer)
        return NULL;
    memset(tracer, 0, sizeof *tracer);
    tracer->window = window_of(scene, view, (Rect){0, 0, (int)view->width, (int)view->height}, 0);
    tracer->stamps = calloc(stamp_count(view), sizeof *tracer->stamps);
    tracer->rows = malloc((size_t)(view->height + 2) * sizeof *tracer->rows);
    if (!tracer->stamps || !tracer->rows) {
        tracer_destroy(tracer);
        return NULL;
    }
    for (uint32_t y = 0; y < view->height + 2; y++)
        tracer->rows[y] = (y - y % STRIP_ROWS) * (uint32_t)(view->width + 2) + y % STRIP_ROWS;
    return tracer;
}

void tracer_destroy(Tracer *tracer) {
    if (!tracer)
        return;
    sort_list_clear(&tracer->entries);
    free(tracer->stamps);
    free(tracer->rows);
    free(tracer->tx);
    free(tracer);
}

size_t tracer_bytes(const View *view) {
    return sizeof(Tracer) + stamp_count(view) * sizeof(uint16_t) +
           (size_t)view->height * sizeof(uint32_t);
}

static void next_stamp(Tracer *tracer) {
    if (tracer->stamp == 0) {
        size_t width = (size_t)tracer->window.width, height = (size_t)tracer->window.height;
        for (size_t y = 0; y <= height; y += STRIP_ROWS)
            memset(tracer->stamps + tracer->rows[y] + STRIP_ROWS, 0xff,
                   width * STRIP_ROWS * sizeof(uint16_t));
        for (size_t x = 1; x <= width; x++)
            tracer->stamps[x * STRIP_ROWS] =
                tracer->stamps[tracer->rows[height + 1] + x * STRIP_ROWS] = 0;
        tracer->stamp = UINT16_MAX;
    }
    tracer->stamp--;
}

/* The four arrays share one allocation, which `tx` starts. */
static bool reserve(Tracer *tracer, size_t more) {
    size_t count = tracer->count, capacity = 2 * (count + more) + MAX_LANES;
    if (tracer->tx && count + more <= tracer->capacity)
        return true;
    float *tx = calloc(capacity, 2 * sizeof(float) + 2 * sizeof(uint16_t));
    if (!tx)
        return false;
    float *ty = tx + capacity;
    uint16_t *x = (uint16_t *)(ty + capacity), *y = x + capacity;
    if (tracer->tx) {
        memcpy(tx, tracer->tx, count * sizeof *tx);
        memcpy(ty, tracer->ty, count * sizeof *ty);
        memcpy(x, tracer->x, count * sizeof *x);
        memcpy(y, tracer->y, count * sizeof *y);
    }
    free(tracer->tx);
    tracer->tx = tx;
    tracer->packed = (uint32_t *)tx;
    tracer->ty = ty;
    tracer->x = x;
    tracer->y = y;
    tracer->capacity = capacity;
    return true;
}

/* It is inlined, so that each form of the pixels gets a loop of its own. */
__attribute__((always_inline)) static inline void keep_new_pixels(Tracer *tracer, bool is_packed) {
    const Plot *plot = &tracer->raster.plot;
    uint16_t *stamps = tracer->stamps, *xs = tracer->x, *ys = tracer->y;
    const uint32_t *rows = tracer->rows, stamp = tracer->stamp;
    uint32_t *packed = tracer->packed;
    float *tx = tracer->tx, *ty = tracer->ty;
    size_t count = tracer->count;
    for (int i = 0, end = plot->count; i < end; i++) {
        uint32_t bordered = (uint32_t)(plot->offset[i] + (1 << ROW_BITS) + 1);
        uint32_t x = bordered % (1 << ROW_BITS), y = bordered >> ROW_BITS;
        uint16_t *place = &stamps[rows[y] + x * STRIP_ROWS];
        uint32_t seen = *place;
        *place = (uint16_t)min(seen, stamp);
        if (is_packed) {
            packed[count] = x - 1 + ((y - 1) << 12) + tracer->labels[plot->segment[i]];
        } else {
            xs[count] = (uint16_t)(x - 1);
            ys[count] = (uint16_t)(y - 1);
            tx[count] = tracer->segment_tx[plot->segment[i]];
            ty[count] = tracer->segment_ty[plot->segment[i]];
        }
        count += seen > stamp;
    }
    tracer->count = count;
}

/* Where a whole line is plotted at once, and has just as many pixels as it is known to keep, none
 * is a repeat or outside. That spares most smooth lines the stamps, which are seldom cached. */
static bool keeps_all(const Tracer *tracer, size_t known) {
    const Raster *raster = &tracer->raster;
    return !tracer->count && raster->next == raster->end &&
           raster->plotted == raster->segments.count && (size_t)raster->plot.count == known;
}

static void pack_all_pixels(Tracer *tracer) {
    const Plot *plot = &tracer->raster.plot;
    uint32_t *packed = tracer->packed;
    for (int i = 0, end = plot->count; i < end; i++) {
        uint32_t offset = (uint32_t)plot->offset[i];
        packed[i] = offset % (1 << ROW_BITS) + (offset >> ROW_BITS << 12) +
                    tracer->labels[plot->segment[i]];
    }
    tracer->count = (size_t)plot->count;
}

static bool list_runs(Tracer *tracer, uint32_t line, const Sieve *sieve) {
    const Window *window = &tracer->window;
    const uint32_t *first_run = window->scene->first_run;
    SortList *entries = &tracer->entries;
    entries->count = 0;
    for (uint32_t run = first_run[line]; run < first_run[line + 1]; run++) {
        if (sieve && !sieve->runs[run])
            continue;
        if (!sort_list_reserve(entries, 2 * ENTRY_MAX_COPY + 1))
            return false;
        for (int copy = window->first_copy; copy <= window->last_copy; copy++)
            entries->items[entries->count++] = entry_of(run, copy);
    }
    return true;
}

/* Whatever is not NULL applies. */
typedef struct {
    const Sieve *sieve;
    Labeller *labeller; /* packs the pixels */
    size_t known;       /* how many there are then, or 0 */
} TraceOptions;

/* The tags need no moving, as they are all 0. */
static void sift(Segments *segments, const Sieve *sieve) {
    int wanted[SEGMENTS_ROOM];
    segments->count = sieve->sift(sieve->context, segments, wanted);
    for (int i = 0; i < segments->count; i++) {
        segments->ax[i] = segments->ax[wanted[i]];
        segments->ay[i] = segments->ay[wanted[i]];
        segments->bx[i] = segments->bx[wanted[i]];
        segments->by[i] = segments->by[wanted[i]];
        segments->dx[i] = segments->dx[wanted[i]];
        segments->dy[i] = segments->dy[wanted[i]];
    }
}

static bool keep_batch(Tracer *tracer, const TraceOptions *options) {
    Raster *raster = &tracer->raster;
    raster_prepare(raster);
    geometry_kernels()->tangents(&raster->segments, tracer->segment_tx, tracer->segment_ty);
    if (options->labeller)
        options->labeller(tracer->segment_tx, tracer->segment_ty, (size_t)raster->segments.count,
                          tracer->labels);
    while (raster_next_plot(raster)) {
        if (!reserve(tracer, (size_t)raster->plot.count))
            return false;
        if (!options->labeller)
            keep_new_pixels(tracer, false);
        else if (keeps_all(tracer, options->known))
            pack_all_pixels(tracer);
        else
            keep_new_pixels(tracer, true);
    }
    return true;
}

static bool trace(Tracer *tracer, uint32_t line, const TraceOptions *options) {
    Raster *raster = &tracer->raster;
    assert(line < tracer->window.scene->line_count);
    if (!list_runs(tracer, line, options->sieve))
        return false;
    next_stamp(tracer);
    tracer->count = 0;
    raster_start(raster, &tracer->window, tracer->entries.items, tracer->entries.count,
                 (Layout){1, 1 << ROW_BITS, true});
    while (raster_collect(raster)) {
        if (options->sieve)
            sift(&raster->segments, options->sieve);
        if (raster->segments.count && !keep_batch(tracer, options))
            return false;
    }
    return true;
}

bool tracer_trace_some(Tracer *tracer, uint32_t line, const Sieve *sieve, Pixels *pixels) {
    bool ok = trace(tracer, line, &(TraceOptions){.sieve = sieve});
    *pixels = (Pixels){tracer->count, tracer->x, tracer->y, tracer->tx, tracer->ty};
    return ok;
}

bool tracer_trace(Tracer *tracer, uint32_t line, Pixels *pixels) {
    return tracer_trace_some(tracer, line, NULL, pixels);
}

bool tracer_trace_packed(Tracer *tracer, uint32_t line, Labeller *labeller, const uint32_t **pixels,
                         size_t *count) {
    assert(max(tracer->window.width, tracer->window.height) <= 1 << 12);
    bool ok = trace(tracer, line, &(TraceOptions){.labeller = labeller, .known = *count});
    *pixels = tracer->packed;
    *count = tracer->count;
    return ok;
}
