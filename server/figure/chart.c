#include "server/figure/chart.h"

#include "server/figure/axes.h"
#include "server/figure/text.h"

#include <math.h>

static const Box PLOT = {0, 0, 720, 420};

static void put_axes(const Chart *chart, Sheet *sheet) {
    Ticks ticks;
    axes_put(sheet, PLOT, SIDE_BOTTOM, (Axis){.low = chart->box.x0, .high = chart->box.x1}, &ticks);
    axes_put(sheet, PLOT, SIDE_LEFT, (Axis){.low = chart->box.y0, .high = chart->box.y1}, &ticks);
    for (int i = 0; i < ticks.count; i++) {
        double y = PLOT.y1 - ticks.at[i].place;
        if (y > PLOT.y0 && y < PLOT.y1)
            sheet_rule(sheet, (Point){PLOT.x0, y}, (Point){PLOT.x1, y}, sheet_pen(sheet, 0.1));
    }
    sheet_frame(sheet, PLOT);
    axes_label(sheet, PLOT, SIDE_LEFT, chart->ylabel);
    axes_label(sheet, PLOT, SIDE_BOTTOM, chart->xlabel);
}

static void put_series(const Chart *chart, const Series *series, Pen pen, Sheet *sheet) {
    View view = view_of_box(PROJECTION_LINEAR, chart->box, (int64_t)PLOT.x1, (int64_t)PLOT.y1);
    Item *item = sheet_add(sheet, ITEM_PATH, PLOT, NULL, series->count * sizeof(Point));
    if (!item)
        return;
    item->count = series->count;
    item->pen = pen;
    for (size_t i = 0; i < series->count; i++)
        ((Point *)item->data)[i] = view_to_pixel(&view, series->points[i]);
}

bool chart_encode(const Chart *chart, FigureFormat format, Bytes *out, Job *job, Error *error) {
    Sheet sheet;
    sheet_init(&sheet, 1, (Rgba){255, 255, 255, 255});
    put_axes(chart, &sheet);
    KeyEntry entries[CHART_MAX_SERIES];
    for (int i = 0; i < chart->series_count; i++) {
        const Series *series = &chart->series[i];
        entries[i].pen = (Pen){series->colour, 2, series->dashed};
        text_shorten(&sheet, series->name, (Font){.size = SIZE_TICK}, PLOT.x1, entries[i].name);
        put_series(chart, series, entries[i].pen, &sheet);
    }
    axes_key(&sheet, PLOT, entries, chart->series_count);
    axes_title(&sheet, PLOT, chart->title);
    return sheet_encode(&sheet, format, out, job, error);
}

bool chart_encode_panels(const Panel *panels, int count, int columns, Bytes *png, Job *job,
                         Error *error) {
    enum { GUTTER = 16, NARROWEST = 220 }; /* units */
    Rect rect = panels->drawing.rect;
    Sheet sheet;
    /* The whole is seen at a smaller scale than one picture would be. */
    sheet_init(&sheet, sheet_unit(2 * rect.width, 2 * rect.height),
               panels->drawing.style->background);
    double gutter = round(GUTTER * sheet.unit), top = 0;
    double pitch = fmax(rect.width, round(NARROWEST * sheet.unit)) + gutter;
    for (int i = 0; i < count; i++) {
        if (i % columns == 0)
            top = ceil(sheet_bounds(&sheet).y1) + gutter;
        Box box = sheet_drawing(&sheet, &panels[i].drawing, (Point){i % columns * pitch, top});
        sheet_frame(&sheet, box);
        axes_label(&sheet, box, SIDE_BOTTOM, panels[i].caption);
    }
    return sheet_encode(&sheet, FIGURE_PNG, png, job, error);
}
