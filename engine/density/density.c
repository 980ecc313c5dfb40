#include "engine/density/density.h"

#include "engine/base/aligned.h"
#include "engine/base/minmax.h"
#include "engine/density/kernels.h"
#include "engine/density/sampling.h"
#include "engine/geometry/query.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    const Drawing *drawing;
    Taps density_taps, direction_taps;
    int margin;
    Sampling sampling;
    bool by_envelopes;
} Plan;

/* An Estimate follows it, where lines are sampled. */
typedef struct {
    CanvasScratch canvas;
    Strip strip;
    float cluster_density[BLOCK + 2][DENSITY_STRIDE];
    float densest[BLOCK][BLOCK];
} Scratch;

/* One block being drawn. */
typedef struct {
    const Plan *plan;
    Scratch *scratch;
    Canvas canvas;
    int width, height; /* without the margin */
    DensityBlock *block;
} Work;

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

/* The share of the variance of a line's pixels that is left once they are blurred across it. A
 * wide blur also lowers the peak, so it counts for no more than the default. */
static float noise_after(const Taps *taps) {
    float sum = 0;
    for (int i = -taps->radius; i <= taps->radius; i++)
        sum += taps->weights[abs(i)] * taps->weights[abs(i)];
    return max(sum, 0.375F);
}

static bool start_block(Work *work) {
    work->block = aligned_malloc(sizeof(DensityBlock));
    if (work->block && work->plan->drawing->clusters) {
        memset(work->block, 0, sizeof *work->block);
        memset(work->scratch->densest, 0, sizeof work->scratch->densest);
    }
    return work->block != NULL;
}

/* Blurs a cluster's plane, or that of all the lines, over the block and the pixel around it. */
static void add_density(const Work *work, int cluster, const void *plane, bool integers,
                        int stride) {
    Scratch *scratch = work->scratch;
    bool clustered = work->plan->drawing->clusters;
    float *to = clustered ? scratch->cluster_density[0] : work->block->density[0];
    int corner = work->plan->margin - 1;
    density_kernels()->blur(&(Blur){(const float *)plane + corner * stride + corner, integers,
                                    stride, to, work->width + 2, work->height + 2,
                                    &work->plan->density_taps});
    if (clustered)
        density_kernels()->add_cluster(to, cluster, work->width, work->height, scratch->densest[0],
                                       work->block);
}

static void find_directions(const Work *work) {
    const Plan *plan = work->plan;
    Scratch *scratch = work->scratch;
    int stride = work->canvas.sum_stride;
    for (int top = 0; top < work->height; top += STRIP_ROWS) {
        int rows = min(work->height - top, STRIP_ROWS);
        int corner = (top + plan->margin) * stride + plan->margin;
        for (SumKind kind = SUM_COS; kind < SUM_KINDS; kind++)
            density_kernels()->blur(&(Blur){scratch->canvas.sums[kind] + corner, true, stride,
                                            scratch->strip.sums[kind][0], work->width, rows,
                                            &plan->direction_taps});
        density_kernels()->orient(&scratch->strip, top, rows, work->width,
                                  plan->drawing->clusters != NULL, work->block);
    }
}

static bool draw_all(Work *work, SortList *entries) {
    const Canvas *canvas = &work->canvas;
    bool weighs = canvas->drawing->style->weight != WEIGHT_COUNT;
    if (!query_gather(&canvas->window, entries))
        return false;
    canvas_sort_by_cluster(canvas->drawing, entries);
    if (entries->count && !start_block(work))
        return false;
    for (size_t first = 0, end; first < entries->count; first = end) {
        int cluster = canvas_next_cluster(entries, first, &end);
        if (weighs) {
            canvas_clear_weights(canvas);
            if (!canvas_add_weights(canvas, entries->items + first, end - first))
                return false;
            add_density(work, cluster, canvas_weights(canvas), false, canvas->cell_stride);
        }
        canvas_sum_lines(canvas, entries->items + first, end - first, false, first > 0,
                         canvas->scratch->sums);
        if (!weighs)
            add_density(work, cluster, canvas->scratch->sums[SUM_COUNT], true, canvas->sum_stride);
    }
    return true;
}

static bool draw_envelopes(Work *work, SortList *entries) {
    const Canvas *canvas = &work->canvas;
    bool weighs = canvas->drawing->style->weight != WEIGHT_COUNT;
    if (!long_series_gather(&canvas->window, entries))
        return false;
    canvas_sort_by_cluster(canvas->drawing, entries);
    for (size_t first = 0, end; first < entries->count; first = end) {
        int cluster = canvas_next_cluster(entries, first, &end);
        if (weighs)
            canvas_clear_weights(canvas);
        if ((first == 0 && !start_block(work)) ||
            !canvas_sum_envelopes(canvas, entries->items + first, end - first, first > 0))
            return false;
        if (weighs)
            add_density(work, cluster, canvas_weights(canvas), false, canvas->cell_stride);
        else
            add_density(work, cluster, canvas->scratch->sums[SUM_COUNT], true, canvas->sum_stride);
    }
    return true;
}

static bool draw_sample(Work *work, SortList *entries) {
    const Plan *plan = work->plan;
    Estimate *estimate = (Estimate *)(work->scratch + 1);
    if (!sampling_estimate(&work->canvas, &plan->sampling, entries, estimate) ||
        (estimate->clusters && !start_block(work)))
        return false;
    for (int cluster = 0; estimate->clusters >> cluster; cluster++)
        if (estimate->clusters >> cluster & 1)
            add_density(work, cluster, estimate->density[cluster], false, work->canvas.sum_stride);
    return true;
}

static bool compute_block(const void *argument, Rect rect, SortList *entries, void *memory,
                          void **block) {
    const Plan *plan = argument;
    Scratch *scratch = memory;
    assert(rect.width <= BLOCK && rect.height <= BLOCK);
    int margin = plan->margin, width = whole_vectors(rect.width);
    Rect wide = {rect.x - margin, rect.y - margin, width + 2 * margin, rect.height + 2 * margin};
    Work work = {plan,  scratch,     canvas_of(plan->drawing, wide, &scratch->canvas),
                 width, rect.height, NULL};
    bool done = plan->sampling.pays  ? draw_sample(&work, entries)
                : plan->by_envelopes ? draw_envelopes(&work, entries)
                                     : draw_all(&work, entries);
    if (done && work.block)
        find_directions(&work);
    *block = work.block;
    return done;
}

Layer *density_compute(const Drawing *drawing, Blocks blocks, Job *job, Error *error) {
    const Style *style = drawing->style;
    assert(style->kernel % 2 == 1 && style->kernel <= STYLE_MAX_KERNEL);
    assert(style->smooth >= 0 && style->smooth <= STYLE_MAX_SMOOTH);
    Plan plan = {.drawing = drawing,
                 .density_taps = gaussian(style->kernel / 2, style->kernel / 4.0)};
    /* Curve density estimation counts the segments, which an envelope has lost. */
    plan.by_envelopes = drawing_has_long_series(drawing) && style->weight != WEIGHT_CDE;
    Taps smoothing = gaussian(style->smooth, (2 * style->smooth + 1) / 4.0);
    plan.direction_taps = convolve(&plan.density_taps, &smoothing);
    plan.margin = plan.direction_taps.radius + 1;

    LayerStage stage = {"density", sizeof(DensityBlock), sizeof(Scratch), compute_block, &plan};
    if (sampling_applies(drawing)) {
        stage.scratch_bytes += sampling_bytes(drawing);
        if (!sampling_plan(drawing, noise_after(&plan.density_taps), &plan.sampling, job, error))
            return NULL;
    }
    return layer_compute(&stage, blocks, job, error);
}

size_t density_scratch_bytes(void) {
    return sizeof(Scratch) + sizeof(Estimate) + PLANE_ROOM * sizeof(float);
}
