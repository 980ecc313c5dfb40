#include "engine/render/layers.h"

#include "engine/density/density.h"
#include "engine/normals/contributors.h"
#include "engine/render/cache_keys.h"

/* Contributors that are kept serve every sigma up to the share of the lines that they were found
 * among. Most pictures select at most this share, and the lines past it cost half as much again. */
static const double USUAL_SIGMA = 0.6;

typedef struct {
    const Sheets *sheets;
    LayerKind kind;
    Job *job;
} Request;

static int32_t selected_count(const Drawing *drawing) {
    return selection_count(drawing->style->sigma, drawing->ranking->ranked);
}

/* How many lines, in order of priority, the contributors are found among. */
static int32_t drawn_count(const Sheets *sheets) {
    uint32_t lines = sheets->drawing->ranking->ranked;
    int32_t selected = selected_count(sheets->drawing), usual = selection_count(USUAL_SIGMA, lines);
    return !sheets->memo ? selected : selected <= usual ? usual : (int32_t)lines;
}

/* Whether the last selected line ties with the next, which is drawn but not selected. */
static bool parts_a_tie(const Sheets *sheets) {
    const Drawing *drawing = sheets->drawing;
    Focus focus = focus_of(drawing->style->mu, drawing->ranking->ranked);
    int32_t selected = selected_count(drawing);
    return selected < drawn_count(sheets) && focus_tie_start(&focus, selected) < selected;
}

static Layer *compute_layer(const Sheets *sheets, LayerKind kind, Job *job, Error *error) {
    const Drawing *drawing = sheets->drawing;
    if (kind == LAYER_DENSITY)
        return density_compute(drawing, sheets->blocks, job, error);
    if (kind == LAYER_HIGHLIGHTS)
        return contributors_of_highlights(drawing, sheets->blocks, job, error);
    if (kind == LAYER_CONTRIBUTORS)
        return contributors_compute(drawing, sheets->blocks, 0, drawn_count(sheets), job, error);
    int32_t selected = selected_count(drawing);
    return contributors_compute(drawing, sheets->blocks, selected - 1, selected, job, error);
}

static void *make_layer(void *argument, size_t *bytes, Error *error) {
    const Request *request = argument;
    Layer *layer = compute_layer(request->sheets, request->kind, request->job, error);
    *bytes = layer ? layer_bytes(layer) : 0;
    return layer;
}

bool layers_load(Sheets *sheets, LayerKind kind, Job *job, Error *error) {
    if (sheets->layers[kind].value || (kind == LAYER_TIE && !parts_a_tie(sheets)))
        return true;
    CacheKey key;
    MemoRequest request = {
        NULL, &key, sizeof key, make_layer, &(Request){sheets, kind, job}, layer_destroy};
    if (kind == LAYER_DENSITY) {
        request.kind = "view";
        cache_key_of_density(&key, sheets->drawing, sheets->rect);
    } else if (kind == LAYER_CONTRIBUTORS) {
        request.kind = "contributors";
        cache_key_of_contributors(&key, sheets->drawing, sheets->rect, drawn_count(sheets));
    }
    /* The other two draw few lines, and are not worth keeping. */
    return memo_hold(request.kind ? sheets->memo : NULL, &request, &sheets->layers[kind], error);
}
