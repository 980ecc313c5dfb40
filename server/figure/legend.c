#include "server/figure/legend.h"

#include "server/figure/colour_bar.h"
#include "server/figure/paint.h"

#include <stdio.h>
#include <string.h>

/* Joined linearly, this many stops follow every named colormap closely. */
enum { STOPS = 33 };

/* The ticks suit a level bar of about this many pixels, with labels in small type. */
enum { BAR_LENGTH = 240, TICK_SPACING = 48, LABEL_GAP = 8, CHARACTER_WIDTH = 7 };

static double estimate_width(void *context, const char *label) {
    (void)context;
    return CHARACTER_WIDTH * (double)strlen(label);
}

/* Takes both, and gives NULL unless both exist and the append succeeds. */
static json_t *append(json_t *list, json_t *value) {
    if (json_array_append_new(list, value) == 0)
        return list;
    json_decref(list);
    return NULL;
}

static json_t *colour_of_stop(const Colormap *colormap, int stop) {
    Rgba colour = colour_bar_colour(colormap, (double)stop / (STOPS - 1));
    char text[8];
    snprintf(text, sizeof text, "#%02x%02x%02x", colour.r, colour.g, colour.b);
    return json_string(text);
}

static json_t *list_stops(const ColourBar *bar) {
    json_t *stops = json_array();
    for (int stop = 0; stop < STOPS; stop++) {
        double t = (double)stop / (STOPS - 1);
        json_t *colour =
            bar->cluster[0] < 0 ? colour_of_stop(&bar->drawing.style->colormap, stop) : json_null();
        stops = append(stops, json_pack("{sfsfso}", "t", t, "density", scale_density(&bar->tone, t),
                                        "color", colour));
    }
    return stops;
}

static json_t *list_ticks(const ColourBar *bar) {
    Axis axis = colour_bar_axis(bar);
    axis.length = BAR_LENGTH;
    axis.spacing = TICK_SPACING;
    axis.gap = LABEL_GAP;
    axis.extent = estimate_width;
    Ticks ticks;
    ticks_choose(&axis, &ticks);
    json_t *list = json_array();
    for (const Tick *tick = ticks.at; tick < ticks.at + ticks.count; tick++)
        list = append(list, json_pack("{sfsfss}", "t", tick->place / BAR_LENGTH, "density",
                                      tick->value, "label", tick->label));
    return list;
}

static json_t *list_clusters(const ColourBar *bar) {
    json_t *list = json_array();
    for (int ramp = 0; ramp < bar->ramp_count && bar->cluster[ramp] >= 0; ramp++) {
        int cluster = bar->cluster[ramp];
        char buffer[DECIMAL_TEXT_SIZE];
        Colormap colormap;
        colour_bar_ramp(bar, ramp, &colormap);
        json_t *colours = json_array();
        for (int stop = 0; stop < STOPS; stop++)
            colours = append(colours, colour_of_stop(&colormap, stop));
        list = append(list, json_pack("{sisssfsIso}", "cluster", cluster + 1, "name",
                                      colour_bar_name(bar, ramp, buffer), "hue",
                                      bar->drawing.style->cluster_hue[cluster], "lines",
                                      (json_int_t)bar->drawing.clusters->size[cluster], "colors",
                                      colours));
    }
    return list;
}

json_t *legend_json(const Drawing *drawing, const Names *groups, Job *job, Error *error) {
    static const char *const SCALES[] = {
        [SCALE_POWER] = "power", [SCALE_LOG] = "log", [SCALE_EQ_HIST] = "eq_hist"};
    static const char *const WEIGHTS[] = {
        [WEIGHT_COUNT] = "count", [WEIGHT_CDE] = "cde", [WEIGHT_COLUMN] = "column"};
    ColourBar bar;
    if (!colour_bar_open(&bar, drawing, groups, job, error))
        return NULL;
    json_t *legend = json_pack(
        "{sssosfsssssososo}", "scale", SCALES[bar.tone.kind], "exponent",
        bar.tone.kind == SCALE_POWER ? json_real(bar.tone.exponent) : json_null(), "vmax",
        bar.tone.vmax, "weight", WEIGHTS[drawing->style->weight], "unit", colour_bar_unit(&bar),
        "stops", list_stops(&bar), "ticks", list_ticks(&bar), "clusters", list_clusters(&bar));
    colour_bar_close(&bar);
    if (!legend)
        error_memory(error);
    return legend;
}

bool legend_png(const Drawing *drawing, const Names *groups, Bytes *png, Job *job, Error *error) {
    ColourBar bar;
    if (!colour_bar_open(&bar, drawing, groups, job, error))
        return false;
    Canvas canvas;
    canvas_init(&canvas, 1, drawing->style->background);
    colour_bar_put_alone(&bar, &canvas);
    colour_bar_close(&bar);
    return paint_canvas(&canvas, FIGURE_PNG, png, job, error);
}
