#include "engine/render/layers.h"

#include "engine/density/density.h"
#include "engine/normals/contributors.h"
#include "engine/render/cache_keys.h"

/* Contributors that are kept serve every sigma up to the share of the lines that they were found
 * among. Most pictures select at most this share, and the lines past it cost half as much again. */
static const double USUAL_SIGMA = 0.6;

typedef struct {
    const Sheets *sheets;
    const Drawing *drawing;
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

static const Scene *mask_of(const Drawing *drawing, StrokeKind kind) {
    return kind == STROKE_FLAGGED   ? drawing->flagged
           : kind == STROKE_STRETCH ? drawing->stretches
                                    : NULL;
}

static bool is_drawn(const Sheets *sheets, LayerKind kind) {
    const Drawing *drawing = sheets->drawing;
    if (kind == LAYER_STROKES + STROKE_HIGHLIGHTED)
        return drawing->style->highlight_count > 0;
    if (kind >= LAYER_STROKES)
        return mask_of(drawing, (StrokeKind)(kind - LAYER_STROKES)) != NULL;
    return kind == LAYER_CONTEXT ? drawing->context != NULL
                                 : kind != LAYER_TIE || parts_a_tie(sheets);
}

static Layer *compute_layer(const Request *request, Error *error) {
    const Sheets *sheets = request->sheets;
    const Drawing *drawing = request->drawing;
    LayerKind kind = request->kind;
    Job *job = request->job;
    if (kind == LAYER_DENSITY || kind == LAYER_CONTEXT)
        return density_compute(drawing, sheets->blocks, job, error);
    if (kind >= LAYER_STROKES) {
        StrokeKind stroke = (StrokeKind)(kind - LAYER_STROKES);
        return contributors_of_strokes(drawing, mask_of(drawing, stroke),
                                       highlight_radius(drawing->style, stroke), sheets->blocks,
                                       job, error);
    }
    if (kind == LAYER_CONTRIBUTORS)
        return contributors_compute(drawing, sheets->blocks, 0, drawn_count(sheets), job, error);
    int32_t selected = selected_count(drawing);
    return contributors_compute(drawing, sheets->blocks, selected - 1, selected, job, error);
}

static void *make_layer(void *argument, size_t *bytes, Error *error) {
    Layer *layer = compute_layer(argument, error);
    *bytes = layer ? layer_bytes(layer) : 0;
    return layer;
}

static bool load(Sheets *sheets, const Drawing *drawing, LayerKind kind, Job *job, Error *error) {
    CacheKey key;
    MemoRequest request = {
        NULL, &key, sizeof key, make_layer, &(Request){sheets, drawing, kind, job}, layer_destroy};
    if (kind == LAYER_DENSITY || kind == LAYER_CONTEXT) {
        request.kind = "view";
        cache_key_of_density(&key, drawing, sheets->rect);
    } else if (kind == LAYER_CONTRIBUTORS) {
        request.kind = "contributors";
        cache_key_of_contributors(&key, drawing, sheets->rect, drawn_count(sheets));
    }
    /* The others draw few lines, and are not worth keeping. */
    return memo_hold(request.kind ? sheets->memo : NULL, &request, &sheets->layers[kind], error);
}

/* The context is counted as a plain picture of it would be, so the two share a layer. */
static bool load_context(Sheets *sheets, Job *job, Error *error) {
    Drawing drawing = *sheets->drawing;
    Style style = *drawing.style;
    style.weight = WEIGHT_COUNT;
    drawing.style = &style;
    drawing.scene = drawing.context;
    drawing.clusters = NULL;
    return load(sheets, &drawing, LAYER_CONTEXT, job, error);
}

bool layers_load(Sheets *sheets, LayerKind kind, Job *job, Error *error) {
    if (sheets->layers[kind].value || !is_drawn(sheets, kind))
        return true;
    return kind == LAYER_CONTEXT ? load_context(sheets, job, error)
                                 : load(sheets, sheets->drawing, kind, job, error);
}
