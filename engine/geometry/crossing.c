#include "engine/geometry/crossing.h"

#include "engine/base/minmax.h"
#include "engine/geometry/kernels.h"
#include "engine/geometry/query.h"

/* The segment's box overlaps this one, and its line passes between the corners. */
static bool segment_enters(Box box, Point a, Point b) {
    if (max(a.x, b.x) < box.x0 || min(a.x, b.x) > box.x1 || max(a.y, b.y) < box.y0 ||
        min(a.y, b.y) > box.y1)
        return false;
    double dx = b.x - a.x, dy = b.y - a.y;
    double low = dx * ((dx > 0 ? box.y0 : box.y1) - a.y) - dy * ((dy > 0 ? box.x1 : box.x0) - a.x);
    double high = dx * ((dx > 0 ? box.y1 : box.y0) - a.y) - dy * ((dy > 0 ? box.x0 : box.x1) - a.x);
    return !(low > 0 || high < 0);
}

static bool run_enters(const Scene *scene, uint32_t run, Box box) {
    RunPoints points;
    geometry_kernels()->load(scene, run, &points);
    const double *x = points.x, *y = points.y;
    Trim trim = runs_trim(scene, run);
    for (int i = trim.first; i <= trim.last; i++) {
        int next = min(i + 1, trim.last);
        if (segment_enters(box, (Point){x[i], y[i]}, (Point){x[next], y[next]}))
            return true;
    }
    return false;
}

void crossing_mark(const Scene *scene, Box box, uint8_t *marks) {
    enum { BATCH = 512 };
    Box projected = view_of_box(scene->projection, box, 1, 1).box;
    /* A box may lie as far out as 540 degrees, and a run may go as far past 180. */
    int copies = scene->projection == PROJECTION_MERCATOR ? 3 : 0;
    for (int copy = -copies; copy <= copies; copy++) {
        Box moved = {projected.x0 + 360 * copy, projected.y0, projected.x1 + 360 * copy,
                     projected.y1};
        IndexWalk walk;
        uint32_t runs[BATCH], lines[BATCH];
        index_start(&walk, &scene->index, runs_index_box(scene, moved));
        for (size_t count; (count = query_next_boxes(&walk, runs, lines, BATCH));)
            for (size_t i = 0; i < count; i++)
                if (!marks[lines[i]] && run_enters(scene, runs[i], moved))
                    marks[lines[i]] = 1;
    }
}
