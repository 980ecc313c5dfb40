/* Which way a line on a map goes from one longitude to the next. */
#ifndef ENGINE_GEOMETRY_LONGITUDE_H
#define ENGINE_GEOMETRY_LONGITUDE_H

#include "engine/geometry/lines.h"

#include <math.h>
#include <stdbool.h>

/* The same meridian, from -180 to 180. */
static inline double longitude_wrap(double longitude) {
    return longitude > 180 ? longitude - 360 : longitude < -180 ? longitude + 360 : longitude;
}

/* For a step of exactly 360 degrees that ends at `point`: whether it goes round the globe, as the
 * edge of a polygon from -180 to 180 does. Otherwise it is one place written in two ways. */
bool longitude_goes_round(const Lines *lines, uint32_t part, uint32_t point);

/* What to add to the wrapped longitude of `point` so that the step to it, from the wrapped point
 * before it in the part, is a straight one: 0, or 360 east or west. A step goes the short way,
 * unless it goes round the globe. */
static inline double longitude_turn(const Lines *lines, uint32_t part, uint32_t point) {
    double from = lines->x[point - 1], to = lines->x[point];
    double step = longitude_wrap(to) - longitude_wrap(from);
    if (fabs(to - from) == 360 && longitude_goes_round(lines, part, point))
        return 360 * rint((to - from - step) / 360);
    return fabs(step) > 180 ? -copysign(360, step) : 0;
}

#endif
