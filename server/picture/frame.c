#include "server/picture/frame.h"

#include <math.h>

static int tile_size(const Params *params) {
    return params->retina ? 2 * PICTURE_TILE_SIZE : PICTURE_TILE_SIZE;
}

Rect picture_tile(const Params *params, int64_t x, int64_t y) {
    int size = tile_size(params);
    return (Rect){x * size, y * size, size, size};
}

/* The width over the height that one size alone keeps. A series has no shape but its grid's. */
static double kept_aspect(const Summary *summary, const Params *params) {
    double grid = (double)summary->grid_width / summary->grid_height;
    if (!params->given[PARAM_BBOX] || summary->kind == KIND_SERIES)
        return grid;
    Projection projection = summary_projection(summary);
    double shape = view_aspect(projection, params->bbox);
    return summary->kind == KIND_GEOGRAPHIC ? shape
                                            : grid * shape / view_aspect(projection, summary->view);
}

static bool derive_size(double exact, const char *given, const char *other, int64_t *size,
                        Error *error) {
    if (!(exact < RENDER_MAX_SIZE + 0.5))
        return error_set(error, ERROR_PARAMETER,
                         "This %s would need a %s of %.4g to keep the aspect ratio, and the most "
                         "is %d. Give a smaller %s, or give %s too.",
                         given, other, exact, RENDER_MAX_SIZE, given, other);
    *size = llround(fmax(exact, 1));
    return true;
}

/* Whether the size differs from the aspect ratio by rounding alone. */
static bool is_true_to_shape(int64_t width, int64_t height, double aspect) {
    return fabs((double)width / aspect - (double)height) < 1 ||
           fabs((double)height * aspect - (double)width) < 1;
}

/* A map must widen where the user chose its box or its size, but not both. */
static bool must_widen(const Summary *summary, const Params *params, const View *view) {
    bool has_box = params->given[PARAM_BBOX] || params->given[PARAM_HOME_BBOX];
    bool box_alone = params->given[PARAM_BBOX] && !params->width && !params->height;
    bool size_alone = !has_box && params->width && params->height;
    if (summary->kind != KIND_GEOGRAPHIC || !(box_alone || size_alone))
        return false;
    double aspect = view_aspect(PROJECTION_MERCATOR, params->bbox);
    if (view->width * summary->grid_height == view->height * summary->grid_width &&
        is_true_to_shape(summary->grid_width, summary->grid_height, aspect))
        return false;
    return !is_true_to_shape(view->width, view->height, aspect);
}

static bool full_view(const Summary *summary, const Params *params, View *view, Error *error) {
    int64_t width = params->width, height = params->height;
    double aspect = kept_aspect(summary, params);
    if (!width && !height) {
        width = summary->grid_width;
        height = summary->grid_height;
    }
    if (!height && !derive_size((double)width / aspect, "width", "height", &height, error))
        return false;
    if (!width && !derive_size((double)height * aspect, "height", "width", &width, error))
        return false;
    *view = view_of_box(summary_projection(summary), params->bbox, width, height);
    if (must_widen(summary, params, view))
        *view = view_keep_shape(*view);
    return view_is_valid(view) ||
           error_set(error, ERROR_PARAMETER, "bbox is too small to divide into pixels.");
}

bool picture_view(const Summary *summary, const Params *params, View *view, Error *error) {
    if (params->zoom < 0)
        return full_view(summary, params, view, error);
    *view = view_of_zoom(summary_projection(summary), summary->view, (int)params->zoom,
                         tile_size(params));
    return view_is_valid(view) ||
           error_set(error, ERROR_PARAMETER, "The dataset's view is too small for zoom level %d.",
                     (int)params->zoom);
}

Box picture_box(const Params *params, const View *view) {
    /* Projecting there and back would cost an edge that did not move its last digits. */
    Box box = params->bbox, asked = view_of_box(view->projection, box, 1, 1).box;
    if (view->box.x0 != asked.x0 || view->box.x1 != asked.x1) {
        box.x0 = view->box.x0;
        box.x1 = view->box.x1;
    }
    if (view->box.y0 != asked.y0 || view->box.y1 != asked.y1) {
        box.y0 = view_unproject_y(view->projection, view->box.y0);
        box.y1 = view_unproject_y(view->projection, view->box.y1);
    }
    return box;
}
