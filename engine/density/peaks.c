#include "engine/density/peaks.h"

#include "engine/base/minmax.h"
#include "engine/density/canvas.h"
#include "engine/geometry/sweep.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

enum { SIDE = 64, CLOSER_BITS = 2, PARTS = 1 << CLOSER_BITS, PART = SIDE / PARTS };

typedef struct {
    Drawing drawing; /* with the view as it is seen from this far */
    int lines;
} Look;

/* The view on pixels that are 2^bits times as large, and a little wider to fill the last ones. */
static View seen_from_afar(View view, int bits) {
    View far = view;
    far.width = ((view.width - 1) >> bits) + 1;
    far.height = ((view.height - 1) >> bits) + 1;
    far.box.x1 +=
        (view.box.x1 - view.box.x0) * (ldexp((double)far.width, bits) / (double)view.width - 1);
    far.box.y0 -=
        (view.box.y1 - view.box.y0) * (ldexp((double)far.height, bits) / (double)view.height - 1);
    return view_is_valid(&far) ? far : (View){view.projection, view.box, far.width, far.height};
}

static Rect within(const View *view, int64_t x, int64_t y, int side) {
    return (Rect){x, y, (int)min(view->width - x, side), (int)min(view->height - y, side)};
}

/* Notes the largest density of each part, and returns the most lines that crossed a pixel. */
static int32_t measure_parts(const Canvas *canvas, double factor, Peak *parts) {
    const float *weights =
        canvas->drawing->style->weight == WEIGHT_COUNT ? NULL : canvas_weights(canvas);
    int32_t most = 0;
    for (int y = 0; y < canvas->window.height; y++)
        for (int x = 0; x < canvas->window.width; x++) {
            int32_t lines = canvas->scratch->sums[SUM_COUNT][y * canvas->sum_stride + x];
            double density =
                factor * (weights ? weights[y * canvas->cell_stride + x] : (double)lines);
            Peak *part = &parts[y / PART * PARTS + x / PART];
            part->density = max(density, part->density);
            most = max(lines, most);
        }
    return most;
}

static bool draw_rounds(const Look *look, const Canvas *canvas, Sweep *sweep, SortList *entries,
                        Peak *parts) {
    bool weighs = look->drawing.style->weight != WEIGHT_COUNT, has_lines = false;
    canvas_clear_weights(canvas);
    for (int round = 0, halvings = sweep->rounds->halvings; round <= halvings; round++) {
        if (!sweep_gather(sweep, round, NULL, entries))
            return false;
        canvas_sort_by_cluster(&look->drawing, entries);
        if (weighs && !canvas_add_weights(canvas, entries->items, entries->count))
            return false;
        if (entries->count)
            canvas_sum_lines(canvas, entries->items, entries->count, has_lines, false,
                             canvas->scratch->sums);
        has_lines |= entries->count > 0;
        for (int i = 0; i < PARTS * PARTS; i++)
            parts[i].density = 0;
        if (has_lines && measure_parts(canvas, ldexp(1, halvings - round), parts) >= look->lines)
            break;
    }
    return true;
}

/* The block is a Peak for each part. */
static bool look_at(const void *argument, Rect rect, SortList *entries, void *scratch,
                    void **block) {
    const Look *look = argument;
    Peak *parts = *block = calloc((size_t)PARTS * PARTS, sizeof *parts);
    if (!parts)
        return false;
    for (int i = 0; i < PARTS * PARTS; i++)
        parts[i].rect =
            within(&look->drawing.view, rect.x + i % PARTS * PART, rect.y + i / PARTS * PART, PART);
    Canvas canvas = canvas_of(&look->drawing, rect, scratch);
    Sweep sweep;
    bool done = sweep_start(&sweep, &canvas.window, look->drawing.scene->sample) &&
                draw_rounds(look, &canvas, &sweep, entries, parts);
    sweep_clear(&sweep);
    return done;
}

static void offer(Peaks *peaks, size_t wanted, Peak peak) {
    size_t place = peaks->count;
    while (place > 0 && peaks->at[place - 1].density < peak.density)
        place--;
    if (place == wanted || peak.density == 0)
        return;
    peaks->count = min(peaks->count + 1, wanted);
    for (size_t i = peaks->count - 1; i > place; i--)
        peaks->at[i] = peaks->at[i - 1];
    peaks->at[place] = peak;
}

bool peaks_find(const Drawing *drawing, size_t wanted, int lines, Peaks *peaks, Job *job,
                Error *error) {
    assert(wanted <= PEAKS_MOST && drawing->scene->sample);
    int bits = 0;
    while ((max(drawing->view.width, drawing->view.height) - 1) >> bits >= SIDE)
        bits += CLOSER_BITS;
    Look look = {*drawing, lines};
    LayerStage stage = {"peaks", sizeof(Peak) * PARTS * PARTS, sizeof(CanvasScratch), look_at,
                        &look};
    for (*peaks = (Peaks){.count = 1}; bits >= 0 && peaks->count; bits -= CLOSER_BITS) {
        look.drawing.view = seen_from_afar(drawing->view, bits);
        Rect rects[PEAKS_MOST];
        for (size_t i = 0; i < peaks->count; i++)
            rects[i] = within(&look.drawing.view, peaks->at[i].rect.x * PARTS,
                              peaks->at[i].rect.y * PARTS, SIDE);
        Layer *layer = layer_compute(&stage, (Blocks){rects, peaks->count}, job, error);
        if (!layer)
            return false;
        peaks->count = 0;
        for (size_t i = 0; i < layer->count; i++)
            for (int part = 0; part < PARTS * PARTS; part++)
                offer(peaks, wanted, ((const Peak *)layer->blocks[i])[part]);
        layer_destroy(layer);
    }
    return true;
}
