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

struct Tracer {
    Raster raster;
    _Alignas(64) float segment_tx[SEGMENTS_ROOM];
    float segment_ty[SEGMENTS_ROOM];
    Window window;
    SortList entries;
    /* For each pixel and the border, the last line to reach it. Lines count down, and the border
     * stays at 0, so one comparison rejects both a repeat and a pixel outside. */
    uint16_t *stamps;
    uint16_t stamp;
    size_t count, capacity;
    uint16_t *x, *y;
    float *tx, *ty;
};

Tracer *tracer_create(const Scene *scene, const View *view) {
    assert(view->width + 2 <= 1 << ROW_BITS);
    Tracer *tracer = aligned_alloc(_Alignof(Tracer), sizeof *tracer);
    if (!tracer)
        return NULL;
    memset(tracer, 0, sizeof *tracer);
    tracer->window = window_of(scene, view, (Rect){0, 0, (int)view->width, (int)view->height}, 0);
    tracer->stamps = calloc((size_t)(view->width + 2) * (view->height + 2), sizeof(uint16_t));
    if (tracer->stamps)
        return tracer;
    tracer_destroy(tracer);
    return NULL;
}

void tracer_destroy(Tracer *tracer) {
    if (!tracer)
        return;
    sort_list_clear(&tracer->entries);
    free(tracer->stamps);
    free(tracer->tx);
    free(tracer);
}

size_t tracer_bytes(const View *view) {
    return sizeof(Tracer) + (size_t)(view->width + 2) * (view->height + 2) * sizeof(uint16_t);
}

static void next_stamp(Tracer *tracer) {
    if (tracer->stamp == 0) {
        size_t width = (size_t)tracer->window.width;
        for (int y = 1; y <= tracer->window.height; y++)
            memset(tracer->stamps + y * (width + 2) + 1, 0xff, width * sizeof(uint16_t));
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
    tracer->ty = ty;
    tracer->x = x;
    tracer->y = y;
    tracer->capacity = capacity;
    return true;
}

static void keep_new_pixels(Tracer *tracer, const Plot *plot) {
    uint16_t *stamps = tracer->stamps, *xs = tracer->x, *ys = tracer->y, stamp = tracer->stamp;
    float *tx = tracer->tx, *ty = tracer->ty;
    size_t count = tracer->count, stride = (size_t)tracer->window.width + 2;
    for (int i = 0, end = plot->count; i < end; i++) {
        uint32_t bordered = (uint32_t)(plot->offset[i] + (1 << ROW_BITS) + 1);
        uint32_t x = bordered % (1 << ROW_BITS), y = bordered >> ROW_BITS;
        uint16_t seen = stamps[y * stride + x];
        stamps[y * stride + x] = min(seen, stamp);
        xs[count] = (uint16_t)(x - 1);
        ys[count] = (uint16_t)(y - 1);
        tx[count] = tracer->segment_tx[plot->segment[i]];
        ty[count] = tracer->segment_ty[plot->segment[i]];
        count += seen > stamp;
    }
    tracer->count = count;
}

static bool list_runs(Tracer *tracer, uint32_t line) {
    const Window *window = &tracer->window;
    const uint32_t *first_run = window->scene->first_run;
    SortList *entries = &tracer->entries;
    entries->count = 0;
    for (uint32_t run = first_run[line]; run < first_run[line + 1]; run++) {
        if (!sort_list_reserve(entries, 2 * ENTRY_MAX_COPY + 1))
            return false;
        for (int copy = window->first_copy; copy <= window->last_copy; copy++)
            entries->items[entries->count++] = entry_of(run, copy);
    }
    return true;
}

bool tracer_trace(Tracer *tracer, uint32_t line, Pixels *pixels) {
    Raster *raster = &tracer->raster;
    assert(line < tracer->window.scene->line_count);
    if (!list_runs(tracer, line))
        return false;
    next_stamp(tracer);
    tracer->count = 0;
    raster_start(raster, &tracer->window, tracer->entries.items, tracer->entries.count,
                 (Layout){1, 1 << ROW_BITS, true});
    while (raster_next_segments(raster)) {
        geometry_kernels()->tangents(&raster->segments, tracer->segment_tx, tracer->segment_ty);
        while (raster_next_plot(raster)) {
            if (!reserve(tracer, (size_t)raster->plot.count))
                return false;
            keep_new_pixels(tracer, &raster->plot);
        }
    }
    *pixels = (Pixels){tracer->count, tracer->x, tracer->y, tracer->tx, tracer->ty};
    return true;
}
