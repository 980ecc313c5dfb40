#include "server/figure/layout.h"

#include "server/model/summary_report.h"

#include <stdio.h>

static Axis x_axis(const Figure *figure) {
    const View *view = &figure->drawing->view;
    AxisKind kind = figure->summary->x_is_time ? AXIS_TIME : AXIS_NUMBER;
    return (Axis){.kind = view->projection == PROJECTION_MERCATOR ? AXIS_LONGITUDE : kind,
                  .low = view->box.x0,
                  .high = view->box.x1};
}

static Axis y_axis(const View *view) {
    static const AxisKind KINDS[] = {[PROJECTION_LINEAR] = AXIS_NUMBER,
                                     [PROJECTION_LOG_Y] = AXIS_LOG,
                                     [PROJECTION_MERCATOR] = AXIS_LATITUDE};
    return (Axis){.kind = KINDS[view->projection], .low = view->box.y0, .high = view->box.y1};
}

/* Without labels of the user's, the file's column names serve. Degrees need none. */
static void put_labels(const Figure *figure, Canvas *canvas, Box plot, bool has_clock) {
    json_t *report = NULL;
    if (figure->summary->report && figure->summary->kind != KIND_GEOGRAPHIC) {
        report = summary_report(figure->summary);
        canvas->failed |= !report;
    }
    json_t *columns = json_object_get(json_object_get(report, "read_as"), "columns");
    const char *x = json_string_value(json_object_get(columns, "x"));
    const char *y = json_string_value(json_object_get(columns, "y"));
    char zoned[2 * FIGURE_MAX_TEXT];
    if (has_clock) {
        snprintf(zoned, sizeof zoned, "%s (UTC)", x ? x : "Time");
        x = zoned;
    }
    axes_label(canvas, plot, SIDE_LEFT, figure->ylabel ? figure->ylabel : y);
    axes_label(canvas, plot, SIDE_BOTTOM, figure->xlabel ? figure->xlabel : x);
    json_decref(report);
}

void figure_lay_out(const Figure *figure, const ColourBar *bar, Canvas *canvas) {
    const Drawing *drawing = &bar->drawing;
    canvas_init(canvas, canvas_unit(drawing->rect.width, drawing->rect.height),
                drawing->style->background);
    Box plot = canvas_drawing(canvas, drawing, (Point){0, 0});
    canvas_frame(canvas, plot);
    Ticks ticks;
    axes_put(canvas, plot, SIDE_LEFT, y_axis(&drawing->view), &ticks);
    axes_put(canvas, plot, SIDE_BOTTOM, x_axis(figure), &ticks);
    put_labels(figure, canvas, plot, ticks.has_clock);
    colour_bar_put_beside(bar, canvas, plot);
    colour_bar_put_key(bar, canvas, plot);
    axes_title(canvas, plot, figure->title);
}
