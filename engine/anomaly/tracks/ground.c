#include "engine/anomaly/tracks/ground.h"

#include "engine/anomaly/common/quantile.h"
#include "engine/base/minmax.h"

enum { PROBED_LINES = 1024, PROBED_POINTS = 64, SECTORS = 72 };

/* Fine enough to follow a small loop, and coarse enough to step over the jitter of a position. */
static const float STRIDES_IN_REACH = 64;

/* The usual reach is that of a long track, since moored vessels and scraps can be the majority. */
static const float REACH_QUANTILE = 0.75F;

static Point first_point_of(const Population *population, int index) {
    uint32_t first = lines_start(population->lines, population->line[index]);
    return (Point){population->lines->x[first], population->lines->y[first]};
}

/* The meridian opposite the one with the fewest starts near it, so that no bundle of tracks is
 * split between the two sides of the plane. */
static double central_meridian(const Population *population, int count) {
    int starts[SECTORS] = {0}, emptiest = 0;
    for (int i = 0; i < count; i++)
        starts[(int)((first_point_of(population, i).x + 360) / 360 * SECTORS) % SECTORS]++;
    double fewest = INFINITY;
    for (int sector = 0; sector < SECTORS; sector++) {
        double near = 0;
        for (int other = 0; other < SECTORS; other++) {
            int apart =
                min((sector - other + SECTORS) % SECTORS, (other - sector + SECTORS) % SECTORS);
            near += starts[other] / ((1.0 + apart) * (1.0 + apart));
        }
        if (near < fewest)
            fewest = near, emptiest = sector;
    }
    return (emptiest + 0.5) * 360 / SECTORS - 180;
}

/* The diagonal of the box around points spread evenly along the line. */
static double reach_of(const Ground *ground, const Lines *lines, uint32_t line) {
    uint64_t first = lines_start(lines, line), size = lines_size(lines, line);
    uint64_t count = min(size, PROBED_POINTS);
    Box box = {INFINITY, INFINITY, -INFINITY, -INFINITY};
    double x = 0;
    for (uint64_t i = 0; i < count; i++) {
        uint64_t point = first + i * (size - 1) / (count - 1);
        double y = lines->y[point];
        x = ground_x(ground, lines->x[point], x);
        box = (Box){min(x, box.x0), min(y, box.y0), max(x, box.x1), max(y, box.y1)};
    }
    return min(hypot((box.x1 - box.x0) * ground->per_unit.x, box.y1 - box.y0), 1e300);
}

/* A degree of longitude gets its length at the median latitude. Tracks are compared only with
 * others in the same place, where any error in that is the same for both. */
void ground_choose(const Population *population, bool is_map, Ground *ground) {
    int count = min(population->count, PROBED_LINES), moving = 0;
    double xs[PROBED_LINES], ys[PROBED_LINES], reaches[PROBED_LINES];
    for (int i = 0; i < count; i++) {
        xs[i] = first_point_of(population, i).x;
        ys[i] = first_point_of(population, i).y;
    }
    Point origin = {is_map ? central_meridian(population, count)
                           : quantile_of_doubles(xs, count, 0.5),
                    quantile_of_doubles(ys, count, 0.5)};
    *ground = (Ground){is_map, origin, {is_map ? max(cos(origin.y * M_PI / 180), 0.1) : 1, 1}};
    for (int i = 0; i < count; i++) {
        reaches[moving] = reach_of(ground, population->lines, population->line[i]);
        moving += reaches[moving] > 1e-290;
    }
    double reach = moving ? quantile_of_doubles(reaches, moving, REACH_QUANTILE) : 1;
    ground->per_unit.x *= STRIDES_IN_REACH / reach;
    ground->per_unit.y *= STRIDES_IN_REACH / reach;
}
