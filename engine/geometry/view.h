/* Views: how data units map onto pixels. */
#ifndef ENGINE_GEOMETRY_VIEW_H
#define ENGINE_GEOMETRY_VIEW_H

#include <stdbool.h>
#include <stdint.h>

#define VIEW_MAX_LATITUDE 85.0511287798066

typedef enum { PROJECTION_LINEAR, PROJECTION_LOG_Y, PROJECTION_MERCATOR } Projection;

typedef struct {
    double x, y;
} Point;

/* In degrees, x0 > x1 means that the box crosses the antimeridian. */
typedef struct {
    double x0, y0, x1, y1;
} Box;

/* Pixels [x, x + width) by [y, y + height) of a view, with y down. */
typedef struct {
    int64_t x, y;
    int width, height;
} Rect;

/* A projected box laid onto pixels: a whole picture, or a whole zoom level. */
typedef struct {
    Projection projection;
    Box box; /* projected, with x0 < x1 and y0 < y1 */
    int64_t width, height;
} View;

/* Projection leaves x alone. Mercator's y is scaled so that the tile grid spans -180 to 180. */
double view_project_y(Projection projection, double y);
double view_unproject_y(Projection projection, double y);

/* `box` is in data units. Check the result with view_is_valid where the box came from a user. */
View view_of_box(Projection projection, Box box, int64_t width, int64_t height);

/* All the tiles of a zoom level: the world for Mercator, else `home`, in data units. */
View view_of_zoom(Projection projection, Box home, int zoom, int tile_size);

/* Whether the box has a finite, positive extent on both axes that pixels can divide. */
bool view_is_valid(const View *view);

/* The same view, widened about its centre on one axis until its pixels are square. */
View view_keep_shape(View view);

/* Projected width over projected height of a box in data units. */
double view_aspect(Projection projection, Box box);

/* Between data units and pixels. A longitude maps to its copy nearest the view's centre, and comes
 * back unwrapped, so it may lie past 180. */
Point view_to_pixel(const View *view, Point data);
Point view_to_data(const View *view, Point pixel);

#endif
