#include "engine/geometry/raster.h"

#include "engine/geometry/kernels.h"

#include <assert.h>

void raster_start(Raster *raster, const Window *window, const uint64_t *entries, size_t count,
                  Layout layout) {
    assert(window->reach == 0);
    raster->window = window;
    raster->next = entries;
    raster->end = count ? entries + count : entries;
    raster->layout = layout;
}

bool raster_collect(Raster *raster) {
    raster->next =
        geometry_kernels()->collect(raster->window, raster->next, raster->end, &raster->segments);
    return raster->segments.count > 0;
}

void raster_prepare(Raster *raster) {
    geometry_kernels()->spans(raster->window, &raster->segments, raster->layout, &raster->spans);
    raster->plotted = 0;
}

bool raster_next_segments(Raster *raster) {
    bool any = raster_collect(raster);
    raster_prepare(raster);
    return any;
}

bool raster_next_plot(Raster *raster) {
    if (raster->plotted == raster->segments.count)
        return false;
    raster->plotted =
        geometry_kernels()->plot(&raster->spans, raster->plotted, raster->segments.count,
                                 raster->layout.step, &raster->plot);
    return true;
}
