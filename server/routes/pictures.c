#include "server/routes/pictures.h"

#include "server/figure/figure.h"
#include "server/figure/legend.h"
#include "server/params/rules.h"
#include "server/png/encode.h"

#include <math.h>
#include <stdlib.h>

static bool open_picture(Picture *picture, const LinesQuery *query, Error *error) {
    return picture_open(picture, query->dataset, &query->params, query->memo, query->job, error);
}

static void note_what_is_shown(const Picture *picture, Result *result) {
    const Params *params = picture->ranked.params;
    document_number(picture->style.phi, result->phi);
    if (params->zoom >= 0)
        return;
    const Drawing *drawing = &picture->drawing;
    Box box = picture_box(params, &drawing->view);
    char edges[4][DOCUMENT_NUMBER_SIZE];
    snprintf(result->bbox, sizeof result->bbox, "%s,%s,%s,%s", document_number(box.x0, edges[0]),
             document_number(box.y0, edges[1]), document_number(box.x1, edges[2]),
             document_number(box.y1, edges[3]));
    snprintf(result->size, sizeof result->size, "%dx%d", drawing->rect.width, drawing->rect.height);
}

static bool finish_json(Result *result, json_t *value, Error *error) {
    document_write(&result->body, value);
    return bytes_text(&result->body, "\n") || error_memory(error);
}

bool route_write_picture(LinesQuery *query, Result *result, Error *error) {
    Picture picture;
    if (!open_picture(&picture, query, error))
        return false;
    if (query->params.zoom >= 0)
        picture.drawing.rect = picture_tile(&query->params, query->tile_x, query->tile_y);
    note_what_is_shown(&picture, result);
    bool ok = png_of_drawing(&picture.drawing, &result->body, query->job, error);
    picture_close(&picture);
    return ok;
}

bool route_write_figure(LinesQuery *query, Result *result, Error *error) {
    Picture picture;
    if (!open_picture(&picture, query, error))
        return false;
    Figure figure = {
        .drawing = &picture.drawing,
        .summary = query->summary,
        .groups = picture.ranked.groups,
        .title = query->params.title,
        .xlabel = query->params.xlabel,
        .ylabel = query->params.ylabel,
    };
    note_what_is_shown(&picture, result);
    bool ok = figure_encode(&figure, query->endpoint->variant, &result->body, query->job, error);
    picture_close(&picture);
    return ok;
}

bool route_write_legend_png(LinesQuery *query, Result *result, Error *error) {
    Picture picture;
    query->params.auto_phi = false; /* shading is no part of a colour bar */
    if (!open_picture(&picture, query, error))
        return false;
    bool ok = legend_png(&picture.drawing, picture.ranked.groups, &result->body, query->job, error);
    picture_close(&picture);
    return ok;
}

bool route_write_legend_json(LinesQuery *query, Result *result, Error *error) {
    Picture picture;
    if (!open_picture(&picture, query, error))
        return false;
    const View *view = &picture.drawing.view;
    json_t *legend = legend_json(&picture.drawing, picture.ranked.groups, query->job, error);
    bool ok = legend != NULL;
    legend = document_put(legend, "phi", json_real(picture.style.phi));
    if (query->params.zoom < 0) {
        legend = document_put(legend, "bbox", document_box(picture_box(&query->params, view)));
        legend = document_put(legend, "width", json_integer(view->width));
        legend = document_put(legend, "height", json_integer(view->height));
    }
    picture_close(&picture);
    return ok && finish_json(result, legend, error);
}

bool route_write_distortion(LinesQuery *query, Result *result, Error *error) {
    Picture picture;
    if (!open_picture(&picture, query, error))
        return false;
    double delta_e, phi = picture.style.phi;
    bool ok = render_distortion(&picture.drawing, &delta_e, query->job, error);
    picture_close(&picture);
    return ok && finish_json(result, json_pack("{sf sf}", "delta_e", delta_e, "phi", phi), error);
}

/* The far edges of the view belong to its last pixels. */
static bool find_pixel(const View *view, Point point, int64_t *x, int64_t *y, Error *error) {
    Point pixel = view_to_pixel(view, point);
    double width = (double)view->width, height = (double)view->height;
    if (!(pixel.x >= 0 && pixel.x <= width && pixel.y >= 0 && pixel.y <= height))
        return error_set(error, ERROR_PARAMETER,
                         "x and y must lie inside the view, and %.10g,%.10g does not.", point.x,
                         point.y);
    *x = (int64_t)fmin(pixel.x, width - 1);
    *y = (int64_t)fmin(pixel.y, height - 1);
    return true;
}

/* A footprint reaches half a kernel, so wider and wider kernels find the nearest lines. */
static bool widen_pick(Picture *picture, int64_t x, int64_t y, Pick *pick, Job *job, Error *error) {
    int widest = 2 * (int)picture->ranked.params->reach + 1;
    while (pick->line_count == 0 && picture->style.kernel < widest) {
        Pick wider;
        picture->style.kernel += 2;
        if (!render_pick(&picture->drawing, x, y, &wider, job, error))
            return false;
        free(pick->lines);
        pick->lines = wider.lines;
        pick->line_count = wider.line_count;
    }
    return true;
}

static json_t *pick_json(const LinesQuery *query, const Ranked *ranked, const Pick *pick) {
    const Names *ids = &ranked->dataset->content.ids;
    size_t limit = query->params.limit < 0 ? USUAL_LIMIT : (size_t)query->params.limit;
    json_t *lines = json_array();
    for (size_t i = 0; i < pick->line_count && i < limit; i++)
        lines = document_push(lines, json_string(names_at(ids, pick->lines[i])));
    return json_pack("{sf ss? sI so}", "density", pick->density, "top",
                     pick->top < 0 ? NULL : names_at(ids, (uint32_t)pick->top), "total",
                     (json_int_t)pick->line_count, "lines", lines);
}

bool route_write_pick(LinesQuery *query, Result *result, Error *error) {
    params_drop_surveys(&query->params);
    Picture picture;
    if (!open_picture(&picture, query, error))
        return false;
    int64_t x = 0, y = 0;
    Pick pick;
    bool ok = find_pixel(&picture.drawing.view, query->params.point, &x, &y, error) &&
              render_pick(&picture.drawing, x, y, &pick, query->job, error);
    if (ok) {
        ok = widen_pick(&picture, x, y, &pick, query->job, error) &&
             finish_json(result, pick_json(query, &picture.ranked, &pick), error);
        free(pick.lines);
    }
    picture_close(&picture);
    return ok;
}
