#include "engine/density/cde.h"

#include "engine/density/sums.h"

#include <math.h>
#include <stdlib.h>

/* |P_segment|. Where a long segment was cut into pieces, each has the count of the whole. */
static double pixel_count(const Segments *segments, int i) {
    float step = fmaxf(fabsf(segments->dx[i]), fabsf(segments->dy[i])) / UNIT;
    if (step > PIECE_PIXELS + 1)
        return step + 1;
    bool steep = abs(segments->by[i] - segments->ay[i]) > abs(segments->bx[i] - segments->ax[i]);
    int32_t from = steep ? segments->ay[i] : segments->ax[i];
    int32_t to = steep ? segments->by[i] : segments->bx[i];
    return abs((to >> UNIT_BITS) - (from >> UNIT_BITS)) + 1;
}

void cde_add(const Window *window, const uint64_t *entries, size_t count, Raster *raster,
             float *plane, int stride) {
    float shares[SEGMENTS_ROOM] = {0};
    const Plot *plot = &raster->plot;
    raster_start(raster, window, entries, count, (Layout){1, stride, false});
    while (raster_next_segments(raster)) {
        for (int i = 0; i < raster->segments.count; i++)
            shares[i] = share_of(pixel_count(&raster->segments, i));
        while (raster_next_plot(raster))
            for (int i = 0; i < plot->count; i++)
                plane[plot->offset[i]] += shares[plot->segment[i]];
    }
}
