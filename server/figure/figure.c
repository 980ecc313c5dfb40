#include "server/figure/figure.h"

#include "server/figure/layout.h"
#include "server/figure/paint.h"

#include <string.h>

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
    Canvas canvas;
    double started = clock_seconds();
    figure_lay_out(figure, &bar, &canvas);
    job_record(job, "layout", started);
    bool done = paint_canvas(&canvas, format, out, job, error);
    colour_bar_close(&bar);
    return done;
}

size_t figure_bytes(const Figure *figure) {
    /* A document's image here, in the painter and in Cairo, and the encoded file in two stages. */
    enum { BYTES_PER_PIXEL = 18, MARGINS = 250 };
    Rect rect = figure->drawing->rect;
    double margins = MARGINS * canvas_unit(rect.width, rect.height);
    return render_bytes(figure->drawing) +
           (size_t)((rect.width + margins) * (rect.height + margins)) * BYTES_PER_PIXEL;
}
