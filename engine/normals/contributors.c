#include "engine/normals/contributors.h"

#include "engine/base/aligned.h"
#include "engine/geometry/kernels.h"
#include "engine/geometry/query.h"
#include "engine/normals/kernels.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

typedef struct {
    const Drawing *drawing;
    Ridge ridge;
    int32_t first, end; /* the priorities to draw */
    const Scene *mask;  /* or NULL. It replaces the drawing's scene, and all its lines are drawn */
    uint64_t *highlights; /* or NULL. A bit for each line that is drawn */
} Plan;

static int32_t priority_of(const Plan *plan, uint32_t line) {
    if (plan->mask)
        return 0;
    if (plan->highlights)
        return plan->highlights[line / 64] >> line % 64 & 1 ? 0 : -1;
    return focus_priority(&plan->ridge.focus, (int32_t)plan->drawing->ranking->rank[line]);
}

/* Keeps the entries to draw, tagged with their keys and sorted by priority. */
static void sort_by_priority(const Plan *plan, SortList *entries) {
    const Drawing *drawing = plan->drawing;
    size_t kept = 0;
    for (size_t i = 0; i < entries->count; i++) {
        uint32_t line = entry_tag(entries->items[i]);
        int32_t priority = priority_of(plan, line);
        uint32_t cluster = drawing->clusters ? drawing->clusters->of_line[line] : 0;
        entries->items[kept] =
            entry_with_tag(entries->items[i], (uint32_t)priority << KEY_CLUSTER_BITS | cluster);
        kept +=
            (priority >= plan->first) & (priority < plan->end) & drawing_shows_line(drawing, line);
    }
    entries->count = kept;
    sort_list_sort(entries, 32 + KEY_CLUSTER_BITS, (uint32_t)plan->end - 1);
}

static bool compute_block(const void *argument, Rect rect, SortList *entries, void *scratch,
                          void **block) {
    const Plan *plan = argument;
    const NormalKernels *kernel = normal_kernels();
    Claims *claims = scratch;
    rect.width = whole_vectors(rect.width);
    Window window = window_of(plan->mask ? plan->mask : plan->drawing->scene, &plan->drawing->view,
                              rect, (double)plan->ridge.radius / UNIT);
    if (!query_gather(&window, entries))
        return false;
    sort_by_priority(plan, entries);
    if (!entries->count)
        return true;
    kernel->open_claims(&window, &plan->ridge, claims);
    const uint64_t *next = entries->items, *end = next + entries->count;
    do
        next = geometry_kernels()->collect(&window, next, end, &claims->segments);
    while (kernel->claim(&plan->ridge, claims) && next != end);
    *block = aligned_malloc(sizeof(ContributorBlock));
    if (*block)
        kernel->settle_claims(&window, &plan->ridge, claims, *block);
    return *block != NULL;
}

Layer *contributors_compute(const Drawing *drawing, Blocks blocks, int32_t first, int32_t end,
                            Job *job, Error *error) {
    assert(first >= 0 && first < end && drawing->ranking->count == drawing->scene->line_count);
    /* The slope of exp(-d^2 / 2b^2) is d / b^2 times that, and steepest at d = b. */
    double b = drawing->style->kernel / 4.0 * UNIT;
    Ridge ridge = {drawing->style->kernel * UNIT / 2, (float)(127 * exp(0.5) / b),
                   (float)(0.5 / (b * b)), focus_of(drawing->style->mu, drawing->ranking->ranked)};
    Plan plan = {drawing, ridge, first, end, NULL, NULL};
    LayerStage stage = {"structure", sizeof(ContributorBlock), sizeof(Claims), compute_block,
                        &plan};
    return layer_compute(&stage, blocks, job, error);
}

Layer *contributors_of_strokes(const Drawing *drawing, const Scene *mask, double radius,
                               Blocks blocks, Job *job, Error *error) {
    const Style *style = drawing->style;
    int reach = (int)(radius * UNIT);
    Plan plan = {drawing, {.radius = reach, .gain = 127.0F / (float)reach}, 0, 1, mask, NULL};
    if (!mask &&
        !(plan.highlights = calloc(drawing->scene->line_count / 64 + 1, sizeof(uint64_t)))) {
        error_memory(error);
        return NULL;
    }
    for (size_t i = 0; !mask && i < style->highlight_count; i++)
        plan.highlights[style->highlight[i] / 64] |= (uint64_t)1 << style->highlight[i] % 64;
    LayerStage stage = {"highlight", sizeof(ContributorBlock), sizeof(Claims), compute_block,
                        &plan};
    Layer *layer = layer_compute(&stage, blocks, job, error);
    free(plan.highlights);
    return layer;
}
