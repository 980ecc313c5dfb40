#include "server/figure/layout.h"

#include "server/model/summary_report.h"

#include <stdio.h>
#include <string.h>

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
static void put_labels(const Figure *figure, Sheet *sheet, Box plot, bool has_clock) {
    json_t *report = NULL;
    if (figure->summary->report && figure->summary->kind != KIND_GEOGRAPHIC) {
        report = summary_report(figure->summary);
        sheet->failed |= !report;
    }
    json_t *columns = json_object_get(json_object_get(report, "read_as"), "columns");
    const char *x = json_string_value(json_object_get(columns, "x"));
    const char *y = json_string_value(json_object_get(columns, "y"));
    char zoned[2 * FIGURE_MAX_TEXT];
    if (has_clock) {
        snprintf(zoned, sizeof zoned, "%s (UTC)", x ? x : "Time");
        x = zoned;
    }
    axes_label(sheet, plot, SIDE_LEFT, figure->ylabel ? figure->ylabel : y);
    axes_label(sheet, plot, SIDE_BOTTOM, figure->xlabel ? figure->xlabel : x);
    json_decref(report);
}

void figure_lay_out(const Figure *figure, const ColourBar *bar, Sheet *sheet) {
    const Drawing *drawing = &bar->drawing;
    sheet_init(sheet, sheet_unit(drawing->rect.width, drawing->rect.height),
               drawing->style->background);
    Box plot = sheet_drawing(sheet, drawing, (Point){0, 0});
    sheet_frame(sheet, plot);
    Ticks ticks;
    axes_put(sheet, plot, SIDE_LEFT, y_axis(&drawing->view), &ticks);
    axes_put(sheet, plot, SIDE_BOTTOM, x_axis(figure), &ticks);
    put_labels(figure, sheet, plot, ticks.has_clock);
    colour_bar_put_beside(bar, sheet, plot);
    colour_bar_put_key(bar, sheet, plot);
    axes_title(sheet, plot, figure->title);
}

static bool check_length(const char *name, const char *text, Error *error) {
    return !text || strlen(text) <= FIGURE_MAX_TEXT ||
           error_set(error, ERROR_PARAMETER, "%s must be at most %d bytes long, not %zu.", name,
                     FIGURE_MAX_TEXT, strlen(text));
}

bool figure_encode(const Figure *figure, FigureFormat format, Bytes *out, Job *job, Error *error) {
    ColourBar bar;
    if (!check_length("title", figure->title, error) ||
        !check_length("xlabel", figure->xlabel, error) ||
        !check_length("ylabel", figure->ylabel, error) ||
        !colour_bar_open(&bar, figure->drawing, figure->groups, job, error))
        return false;
    Sheet sheet;
    double started = job_clock();
    figure_lay_out(figure, &bar, &sheet);
    job_record(job, "layout", started);
    bool done = sheet_encode(&sheet, format, out, job, error);
    colour_bar_close(&bar);
    return done;
}

size_t figure_bytes(const Figure *figure) {
    /* The page, Cairo's copy of a document's image, and the encoded file in two stages. */
    enum { BYTES_PER_PIXEL = 14, MARGINS = 250 };
    Rect rect = figure->drawing->rect;
    double margins = MARGINS * sheet_unit(rect.width, rect.height);
    return render_bytes(figure->drawing) +
           (size_t)((rect.width + margins) * (rect.height + margins)) * BYTES_PER_PIXEL;
}
