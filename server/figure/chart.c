#include "server/figure/chart.h"

#include "server/figure/axes.h"
#include "server/figure/paint.h"
#include "server/figure/text.h"

#include <math.h>

static const Box PLOT = {0, 0, 720, 420};

static void put_axes(const Chart *chart, Canvas *canvas) {
    Ticks ticks;
    axes_put(canvas, PLOT, SIDE_BOTTOM, (Axis){.low = chart->box.x0, .high = chart->box.x1},
             &ticks);
    axes_put(canvas, PLOT, SIDE_LEFT, (Axis){.low = chart->box.y0, .high = chart->box.y1}, &ticks);
    for (int i = 0; i < ticks.count; i++) {
        double y = PLOT.y1 - ticks.at[i].place;
        if (y > PLOT.y0 && y < PLOT.y1)
            canvas_rule(canvas, (Point){PLOT.x0, y}, (Point){PLOT.x1, y}, canvas_pen(canvas, 0.1));
    }
    canvas_frame(canvas, PLOT);
    axes_label(canvas, PLOT, SIDE_LEFT, chart->ylabel);
    axes_label(canvas, PLOT, SIDE_BOTTOM, chart->xlabel);
}

static void put_series(const Chart *chart, const Series *series, Pen pen, Canvas *canvas) {
    View view = view_of_box(PROJECTION_LINEAR, chart->box, (int64_t)PLOT.x1, (int64_t)PLOT.y1);
    CanvasItem *item = canvas_add(canvas, ITEM_PATH, PLOT, NULL, series->count * sizeof(Point));
    if (!item)
        return;
    item->count = series->count;
    item->pen = pen;
    for (size_t i = 0; i < series->count; i++)
        ((Point *)item->data)[i] = view_to_pixel(&view, series->points[i]);
}

bool chart_encode(const Chart *chart, FigureFormat format, Bytes *out, Job *job, Error *error) {
    Canvas canvas;
    canvas_init(&canvas, 1, (Rgba){255, 255, 255, 255});
    put_axes(chart, &canvas);
    KeyEntry entries[CHART_MAX_SERIES];
    for (int i = 0; i < chart->series_count; i++) {
        const Series *series = &chart->series[i];
        entries[i].pen = (Pen){series->colour, 2, series->dashed};
        text_shorten(&canvas, series->name, (Font){.size = SIZE_TICK}, PLOT.x1, entries[i].name);
        put_series(chart, series, entries[i].pen, &canvas);
    }
    axes_key(&canvas, PLOT, entries, chart->series_count);
    axes_title(&canvas, PLOT, chart->title);
    return paint_canvas(&canvas, format, out, job, error);
}

bool chart_encode_panels(const Panel *panels, int count, int columns, Bytes *png, Job *job,
                         Error *error) {
    enum { GUTTER = 16, NARROWEST = 220 }; /* units */
    Rect rect = panels->drawing.rect;
    Canvas canvas;
    /* The whole is seen at a smaller scale than one picture would be. */
    canvas_init(&canvas, canvas_unit(2 * rect.width, 2 * rect.height),
                panels->drawing.style->background);
    double gutter = round(GUTTER * canvas.unit), top = 0;
    double pitch = fmax(rect.width, round(NARROWEST * canvas.unit)) + gutter;
    for (int i = 0; i < count; i++) {
        if (i % columns == 0)
            top = ceil(canvas_bounds(&canvas).y1) + gutter;
        Box box = canvas_drawing(&canvas, &panels[i].drawing, (Point){i % columns * pitch, top});
        canvas_frame(&canvas, box);
        axes_label(&canvas, box, SIDE_BOTTOM, panels[i].caption);
    }
    return paint_canvas(&canvas, FIGURE_PNG, png, job, error);
}
