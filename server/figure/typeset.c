#include "server/figure/typeset.h"

#include <math.h>
#include <pango/pangocairo.h>
#include <string.h>

#if defined(__SANITIZE_ADDRESS__)
/* Fontconfig keeps its tables for the life of the process, behind offsets that LeakSanitizer
 * cannot follow. */
const char *__lsan_default_suppressions(void);
__attribute__((weak)) const char *__lsan_default_suppressions(void) {
    return "leak:libfontconfig.so";
}
#endif

/* On pixels, a line is set this many times as wide and then squeezed. */
enum { STRETCH = 3 };

/* It is never told of Cairo's matrix, so a line is painted just as it was measured. */
static PangoContext *create_context(void) {
    PangoContext *context = pango_font_map_create_context(pango_cairo_font_map_get_default());
    /* Unhinted metrics are the same in every format, and on every machine's font settings. */
    cairo_font_options_t *options = cairo_font_options_create();
    cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
    cairo_font_options_set_hint_style(options, CAIRO_HINT_STYLE_SLIGHT);
    cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
    pango_cairo_context_set_font_options(context, options);
    cairo_font_options_destroy(options);
    pango_context_set_round_glyph_positions(context, FALSE);
    /* The choice of fonts must not follow the locale that the program was started in. */
    pango_context_set_language(context, pango_language_from_string("en"));
    return context;
}

static PangoLayout *lay_out(const char *line, Font font, double unit) {
    PangoContext *context = create_context();
    PangoLayout *layout = pango_layout_new(context);
    g_object_unref(context);
    PangoFontDescription *description = pango_font_description_new();
    pango_font_description_set_family_static(description, FONT_FAMILY);
    pango_font_description_set_weight(description,
                                      font.bold ? PANGO_WEIGHT_BOLD : PANGO_WEIGHT_NORMAL);
    pango_font_description_set_absolute_size(description, font.size * unit * PANGO_SCALE);
    pango_layout_set_font_description(layout, description);
    pango_font_description_free(description);
    pango_layout_set_text(layout, line, -1);
    return layout;
}

double typeset_width(const char *line, Font font, double unit) {
    PangoLayout *layout = lay_out(line, font, unit);
    int width;
    pango_layout_get_size(layout, &width, NULL);
    g_object_unref(layout);
    return (double)width / PANGO_SCALE;
}

void typeset_show(cairo_t *cairo, const CanvasItem *item, double unit) {
    if (cairo_status(cairo) != CAIRO_STATUS_SUCCESS)
        return;
    PangoLayout *layout = lay_out(item->data, item->font, unit);
    cairo_move_to(cairo, 0, 0);
    pango_cairo_show_layout_line(cairo, pango_layout_get_line_readonly(layout, 0));
    g_object_unref(layout);
}

/* Averages each STRETCH pixels of a mask into one, and clears the rest. */
static void squeeze(cairo_surface_t *mask) {
    cairo_surface_flush(mask);
    int width = cairo_image_surface_get_width(mask), narrow = width / STRETCH;
    uint8_t *row = cairo_image_surface_get_data(mask);
    for (int y = 0; y < cairo_image_surface_get_height(mask); y++) {
        for (int x = 0; x < narrow; x++) {
            int sum = STRETCH / 2;
            for (int i = 0; i < STRETCH; i++)
                sum += row[x * STRETCH + i];
            row[x] = (uint8_t)(sum / STRETCH);
        }
        memset(row + narrow, 0, (size_t)(width - narrow));
        row += cairo_image_surface_get_stride(mask);
    }
    cairo_surface_mark_dirty(mask);
}

cairo_status_t typeset_show_finely(cairo_t *cairo, const CanvasItem *item, double unit) {
    double width = item->box.x1 - item->box.x0, height = item->box.y1 - item->box.y0;
    double length = item->font.turned ? height : width;
    /* Around the baseline, for what overhangs. */
    double room = round(item->font.turned ? width : height);
    cairo_surface_t *mask = cairo_image_surface_create(
        CAIRO_FORMAT_A8, STRETCH * (int)(length + 2 * room), 2 * (int)room);
    cairo_t *wide = cairo_create(mask);
    cairo_scale(wide, STRETCH, 1);
    cairo_translate(wide, room, room);
    typeset_show(wide, item, unit);
    cairo_status_t status = cairo_status(wide);
    cairo_destroy(wide);
    if (status == CAIRO_STATUS_SUCCESS) {
        squeeze(mask);
        cairo_mask_surface(cairo, mask, -room, -room);
    }
    cairo_surface_destroy(mask);
    return status;
}
