#include "engine/density/density.h"

#include "engine/base/aligned.h"
#include "engine/base/minmax.h"
#include "engine/density/cde.h"
#include "engine/density/column_weight.h"
#include "engine/density/kernels.h"
#include "engine/geometry/query.h"

#include <assert.h>
#include <math.h>
#include <string.h>

/* The top four bits of an entry are free, as a line's number has fewer than 28. */
enum { CLUSTER_SHIFT = 60 };

typedef struct {
    const Drawing *drawing;
    Taps density_taps, direction_taps;
    int margin;
} Plan;

typedef struct {
    Raster raster;
    _Alignas(64) int32_t additions[SEGMENTS_ROOM * CELL_WORDS];
    int32_t cells[PLANE_ROOM * CELL_WORDS];
    int32_t sums[SUM_KINDS][PLANE_ROOM];
    float weights[PLANE_ROOM];
    Strip strip;
    float cluster_density[BLOCK + 2][DENSITY_STRIDE];
    float densest[BLOCK][BLOCK];
} Scratch;

/* One block being drawn, with its margin. */
typedef struct {
    const Plan *plan;
    Scratch *scratch;
    DensityBlock *block;
    Window window;
    int width, height; /* without the margin */
    int sum_stride;
    int cell_stride; /* one more: the cell before each row is the border on both sides */
    bool has_directions;
} Canvas;

static Taps gaussian(int radius, double deviation) {
    Taps taps = {.radius = radius};
    double total = 0;
    for (int i = -radius; i <= radius; i++)
        total += exp(-i * i / (2 * deviation * deviation));
    for (int i = 0; i <= radius; i++)
        taps.weights[i] = (float)(exp(-i * i / (2 * deviation * deviation)) / total);
    return taps;
}

static Taps convolve(const Taps *a, const Taps *b) {
    Taps both = {.radius = a->radius + b->radius};
    for (int i = -a->radius; i <= a->radius; i++)
        for (int j = -b->radius; j <= b->radius; j++)
            if (i + j >= 0)
                both.weights[i + j] += a->weights[i < 0 ? -i : i] * b->weights[j < 0 ? -j : j];
    return both;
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

/* Replaces the plane of counts, and adds to those of the directions. */
static void sum_lines(Canvas *canvas, uint64_t *entries, size_t count) {
    const DensityKernels *kernel = density_kernels();
    Scratch *scratch = canvas->scratch;
    Raster *raster = &scratch->raster;
    int height = canvas->window.height, stride = canvas->cell_stride;
    int32_t *cells = scratch->cells + (stride + 1) * CELL_WORDS;
    Layout layout = {CELL_BYTES, stride * CELL_BYTES, true};
    for (size_t done = 0, batch; done < count; done += batch) {
        batch = stamp_lines(entries + done, count - done);
        memset(scratch->cells, 0, ((height + 2) * stride + 1) * CELL_WORDS * sizeof *cells);
        raster_start(raster, &canvas->window, entries + done, batch, layout);
        while (raster_next_segments(raster)) {
            kernel->additions(&raster->segments, scratch->additions);
            while (raster_next_plot(raster))
                kernel->add_pixels(&raster->plot, scratch->additions, cells);
        }
        kernel->unpack(cells, canvas->sum_stride, height, done > 0, canvas->has_directions,
                       scratch->sums);
        canvas->has_directions = true;
    }
}

/* Blurs a plane over the block and the pixel around it. */
static void blur_density(const Canvas *canvas, const void *plane, bool integers, int stride,
                         float *to) {
    int corner = canvas->plan->margin - 1;
    density_kernels()->blur(&(Blur){(const float *)plane + corner * stride + corner, integers,
                                    stride, to, canvas->width + 2, canvas->height + 2,
                                    &canvas->plan->density_taps});
}

static void find_directions(const Canvas *canvas) {
    const Plan *plan = canvas->plan;
    Scratch *scratch = canvas->scratch;
    for (int top = 0; top < canvas->height; top += STRIP_ROWS) {
        int rows = min(canvas->height - top, STRIP_ROWS);
        int corner = (top + plan->margin) * canvas->sum_stride + plan->margin;
        for (SumKind kind = SUM_COS; kind < SUM_KINDS; kind++)
            density_kernels()->blur(&(Blur){scratch->sums[kind] + corner, true, canvas->sum_stride,
                                            scratch->strip.sums[kind][0], canvas->width, rows,
                                            &plan->direction_taps});
        density_kernels()->orient(&scratch->strip, top, rows, canvas->width,
                                  plan->drawing->clusters != NULL, canvas->block);
    }
}

/* The density of these lines, in the layout of DensityBlock. */
static bool draw_lines(Canvas *canvas, uint64_t *entries, size_t count, float *density) {
    Scratch *scratch = canvas->scratch;
    Weight weight = canvas->plan->drawing->style->weight;
    sum_lines(canvas, entries, count);
    if (weight == WEIGHT_COUNT) {
        blur_density(canvas, scratch->sums[SUM_COUNT], true, canvas->sum_stride, density);
        return true;
    }
    int stride = canvas->cell_stride;
    float *weights = scratch->weights + stride + 1;
    memset(scratch->weights, 0, ((canvas->window.height + 2) * stride + 1) * sizeof *weights);
    if (weight == WEIGHT_CDE)
        cde_add(&canvas->window, entries, count, &scratch->raster, weights, stride);
    else if (!column_weight_add(&canvas->window, entries, count, weights, stride))
        return false;
    blur_density(canvas, weights, false, stride, density);
    return true;
}

/* `entries` come from sort_by_cluster. */
static bool draw_clusters(Canvas *canvas, SortList *entries) {
    Scratch *scratch = canvas->scratch;
    memset(canvas->block, 0, sizeof *canvas->block);
    memset(scratch->densest, 0, sizeof scratch->densest);
    for (size_t first = 0, end = 0; first < entries->count; first = end) {
        uint64_t cluster = entries->items[first] >> CLUSTER_SHIFT;
        while (end < entries->count && entries->items[end] >> CLUSTER_SHIFT == cluster)
            end++;
        float *density = &scratch->cluster_density[0][0];
        if (!draw_lines(canvas, entries->items + first, end - first, density))
            return false;
        density_kernels()->add_cluster(density, (int)cluster, canvas->width, canvas->height,
                                       scratch->densest[0], canvas->block);
    }
    return true;
}

static void sort_by_cluster(const Drawing *drawing, SortList *entries) {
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

static bool compute_block(const void *argument, Rect rect, SortList *entries, void *scratch,
                          void **block) {
    const Plan *plan = argument;
    const Drawing *drawing = plan->drawing;
    assert(rect.width <= BLOCK && rect.height <= BLOCK);
    int margin = plan->margin, width = whole_vectors(rect.width);
    Rect wide = {rect.x - margin, rect.y - margin, width + 2 * margin, rect.height + 2 * margin};
    Canvas canvas = {.plan = plan,
                     .scratch = scratch,
                     .window = window_of(drawing->scene, &drawing->view, wide, 0),
                     .width = width,
                     .height = rect.height,
                     .sum_stride = whole_vectors(wide.width),
                     .cell_stride = whole_vectors(wide.width) + 1};
    if (!query_gather(&canvas.window, entries))
        return false;
    if (drawing->clusters)
        sort_by_cluster(drawing, entries);
    if (!entries->count)
        return true;
    *block = canvas.block = aligned_malloc(sizeof(DensityBlock));
    if (!canvas.block || !(drawing->clusters ? draw_clusters(&canvas, entries)
                                             : draw_lines(&canvas, entries->items, entries->count,
                                                          &canvas.block->density[0][0])))
        return false;
    find_directions(&canvas);
    return true;
}

Layer *density_compute(const Drawing *drawing, Blocks blocks, Job *job, Error *error) {
    const Style *style = drawing->style;
    assert(style->kernel % 2 == 1 && style->kernel <= STYLE_MAX_KERNEL);
    assert(style->smooth >= 0 && style->smooth <= STYLE_MAX_SMOOTH);
    Plan plan = {drawing, gaussian(style->kernel / 2, style->kernel / 4.0), {0}, 0};
    Taps smoothing = gaussian(style->smooth, (2 * style->smooth + 1) / 4.0);
    plan.direction_taps = convolve(&plan.density_taps, &smoothing);
    plan.margin = plan.direction_taps.radius + 1;
    LayerStage stage = {"density", sizeof(DensityBlock), sizeof(Scratch), compute_block, &plan};
    return layer_compute(&stage, blocks, job, error);
}

size_t density_scratch_bytes(void) {
    return sizeof(Scratch);
}
