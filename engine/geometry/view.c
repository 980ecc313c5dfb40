#include "engine/geometry/view.h"

#include <math.h>

static const double RADIANS = M_PI / 180;
/* The poles project to infinity. This stands in for them, far outside the tile grid. */
static const double NEAR_POLE = 89.9999;

double view_project_y(Projection projection, double y) {
    if (projection == PROJECTION_MERCATOR)
        return asinh(tan(fmax(-NEAR_POLE, fmin(y, NEAR_POLE)) * RADIANS)) / RADIANS;
    return projection == PROJECTION_LOG_Y ? log10(y) : y;
}

double view_unproject_y(Projection projection, double y) {
    if (projection == PROJECTION_MERCATOR)
        return atan(sinh(y * RADIANS)) / RADIANS;
    return projection == PROJECTION_LOG_Y ? pow(10, y) : y;
}

View view_of_box(Projection projection, Box box, int64_t width, int64_t height) {
    if (projection == PROJECTION_MERCATOR && box.x0 > box.x1)
        box.x1 += 360;
    box.y0 = view_project_y(projection, box.y0);
    box.y1 = view_project_y(projection, box.y1);
    return (View){projection, box, width, height};
}

View view_of_zoom(Projection projection, Box home, int zoom, int tile_size) {
    int64_t size = (int64_t)tile_size << zoom;
    if (projection == PROJECTION_MERCATOR)
        return (View){projection, {-180, -180, 180, 180}, size, size};
    return view_of_box(projection, home, size, size);
}

static bool divides(double low, double high, int64_t pixels) {
    return pixels > 0 && high > low && isfinite(high - low) &&
           (double)pixels / (high - low) < 1e300;
}

bool view_is_valid(const View *view) {
    return divides(view->box.x0, view->box.x1, view->width) &&
           divides(view->box.y0, view->box.y1, view->height);
}

View view_keep_shape(View view) {
    Box *box = &view.box;
    double width = box->x1 - box->x0, height = box->y1 - box->y0;
    double aspect = (double)view.width / (double)view.height;
    double pad_x = fmax(0, height * aspect - width) / 2;
    double pad_y = fmax(0, width / aspect - height) / 2;
    *box = (Box){box->x0 - pad_x, box->y0 - pad_y, box->x1 + pad_x, box->y1 + pad_y};
    return view;
}

double view_aspect(Projection projection, Box box) {
    box = view_of_box(projection, box, 1, 1).box;
    return (box.x1 - box.x0) / (box.y1 - box.y0);
}

Point view_to_pixel(const View *view, Point data) {
    const Box *box = &view->box;
    if (view->projection == PROJECTION_MERCATOR)
        data.x -= 360 * rint((data.x - (box->x0 + box->x1) / 2) / 360);
    double y = view_project_y(view->projection, data.y);
    return (Point){(data.x - box->x0) / (box->x1 - box->x0) * (double)view->width,
                   (box->y1 - y) / (box->y1 - box->y0) * (double)view->height};
}

Point view_to_data(const View *view, Point pixel) {
    const Box *box = &view->box;
    double y = box->y1 - pixel.y / (double)view->height * (box->y1 - box->y0);
    return (Point){box->x0 + pixel.x / (double)view->width * (box->x1 - box->x0),
                   view_unproject_y(view->projection, y)};
}
