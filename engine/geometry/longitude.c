#include "engine/geometry/longitude.h"

/* Close to the meridian, but not on it. */
static bool is_beside(double longitude, double meridian) {
    double distance = fabs(remainder(longitude - meridian, 360));
    return distance > 0 && distance < 90;
}

/* A track that crosses the seam, as in 179, 180, -180, -179, has points beside it. So may a ring
 * around the world, at one end of its long edge, which is why a ring needs them at both. */
bool longitude_goes_round(const Lines *lines, uint32_t part, uint32_t point) {
    const double *x = lines->x, *y = lines->y;
    uint32_t first = lines->first_point[part], last = lines->first_point[part + 1] - 1;
    bool before = point - 1 > first && is_beside(x[point - 2], x[point]);
    bool after = point < last && is_beside(x[point + 1], x[point]);
    bool is_ring = x[first] == x[last] && y[first] == y[last];
    return is_ring ? !(before && after) : !(before || after);
}
