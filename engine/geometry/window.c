#include "engine/geometry/window.h"

#include "engine/base/minmax.h"
#include "engine/geometry/entry.h"

#include <assert.h>
#include <math.h>

static double axis_value(const Affine *axis, double units) {
    return axis->origin + (units + axis->offset) / axis->scale;
}

static Affine axis_on_grid(const Affine *axis, double origin, double step) {
    return (Affine){(axis->origin - origin) / step, axis->scale * step, axis->offset};
}

/* A step of half a unit moves a point by a quarter at most, so one that lies on a pixel's edge
 * still rounds onto it. */
static void use_packed_runs(Window *window) {
    const Scene *scene = window->scene;
    window->packed_x = axis_on_grid(&window->x, scene->grid_origin.x, scene->grid_step.x);
    window->packed_y = axis_on_grid(&window->y, scene->grid_origin.y, scene->grid_step.y);
    window->packed_turn = 360 / scene->grid_step.x;
    window->packed = fabs(window->packed_x.scale) <= 0.5 && fabs(window->packed_y.scale) <= 0.5 &&
                     isfinite(window->packed_x.origin + window->packed_y.origin);
}

Window window_of(const Scene *scene, const View *view, Rect rect, double reach) {
    assert(rect.width > 0 && rect.height > 0 && reach >= 0);
    const Box *box = &view->box;
    Window window = {
        .scene = scene,
        .x = {box->x0, (double)view->width * UNIT / (box->x1 - box->x0), (double)rect.x * UNIT},
        .y = {box->y1, (double)view->height * UNIT / (box->y0 - box->y1), (double)rect.y * UNIT},
        .width = rect.width,
        .height = rect.height,
        .reach = (int)ceil(reach * UNIT),
    };
    double slack = window.reach + 2; /* rounding moves a point by half a unit */
    window.box = (Box){
        axis_value(&window.x, -slack), axis_value(&window.y, (double)rect.height * UNIT + slack),
        axis_value(&window.x, (double)rect.width * UNIT + slack), axis_value(&window.y, -slack)};
    if (scene->projection == PROJECTION_MERCATOR) {
        double west = scene->grid_origin.x, east = west + scene->grid_step.x * INT32_MAX;
        window.first_copy =
            (int)clamp(ceil((window.box.x0 - east) / 360 - 1e-9), -ENTRY_MAX_COPY, 1e6);
        window.last_copy =
            (int)clamp(floor((window.box.x1 - west) / 360 + 1e-9), -1e6, ENTRY_MAX_COPY);
    }
    use_packed_runs(&window);
    return window;
}

double window_pixel(const Affine *axis, double value) {
    /* The bound keeps differences and their products finite. */
    return rint(clamp((value - axis->origin) * axis->scale - axis->offset, -1e150, 1e150)) / UNIT;
}

IndexBox window_index_box(const Window *window, int copy) {
    Box box = window->box;
    /* The shift rounds, by less than this. */
    double slack = copy ? 1e-11 : 0;
    box.x0 -= 360.0 * copy + slack;
    box.x1 -= 360.0 * copy - slack;
    return runs_index_box(window->scene, box);
}
