#include "engine/geometry/segments.h"

#include "engine/base/minmax.h"

#include <assert.h>
#include <math.h>

static bool overlaps(const Window *window, Point a, Point b) {
    double reach = (double)window->reach / UNIT;
    return (a.x >= -reach || b.x >= -reach) && (a.y >= -reach || b.y >= -reach) &&
           (a.x < window->width + reach || b.x < window->width + reach) &&
           (a.y < window->height + reach || b.y < window->height + reach);
}

static void add(const Window *window, Point a, Point b, Point step, Segments *segments) {
    a = (Point){rint(a.x * UNIT) / UNIT, rint(a.y * UNIT) / UNIT};
    b = (Point){rint(b.x * UNIT) / UNIT, rint(b.y * UNIT) / UNIT};
    /* So far out that doubles cannot place it, a piece can come out longer than any should. */
    if (!overlaps(window, a, b) || fabs(b.x - a.x) + fabs(b.y - a.y) > 3 * PIECE_PIXELS)
        return;
    assert(segments->count < SEGMENTS_ROOM);
    int i = segments->count++;
    segments->ax[i] = (int32_t)(a.x * UNIT);
    segments->ay[i] = (int32_t)(a.y * UNIT);
    segments->bx[i] = (int32_t)(b.x * UNIT);
    segments->by[i] = (int32_t)(b.y * UNIT);
    segments->dx[i] = (float)step.x;
    segments->dy[i] = (float)step.y;
}

static Point transposed(Point point, bool transpose) {
    return transpose ? (Point){point.y, point.x} : point;
}

/* The point at `x` on a to b, worked out from the nearer end, or the end that `x` lies past. */
static Point point_at(Point a, Point b, double x) {
    Point from = x - a.x <= b.x - x ? a : b;
    if (x <= a.x || x >= b.x)
        return from;
    return (Point){x, from.y + (b.y - a.y) / (b.x - a.x) * (x - from.x)};
}

/* The cuts are counted from one end of the segment, so they are the same in every window. Each
 * lies on a pixel's centre, where both pieces cover the same pixel. */
static void add_cut(const Window *window, Point a, Point b, Segments *segments) {
    /* The step keeps its direction, and a length whose square a float can hold. */
    double longest = fmax(fabs(b.x - a.x), fabs(b.y - a.y)), scale = fmin(UNIT, 1e18 / longest);
    Point step = {(b.x - a.x) * scale, (b.y - a.y) * scale};
    bool steep = fabs(b.y - a.y) > fabs(b.x - a.x);
    a = transposed(a, steep);
    b = transposed(b, steep);
    Point low = a.x < b.x ? a : b, high = a.x < b.x ? b : a;
    double reach = (double)window->reach / UNIT + 1;
    double phase = fmod(floor(low.x), PIECE_PIXELS) + 0.5;
    double end = (steep ? window->height : window->width) + reach;
    for (int piece = (int)floor((-reach - phase) / PIECE_PIXELS);; piece++) {
        double x = phase + (double)piece * PIECE_PIXELS;
        if (x >= end || x >= high.x)
            break;
        if (x + PIECE_PIXELS > low.x)
            add(window, transposed(point_at(low, high, x), steep),
                transposed(point_at(low, high, x + PIECE_PIXELS), steep), step, segments);
    }
}

static double step_along(const Window *window, const Affine *axis, double distance) {
    return window->packed ? (float)distance * (float)axis->scale : distance * axis->scale;
}

/* Whether a run comes here depends on the window, so its short segments must come out just as they
 * do in the kernels. */
void segments_add_pieces(const Window *window, uint64_t entry, const WindowRun *run,
                         Segments *segments) {
    const Point *points = run->points;
    const Affine across = run->across, down = run->down;
    int first = segments->count;
    Trim trim = runs_trim(window->scene, entry_run(entry));
    Point a = {window_pixel(&across, points[trim.first].x),
               window_pixel(&down, points[trim.first].y)};
    for (int i = trim.first; i < trim_end(trim); i++) {
        Point from = points[i], to = points[min(i + 1, trim.last)];
        Point b = {window_pixel(&across, to.x), window_pixel(&down, to.y)};
        if (overlaps(window, a, b) && (i == trim.first || from.x != to.x || from.y != to.y)) {
            if (fmax(fabs(b.x - a.x), fabs(b.y - a.y)) > PIECE_PIXELS)
                add_cut(window, a, b, segments);
            else
                add(window, a, b,
                    (Point){step_along(window, &across, to.x - from.x),
                            step_along(window, &down, to.y - from.y)},
                    segments);
        }
        a = b;
    }
    for (int i = first; i < segments->count; i++)
        segments->tag[i] = (int32_t)entry_tag(entry);
}

bool segment_crosses_window(const Window *window, const Segments *segments, int index) {
    double dx = segments->bx[index] - segments->ax[index];
    double dy = segments->by[index] - segments->ay[index];
    double half_width = window->width * (UNIT / 2.0), half_height = window->height * (UNIT / 2.0);
    /* The centre's distance from the segment's line against the farthest corner's. */
    double away =
        dx * (half_height - segments->ay[index]) - dy * (half_width - segments->ax[index]);
    return fabs(away) <=
           fabs(dx) * (half_height + window->reach) + fabs(dy) * (half_width + window->reach);
}
