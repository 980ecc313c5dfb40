#include "server/figure/colour_bar.h"

#include "engine/colour/colormap.h"
#include "server/figure/text.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* In units. */
enum {
    THICKNESS = 16,
    LEAST_RAMP = 5,
    SHORTEST = 110,
    LONGEST = 900,
    LENGTH_ALONE = 360,
    NAME_WIDTH = 190
};

static const Font NAME_FONT = {.size = SIZE_TICK};

bool colour_bar_open(ColourBar *bar, const Drawing *drawing, const Names *groups, Job *job,
                     Error *error) {
    const Style *style = drawing->style;
    *bar = (ColourBar){.drawing = *drawing, .groups = groups};
    if (!drawing->histogram && scale_needs_histogram(&style->scale)) {
        if (!render_histogram(drawing, &bar->histogram, job, error))
            return false;
        bar->drawing.histogram = &bar->histogram;
    }
    bar->tone = scale_resolve(&style->scale, bar->drawing.histogram);
    for (int cluster = 0; drawing->clusters && cluster < drawing->clusters->count; cluster++)
        if (!style->only || (style->only >> cluster & 1))
            bar->cluster[bar->ramp_count++] = cluster;
    if (bar->ramp_count == 0)
        bar->cluster[bar->ramp_count++] = -1;
    return true;
}

void colour_bar_close(ColourBar *bar) {
    free(bar->histogram.bytes);
}

Axis colour_bar_axis(const ColourBar *bar) {
    return (Axis){
        .kind = AXIS_DENSITY, .tone = &bar->tone, .clamped = bar->drawing.style->scale.vmax > 0};
}

const char *colour_bar_unit(const ColourBar *bar) {
    static const char *const UNITS[] = {[WEIGHT_COUNT] = "Lines per pixel",
                                        [WEIGHT_CDE] = "Segments per pixel",
                                        [WEIGHT_COLUMN] = "Line shares per pixel"};
    return UNITS[bar->drawing.style->weight];
}

void colour_bar_ramp(const ColourBar *bar, int ramp, Colormap *colormap) {
    const Style *style = bar->drawing.style;
    if (bar->cluster[ramp] < 0)
        *colormap = style->colormap;
    else
        colormap_of_hue(style->cluster_hue[bar->cluster[ramp]], colormap);
}

Rgba colour_bar_colour(const Colormap *colormap, double t) {
    Rgb rgb = colormap_at(colormap, t);
    return (Rgba){lround(rgb.r * 255), lround(rgb.g * 255), lround(rgb.b * 255), 255};
}

const char *colour_bar_name(const ColourBar *bar, int ramp, char buffer[DECIMAL_TEXT_SIZE]) {
    int cluster = bar->cluster[ramp];
    if (bar->groups) {
        int64_t group = bar->drawing.clusters->group[cluster];
        return group < 0 ? "other" : names_at(bar->groups, (uint32_t)group);
    }
    snprintf(buffer, DECIMAL_TEXT_SIZE, "Cluster %d", cluster + 1);
    return buffer;
}

/* The ramps side by side, each `thickness` pixels thick. Density rises upwards or rightwards. */
static void put_ramps(const ColourBar *bar, Canvas *canvas, Box box, int thickness, bool upright) {
    int width = (int)(box.x1 - box.x0), length = upright ? (int)(box.y1 - box.y0) : width;
    Rgba *pixels = canvas_image(canvas, box);
    for (int ramp = 0; pixels && ramp < bar->ramp_count; ramp++) {
        Colormap colormap;
        colour_bar_ramp(bar, ramp, &colormap);
        for (int along = 0; along < length; along++) {
            Rgba colour = colour_bar_colour(&colormap, (along + 0.5) / length);
            for (int across = ramp * thickness; across < (ramp + 1) * thickness; across++)
                pixels[upright ? (length - 1 - along) * width + across : across * width + along] =
                    colour;
        }
    }
    canvas_frame(canvas, box);
}

void colour_bar_put_beside(const ColourBar *bar, Canvas *canvas, Box plot) {
    double unit = canvas->unit, overhang = text_height(canvas, NAME_FONT) / 2;
    double length = round(fmax(SHORTEST * unit, fmin(plot.y1 - plot.y0, LONGEST * unit)));
    double top = floor((plot.y0 + plot.y1 - length) / 2);
    Box band = {-INFINITY, top - overhang, INFINITY, top + length + overhang};
    double left = ceil(canvas_occupied(canvas, plot, band).x1 + THICKNESS * unit);
    int thickness = (int)round(unit * fmax(LEAST_RAMP, THICKNESS / sqrt(bar->ramp_count)));
    Box box = {left, top, left + thickness * bar->ramp_count, top + length};
    Ticks ticks;
    put_ramps(bar, canvas, box, thickness, true);
    axes_put(canvas, box, SIDE_RIGHT, colour_bar_axis(bar), &ticks);
    axes_label(canvas, box, SIDE_RIGHT, colour_bar_unit(bar));
}

/* "name (1,204 lines)". */
static void describe(const ColourBar *bar, int ramp, Canvas *canvas,
                     char text[FIGURE_MAX_TEXT + 1]) {
    char buffer[DECIMAL_TEXT_SIZE], name[FIGURE_MAX_TEXT + 1];
    uint32_t lines = bar->drawing.clusters->size[bar->cluster[ramp]];
    text_shorten(canvas, colour_bar_name(bar, ramp, buffer), NAME_FONT, NAME_WIDTH * canvas->unit,
                 name);
    decimal_write((Decimal){lines, 0}, NOTATION_GROUPED, buffer);
    char whole[sizeof name + sizeof buffer + 16];
    snprintf(whole, sizeof whole, "%s (%s line%s)", name, buffer, lines == 1 ? "" : "s");
    text_clean(whole, text);
}

static int list_highlight(const ColourBar *bar, KeyEntry *entry) {
    const Style *style = bar->drawing.style;
    *entry = style->highlight_count > 0
                 ? (KeyEntry){{style->highlight_color, 2, false}, "Highlighted"}
                 : (KeyEntry){{style->highlight_color, 3, false}, "Odd stretch"};
    return style->highlight_count > 0 || bar->drawing.stretches;
}

void colour_bar_put_key(const ColourBar *bar, Canvas *canvas, Box plot) {
    KeyEntry entries[KEY_MAX_ENTRIES];
    int count = 0;
    for (; count < bar->ramp_count && bar->cluster[count] >= 0; count++) {
        Colormap colormap;
        colour_bar_ramp(bar, count, &colormap);
        entries[count].pen = (Pen){colour_bar_colour(&colormap, 0.35), 10, false};
        describe(bar, count, canvas, entries[count].name);
    }
    count += list_highlight(bar, &entries[count]);
    axes_key(canvas, plot, entries, count);
}

void colour_bar_put_alone(const ColourBar *bar, Canvas *canvas) {
    int thickness = (int)text_height(canvas, NAME_FONT) + 1;
    Box box = {0, 0, round(LENGTH_ALONE * canvas->unit), thickness * bar->ramp_count};
    put_ramps(bar, canvas, box, thickness, false);
    KeyEntry entry;
    for (int ramp = 0; ramp < bar->ramp_count && bar->cluster[ramp] >= 0; ramp++) {
        describe(bar, ramp, canvas, entry.name);
        text_put(canvas, entry.name, NAME_FONT,
                 (Point){box.x1 + 8 * canvas->unit, (ramp + 0.5) * thickness}, ALIGN_START,
                 ALIGN_MIDDLE);
    }
    Ticks ticks;
    axes_put(canvas, box, SIDE_BOTTOM, colour_bar_axis(bar), &ticks);
    axes_label(canvas, box, SIDE_BOTTOM, colour_bar_unit(bar));
    axes_key(canvas, box, &entry, list_highlight(bar, &entry));
}
