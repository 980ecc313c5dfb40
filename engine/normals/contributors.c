#include "engine/normals/contributors.h"

#include "engine/base/aligned.h"
#include "engine/geometry/kernels.h"
#include "engine/geometry/query.h"
#include "engine/geometry/sweep.h"
#include "engine/normals/kernels.h"
#include "engine/normals/priority_rounds.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

typedef struct {
    const Drawing *drawing;
    Ridge ridge;
    int32_t first, end; /* the priorities to draw */
    const Scene *mask;  /* or NULL. It replaces the drawing's scene, and all its lines are drawn */
    uint64_t *highlights; /* or NULL. A bit for each line that is drawn */
    /* Where the scene has tubes. Unless they are by priority, they only say which lines to draw. */
    const Rounds *rounds;
    bool by_priority;
    bool by_series; /* an entry is a whole line of a long series */
} Plan;

static inline int32_t priority_of(const Plan *plan, uint32_t line) {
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
    for (size_t i = 0; plan->by_priority && i < entries->count; i++)
        __builtin_prefetch(&drawing->ranking->rank[entry_tag(entries->items[i])]);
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

/* Lets the entries claim pixels. `*has_claims` says whether any have before, and is then true. */
static void claim_pixels(const Plan *plan, const Window *window, SortList *entries, Claims *claims,
                         bool *has_claims) {
    const NormalKernels *kernel = normal_kernels();
    sort_by_priority(plan, entries);
    if (!entries->count)
        return;
    if (!*has_claims)
        kernel->open_claims(window, &plan->ridge, claims);
    *has_claims = true;
    if (plan->by_series) {
        kernel->claim_for_series(window, &plan->ridge, entries->items, entries->count, claims);
        return;
    }
    const uint64_t *next = entries->items, *end = next + entries->count;
    do
        next = geometry_kernels()->collect(window, next, end, &claims->segments);
    while (kernel->claim(&plan->ridge, claims) && next != end);
}

/* A few rounds at a time. The lines of later rounds can win only the pixels that none has yet. */
static bool claim_by_rounds(const Plan *plan, Sweep *sweep, SortList *entries, Claims *claims,
                            bool *has_claims) {
    enum { LEAST_LEAVES = 48 }; /* to a batch, whose runs cannot turn each other away */
    const Window *window = sweep->window;
    int last = plan->by_priority ? priority_round(&plan->ridge.focus, plan->end - 1) : ROUND_LAST;
    OpenPixels open = {0};
    for (size_t leaves = LEAST_LEAVES; sweep_has_leaves(sweep) && sweep->next_round <= last;) {
        int round = plan->by_priority ? min(sweep_round_for(sweep, leaves), last) : last;
        if (!sweep_gather(sweep, round, *has_claims ? &open : NULL, entries))
            return false;
        leaves =
            entries->count < 2 * LEAST_LEAVES ? leaves + leaves / 2 : max(leaves / 2, LEAST_LEAVES);
        claim_pixels(plan, window, entries, claims, has_claims);
        if (entries->count && !normal_kernels()->find_unclaimed(window, claims, &open))
            break;
    }
    return true;
}

static bool compute_block(const void *argument, Rect rect, SortList *entries, void *scratch,
                          void **block) {
    const Plan *plan = argument;
    Claims *claims = scratch;
    rect.width = whole_vectors(rect.width);

    Window window = window_of(plan->mask ? plan->mask : plan->drawing->scene, &plan->drawing->view,
                              rect, (double)plan->ridge.radius / UNIT);
    bool has_claims = false, done;
    if (plan->rounds) {
        Sweep sweep;
        done = sweep_start(&sweep, &window, plan->rounds) &&
               claim_by_rounds(plan, &sweep, entries, claims, &has_claims);
        sweep_clear(&sweep);
    } else if ((done = (plan->by_series ? long_series_gather : query_gather)(&window, entries))) {
        claim_pixels(plan, &window, entries, claims, &has_claims);
    }
    if (!done || !has_claims)
        return done;
    *block = aligned_malloc(sizeof(ContributorBlock));
    if (*block)
        normal_kernels()->settle_claims(&window, &plan->ridge, claims, *block);
    return *block != NULL;
}

/* One round with the few lines that the plan draws. */
static Rounds *choose_lines(const Plan *plan, Job *job, Error *error) {
    const Scene *scene = plan->drawing->scene;
    uint8_t *of_line = malloc(scene->line_count);
    if (!of_line) {
        error_memory(error);
        return NULL;
    }
    for (uint32_t line = 0; line < scene->line_count; line++) {
        int32_t priority = priority_of(plan, line);
        of_line[line] = priority >= plan->first && priority < plan->end ? 0 : ROUND_NEVER;
    }
    Rounds *rounds = rounds_create(scene, of_line, job, error);
    free(of_line);
    return rounds;
}

static Layer *compute(const char *name, Plan *plan, Blocks blocks, Job *job, Error *error) {
    Held held = {0};
    Rounds *chosen = NULL;
    if (plan->mask) {
        plan->rounds = plan->mask->sample;
    } else if (plan->drawing->scene->tubes) {
        plan->by_priority = !plan->highlights && plan->first == 0;
        if (plan->by_priority ? !priority_rounds_hold(plan->drawing, &held, job, error)
                              : !(chosen = choose_lines(plan, job, error)))
            return NULL;
        plan->rounds = chosen ? chosen : held.value;
    }
    plan->by_series = !plan->mask && drawing_has_long_series(plan->drawing);
    LayerStage stage = {name, sizeof(ContributorBlock), sizeof(Claims), compute_block, plan};
    Layer *layer = layer_compute(&stage, blocks, job, error);
    memo_let_go(&held);
    free(chosen);
    return layer;
}

Layer *contributors_compute(const Drawing *drawing, Blocks blocks, int32_t first, int32_t end,
                            Job *job, Error *error) {
    assert(first >= 0 && first < end && drawing->ranking->count == drawing->scene->line_count);
    /* The slope of exp(-d^2 / 2b^2) is d / b^2 times that, and steepest at d = b. */
    double b = drawing->style->kernel / 4.0 * UNIT;
    Ridge ridge = {drawing->style->kernel * UNIT / 2, (float)(127 * exp(0.5) / b),
                   (float)(0.5 / (b * b)), focus_of(drawing->style->mu, drawing->ranking->ranked)};
    Plan plan = {.drawing = drawing, .ridge = ridge, .first = first, .end = end};
    return compute("structure", &plan, blocks, job, error);
}

Layer *contributors_of_strokes(const Drawing *drawing, const Scene *mask, double radius,
                               Blocks blocks, Job *job, Error *error) {
    const Style *style = drawing->style;
    int reach = (int)(radius * UNIT);
    Plan plan = {.drawing = drawing,
                 .ridge = {.radius = reach, .gain = 127.0F / (float)reach},
                 .end = 1,
                 .mask = mask};
    if (!mask &&
        !(plan.highlights = calloc(drawing->scene->line_count / 64 + 1, sizeof(uint64_t)))) {
        error_memory(error);
        return NULL;
    }
    for (size_t i = 0; !mask && i < style->highlight_count; i++)
        plan.highlights[style->highlight[i] / 64] |= (uint64_t)1 << style->highlight[i] % 64;
    Layer *layer = compute("highlight", &plan, blocks, job, error);
    free(plan.highlights);
    return layer;
}
