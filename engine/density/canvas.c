#include "engine/density/canvas.h"

#include "engine/density/cde.h"
#include "engine/density/column_weight.h"
#include "engine/density/kernels.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

/* The top four bits of an entry are free, as a line's number has fewer than 28. */
enum { CLUSTER_SHIFT = 60 };

Canvas canvas_of(const Drawing *drawing, Rect rect, CanvasScratch *scratch) {
    assert(rect.width <= MAX_SIDE && rect.height <= MAX_SIDE);
    return (Canvas){drawing, scratch, window_of(drawing->scene, &drawing->view, rect, 0),
                    whole_vectors(rect.width), whole_vectors(rect.width) + 1};
}

void canvas_sort_by_cluster(const Drawing *drawing, SortList *entries) {
    if (!drawing->clusters)
        return;
    size_t kept = 0;
    for (size_t i = 0; i < entries->count; i++) {
        uint32_t line = entry_tag(entries->items[i]);
        entries->items[kept] = entries->items[i] | (uint64_t)drawing->clusters->of_line[line]
                                                       << CLUSTER_SHIFT;
        kept += drawing_shows_line(drawing, line);
    }
    entries->count = kept;
    sort_list_sort(entries, CLUSTER_SHIFT, CLUSTERS_MAX - 1);
}

int canvas_next_cluster(const SortList *entries, size_t first, size_t *end) {
    uint64_t cluster = entries->items[first] >> CLUSTER_SHIFT;
    *end = entries->count;
    if (entries->items[*end - 1] >> CLUSTER_SHIFT != cluster)
        for (*end = first; entries->items[*end] >> CLUSTER_SHIFT == cluster;)
            ++*end;
    return (int)cluster;
}

/* Numbers the entries' lines from 1, as the stamps of sums.h, until the stamps run out. Returns how
 * many entries got one. */
static size_t stamp_lines(uint64_t *entries, size_t count) {
    uint32_t stamp = 0, last = UINT32_MAX;
    for (size_t i = 0; i < count; i++) {
        stamp += entry_tag(entries[i]) != last;
        if (stamp > CELL_MAX_LINES)
            return i;
        last = entry_tag(entries[i]);
        entries[i] = entry_with_tag(entries[i], stamp);
    }
    return count;
}

static int32_t *cells_of(const Canvas *canvas) {
    return canvas->scratch->cells + (canvas->cell_stride + 1) * CELL_WORDS;
}

static void start_cells(const Canvas *canvas, const uint64_t *entries, size_t count, bool trim) {
    int stride = canvas->cell_stride;
    memset(canvas->scratch->cells, 0,
           (size_t)((canvas->window.height + 2) * stride + 1) * CELL_BYTES);
    raster_start(&canvas->scratch->raster, &canvas->window, entries, count,
                 (Layout){CELL_BYTES, stride * CELL_BYTES, trim});
}

/* Adds the raster's batch of segments. */
static void add_to_cells(const Canvas *canvas) {
    const DensityKernels *kernel = density_kernels();
    CanvasScratch *scratch = canvas->scratch;
    kernel->additions(&scratch->raster.segments, scratch->additions);
    while (raster_next_plot(&scratch->raster))
        kernel->add_pixels(&scratch->raster.plot, scratch->additions, cells_of(canvas));
}

void canvas_sum_lines(const Canvas *canvas, uint64_t *entries, size_t count, bool add_counts,
                      bool add_directions, SumPlanes sums) {
    for (size_t done = 0, batch; done < count; done += batch) {
        batch = stamp_lines(entries + done, count - done);
        start_cells(canvas, entries + done, batch, true);
        while (raster_next_segments(&canvas->scratch->raster))
            add_to_cells(canvas);
        density_kernels()->unpack(cells_of(canvas), canvas->sum_stride, canvas->window.height,
                                  add_counts || done > 0, add_directions || done > 0, sums);
    }
}

bool canvas_sum_envelopes(const Canvas *canvas, const uint64_t *entries, size_t count,
                          bool add_directions) {
    assert(count <= CELL_MAX_LINES);
    Raster *raster = &canvas->scratch->raster;
    Envelope envelope = {.window = &canvas->window};
    start_cells(canvas, NULL, 0, false);
    bool done = true;
    for (size_t i = 0; done && i < count; i++) {
        done = density_kernels()->envelope(&envelope, entry_run(entries[i]));
        for (size_t next = 0; done && next < envelope.count;) {
            next = envelope_segments(&envelope, next, (int32_t)i + 1, &raster->segments);
            raster_prepare(raster);
            add_to_cells(canvas);
        }
        if (canvas->drawing->style->weight == WEIGHT_COLUMN)
            envelope_add_column_weight(&envelope, canvas_weights(canvas), canvas->cell_stride);
    }
    free(envelope.bars);
    density_kernels()->unpack(cells_of(canvas), canvas->sum_stride, canvas->window.height, false,
                              add_directions, canvas->scratch->sums);
    return done;
}

float *canvas_weights(const Canvas *canvas) {
    return canvas->scratch->weights + canvas->cell_stride + 1;
}

void canvas_clear_weights(const Canvas *canvas) {
    memset(canvas->scratch->weights, 0,
           ((canvas->window.height + 2) * canvas->cell_stride + 1) * sizeof(float));
}

bool canvas_add_weights(const Canvas *canvas, const uint64_t *entries, size_t count) {
    float *weights = canvas_weights(canvas);
    if (canvas->drawing->style->weight == WEIGHT_COLUMN)
        return column_weight_add(&canvas->window, entries, count, weights, canvas->cell_stride);
    cde_add(&canvas->window, entries, count, &canvas->scratch->raster, weights,
            canvas->cell_stride);
    return true;
}
