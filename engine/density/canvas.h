/* One block with its margin, onto which lines are summed. */
#ifndef ENGINE_DENSITY_CANVAS_H
#define ENGINE_DENSITY_CANVAS_H

#include "engine/density/sums.h"
#include "engine/geometry/raster.h"

/* One thread's working memory. */
typedef struct {
    Raster raster;
    _Alignas(64) int32_t additions[SEGMENTS_ROOM * CELL_WORDS];
    int32_t cells[PLANE_ROOM * CELL_WORDS];
    SumPlanes sums;
    float weights[PLANE_ROOM];
} CanvasScratch;

typedef struct {
    const Drawing *drawing;
    CanvasScratch *scratch;
    Window window;
    int sum_stride;
    int cell_stride; /* one more: the cell before each row is the border on both sides */
} Canvas;

/* `rect` is at most MAX_SIDE a side. */
Canvas canvas_of(const Drawing *drawing, Rect rect, CanvasScratch *scratch);

/* With clusters, drops the entries that the drawing does not show and sorts the rest by cluster. */
void canvas_sort_by_cluster(const Drawing *drawing, SortList *entries);

/* The cluster of the entry at `first`, or 0 without clusters, and the end of its entries. */
int canvas_next_cluster(const SortList *entries, size_t first, size_t *end);

/* Adds the lines to the plane of counts and to those of the directions, or replaces them. `entries`
 * are in the order of the lines, at least one, and lose their tags. */
void canvas_sum_lines(const Canvas *canvas, uint64_t *entries, size_t count, bool add_counts,
                      bool add_directions, SumPlanes sums);

/* The same for the lines of long_series_gather, by their envelopes and into the scratch's sums. It
 * replaces the counts, and also adds to the weights under WEIGHT_COLUMN. False when out of memory.
 */
bool canvas_sum_envelopes(const Canvas *canvas, const uint64_t *entries, size_t count,
                          bool add_directions);

/* For a weight other than the count. The plane's stride is cell_stride. False when out of memory.
 */
float *canvas_weights(const Canvas *canvas);
void canvas_clear_weights(const Canvas *canvas);
bool canvas_add_weights(const Canvas *canvas, const uint64_t *entries, size_t count);

#endif
