#include "engine/sheets.h"

#include "engine/density/density.h"
#include "engine/histogram.h"
#include "engine/structure/contributors.h"
#include "engine/survey/sample.h"

#include <stdlib.h>
#include <string.h>

/* All that a kept value depends on. What does not bear on a kind stays zero. */
typedef struct {
    uint64_t scene, ranking, clusters;
    Box box;
    int64_t width, height;
    Rect rect;
    Focus focus;
    int32_t places;
    int32_t kernel, smooth, weight;
    uint32_t only;
} Key;

typedef struct {
    Sheets *sheets;
    LayerKind kind;
    Job *job;
} Order;

static int min(int a, int b) {
    return a < b ? a : b;
}

bool sheets_open(Sheets *sheets, const Drawing *drawing, Rect rect, Error *error) {
    size_t columns = (rect.width + BLOCK - 1) / BLOCK;
    size_t count = columns * ((rect.height + BLOCK - 1) / BLOCK);
    *sheets = (Sheets){.drawing = drawing,
                       .rects = malloc(count * sizeof(Rect)),
                       .count = count,
                       .counted = count,
                       .columns = columns,
                       .per_sheet = SHEET_BLOCKS / columns * columns,
                       .rect = rect};
    if (!sheets->rects)
        return error_memory(error);
    sheets->memo = count <= sheets->per_sheet ? drawing->memo : NULL;
    for (size_t i = 0; i < count; i++) {
        int x = (int)(i % columns) * BLOCK, y = (int)(i / columns) * BLOCK;
        sheets->rects[i] =
            (Rect){rect.x + x, rect.y + y, min(BLOCK, rect.width - x), min(BLOCK, rect.height - y)};
    }
    return true;
}

bool sheets_open_view(Sheets *sheets, const Drawing *drawing, Job *job, Error *error) {
    const View *view = &drawing->view;
    if (view->width <= RENDER_MAX_SIZE && view->height <= RENDER_MAX_SIZE)
        return sheets_open(sheets, drawing, (Rect){0, 0, (int)view->width, (int)view->height},
                           error);
    Sample sample = {0};
    bool found = sample_blocks(drawing, &sample, job, error);
    *sheets = (Sheets){.drawing = drawing,
                       .rects = sample.rects,
                       .count = sample.count,
                       .counted = sample.even,
                       .per_sheet = SHEET_BLOCKS / 4};
    return found;
}

bool sheets_cover_view(const Sheets *sheets) {
    const Rect *rect = &sheets->rect;
    const View *view = &sheets->drawing->view;
    return !rect->width ||
           (!rect->x && !rect->y && rect->width == view->width && rect->height == view->height);
}

static void let_go(const Memo *memo, Held *held) {
    if (held->destroy)
        held->destroy((void *)held->value);
    else if (held->value)
        memo->release(memo->context, held->handle);
    *held = (Held){0};
}

static bool hold(const Memo *memo, const MemoRequest *request, Held *held, Error *error) {
    size_t bytes;
    if (memo)
        held->value = memo->acquire(memo->context, request, &held->handle, error);
    else if ((held->value = request->make(request->argument, &bytes, error)))
        held->destroy = request->destroy;
    return held->value != NULL;
}

bool sheets_turn(Sheets *sheets, size_t first) {
    if (first >= sheets->count)
        return false;
    for (LayerKind kind = 0; kind < LAYER_KINDS && first != sheets->first; kind++)
        let_go(sheets->memo, &sheets->layers[kind]);
    size_t left = sheets->count - first;
    sheets->first = first;
    sheets->blocks =
        (Blocks){sheets->rects + first, left < sheets->per_sheet ? left : sheets->per_sheet};
    return true;
}

void sheets_close(Sheets *sheets) {
    for (LayerKind kind = 0; kind < LAYER_KINDS; kind++)
        let_go(sheets->memo, &sheets->layers[kind]);
    let_go(sheets->drawing->memo, &sheets->histogram);
    free(sheets->rects);
}

static void start_key(Key *key, const Drawing *drawing) {
    memset(key, 0, sizeof *key);
    key->scene = drawing->scene->serial;
    key->box = drawing->view.box;
    key->width = drawing->view.width;
    key->height = drawing->view.height;
    key->kernel = drawing->style->kernel;
    if (drawing->clusters) {
        key->clusters = drawing->clusters->serial;
        key->only = drawing->style->only;
    }
}

/* A kept map serves every sigma up to the lines that it holds. Most pictures select at most 60% of
 * them, and the lines past that cost half as much again. */
static int32_t places_to_draw(const Sheets *sheets) {
    uint32_t lines = sheets->drawing->ranking->ranked;
    int32_t selected = selection_count(sheets->drawing->style->sigma, lines);
    int32_t most = selection_count(0.6, lines);
    return !sheets->memo ? selected : selected <= most ? most : (int32_t)lines;
}

static Layer *compute_layer(const Sheets *sheets, LayerKind kind, Job *job, Error *error) {
    const Drawing *drawing = sheets->drawing;
    if (kind == LAYER_DENSITY)
        return density_compute(drawing, sheets->blocks, job, error);
    if (kind == LAYER_HIGHLIGHTS)
        return contributors_of_highlights(drawing, sheets->blocks, job, error);
    int32_t selected = selection_count(drawing->style->sigma, drawing->ranking->ranked);
    if (kind == LAYER_TWIN)
        return contributors_compute(drawing, sheets->blocks, selected - 1, selected, job, error);
    return contributors_compute(drawing, sheets->blocks, 0, places_to_draw(sheets), job, error);
}

static void *make_layer(void *argument, size_t *bytes, Error *error) {
    const Order *order = argument;
    Layer *layer = compute_layer(order->sheets, order->kind, order->job, error);
    *bytes = layer ? layer_bytes(layer) : 0;
    return layer;
}

/* In a kept map, an unselected line may have won pixels from its selected twin. */
static bool splits_twins(const Sheets *sheets) {
    const Style *style = sheets->drawing->style;
    uint32_t lines = sheets->drawing->ranking->ranked;
    Focus focus = focus_of(style->mu, lines);
    int32_t selected = selection_count(style->sigma, lines);
    return selected < places_to_draw(sheets) && focus_tier(&focus, selected) < selected;
}

bool sheets_load(Sheets *sheets, LayerKind kind, Job *job, Error *error) {
    const Drawing *drawing = sheets->drawing;
    if (sheets->layers[kind].value || (kind == LAYER_TWIN && !splits_twins(sheets)))
        return true;
    Key key;
    start_key(&key, drawing);
    key.rect = sheets->rect;
    if (kind == LAYER_DENSITY) {
        key.smooth = drawing->style->smooth;
        key.weight = (int32_t)drawing->style->weight;
    } else if (kind == LAYER_CONTRIBUTORS) {
        key.ranking = drawing->ranking->serial;
        key.places = places_to_draw(sheets);
        key.focus = focus_of(drawing->style->mu, drawing->ranking->ranked);
    }
    MemoRequest request = {kind == LAYER_DENSITY ? "view" : "contributors",
                           &key,
                           sizeof key,
                           make_layer,
                           &(Order){sheets, kind, job},
                           layer_destroy};
    bool worth_keeping = kind == LAYER_DENSITY || kind == LAYER_CONTRIBUTORS;
    return hold(worth_keeping ? sheets->memo : NULL, &request, &sheets->layers[kind], error);
}

static bool tally_sheets(Sheets *sheets, Tally *tally, Job *job, Error *error) {
    for (size_t first = 0; sheets_turn(sheets, first); first += sheets->per_sheet)
        if (!sheets_load(sheets, LAYER_DENSITY, job, error) ||
            !tally_add(tally, sheets->layers[LAYER_DENSITY].value, sheets->blocks,
                       sheets->counted > first ? sheets->counted - first : 0, job, error))
            return false;
    return true;
}

static bool tally_view(Sheets *sheets, Tally *tally, Job *job, Error *error) {
    if (sheets_cover_view(sheets))
        return tally_sheets(sheets, tally, job, error);
    Sheets whole;
    bool done = sheets_open_view(&whole, sheets->drawing, job, error) &&
                tally_sheets(&whole, tally, job, error);
    sheets_close(&whole);
    return done;
}

static void destroy_histogram(void *value) {
    Histogram *histogram = value;
    if (histogram)
        free(histogram->bytes);
    free(histogram);
}

static void *make_histogram(void *argument, size_t *bytes, Error *error) {
    const Order *order = argument;
    Tally *tally = calloc(1, sizeof *tally);
    Histogram *histogram = calloc(1, sizeof *histogram);
    bool made = tally && histogram;
    if (made)
        made = tally_view(order->sheets, tally, order->job, error) &&
               (histogram_of_tally(tally, histogram) || error_memory(error));
    else
        error_memory(error);
    free(tally);
    if (!made) {
        destroy_histogram(histogram);
        return NULL;
    }
    *bytes = sizeof *histogram + histogram->size;
    return histogram;
}

const Histogram *sheets_histogram(Sheets *sheets, Job *job, Error *error) {
    Key key;
    start_key(&key, sheets->drawing);
    key.weight = (int32_t)sheets->drawing->style->weight;
    MemoRequest request = {
        "histogram",      &key, sizeof key, make_histogram, &(Order){.sheets = sheets, .job = job},
        destroy_histogram};
    if (!sheets->histogram.value)
        hold(sheets->drawing->memo, &request, &sheets->histogram, error);
    return sheets->histogram.value;
}
