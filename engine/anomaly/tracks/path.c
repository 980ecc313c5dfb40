#include "engine/anomaly/tracks/path.h"

#include "engine/anomaly/common/stretch.h"
#include "engine/anomaly/tracks/kernels.h"
#include "engine/base/minmax.h"

#include <stdlib.h>

/* A longer segment, as to a stray fix, gets longer strides. That keeps the cost linear. */
enum { MOST_STRIDES_IN_SEGMENT = 96 };

/* Places are kept within this many strides, where a double still resolves one. */
static const double FURTHEST = 1e12;

typedef struct {
    Path *path;
    Point at;    /* where the last stride ended */
    double time; /* when, or NaN */
    bool first;  /* no stride of this part has ended */
} Walk;

void path_clear(Path *path) {
    free(path->x);
    *path = (Path){0};
}

/* All the arrays are one block. */
static bool grow(Path *path) {
    if (path->capacity > INT32_MAX / 4)
        return false;
    Path old = *path;
    size_t capacity = 2 * (size_t)old.capacity + 4 * MOST_STRIDES_IN_SEGMENT, count = old.count;
    double *block = calloc(capacity, 2 * sizeof(double) + sizeof(uint32_t) + 7 * sizeof(float));
    if (!block)
        return false;
    float *floats = (float *)(block + 2 * capacity);
    *path = (Path){old.count,
                   (int)capacity,
                   block,
                   block + capacity,
                   (uint32_t *)floats,
                   floats + capacity,
                   floats + 2 * capacity,
                   floats + 3 * capacity,
                   floats + 4 * capacity,
                   floats + 5 * capacity,
                   floats + 6 * capacity,
                   floats + 7 * capacity,
                   old.length,
                   0};
    for (size_t i = 0; i < count; i++) {
        path->x[i] = old.x[i], path->y[i] = old.y[i], path->point[i] = old.point[i];
        path->dx[i] = old.dx[i], path->dy[i] = old.dy[i];
        path->turn[i] = old.turn[i], path->speed[i] = old.speed[i];
    }
    free(old.x);
    return true;
}

/* The first stride of a part may hold a long wait before setting off, so it has no speed. */
static inline void add_stride(Walk *walk, Point end, double length, double time, uint32_t point) {
    Path *path = walk->path;
    int i = path->count++;
    path->x[i] = end.x;
    path->y[i] = end.y;
    path->point[i] = point;
    path->dx[i] = (float)(end.x - walk->at.x);
    path->dy[i] = (float)(end.y - walk->at.y);
    path->turn[i] = walk->first ? NAN : 0;
    double taken = time - walk->time;
    path->speed[i] = walk->first || !(taken > 0) ? NAN : (float)clamp(length / taken, 1e-30, 1e30);
    path->length += (float)length;
    *walk = (Walk){path, end, time, false};
}

/* `from` is within a stride of the walk, and `to` is not. */
static void cross_segment(Walk *walk, Point from, Point to, double started, double ended,
                          uint32_t point) {
    Point along = {to.x - from.x, to.y - from.y}, off = {from.x - walk->at.x, from.y - walk->at.y};
    double squared = along.x * along.x + along.y * along.y,
           ahead = along.x * off.x + along.y * off.y;
    double inside = max(1 - off.x * off.x - off.y * off.y, 0), length = sqrt(squared);
    /* Where the segment leaves the circle of one stride, as a share of it. */
    double share = min((sqrt(ahead * ahead + squared * inside) - ahead) / squared, 1);
    double further = max(1, length / (MOST_STRIDES_IN_SEGMENT - 2)), step = further / length;
    for (int i = 0; share + i * step <= 1; i++) {
        double at = share + i * step;
        add_stride(walk, (Point){from.x + at * along.x, from.y + at * along.y}, i ? further : 1,
                   started + at * (ended - started), point);
    }
}

bool path_trace(Path *path, const Ground *ground, const Lines *lines, uint32_t line) {
    uint32_t start = lines_start(lines, line);
    double x = 0;
    path->count = 0;
    path->length = 0;
    for (uint32_t part = lines->first_part[line]; part < lines->first_part[line + 1]; part++) {
        Walk walk = {path, .time = NAN, .first = true};
        Point before = {0, 0};
        for (uint32_t i = lines->first_point[part]; i < lines->first_point[part + 1]; i++) {
            x = ground_x(ground, lines->x[i], x);
            Point at = {
                clamp(x * ground->per_unit.x, -FURTHEST, FURTHEST),
                clamp((lines->y[i] - ground->origin.y) * ground->per_unit.y, -FURTHEST, FURTHEST)};
            double dx = at.x - walk.at.x, dy = at.y - walk.at.y;
            if (i == lines->first_point[part]) {
                walk.at = at;
            } else if (dx * dx + dy * dy >= 1 && (at.x != before.x || at.y != before.y)) {
                if (path->count + MOST_STRIDES_IN_SEGMENT + MAX_LANES > path->capacity &&
                    !grow(path))
                    return false;
                cross_segment(&walk, before, at, lines->time ? lines->time[i - 1] : NAN,
                              lines->time ? lines->time[i] : NAN, i - start);
            }
            before = at;
        }
    }
    track_kernels()->finish_strides(path->dx, path->dy, path->count, path->heading, path->speed);
    path->usual_speed = stretch_mean(path->speed, (Stretch){0, path->count - 1, 0});
    for (int i = 1; i < path->count; i++) {
        float turn = path->heading[i] - path->heading[i - 1];
        path->turn[i] += turn - (float)(2 * M_PI) * (float)((turn > M_PI) - (turn < -M_PI));
    }
    return true;
}

void path_features(const Path *path, const References *references, Features *features) {
    for (int i = 0; i < ROUTE_POINTS; i++) {
        double place = (double)path->count * i / (ROUTE_POINTS - 1);
        int stride = min((int)place, path->count - 1);
        double back = stride + 1 - place;
        features->feature[i] = (float)(path->x[stride] - back * path->dx[stride]);
        features->feature[ROUTE_POINTS + i] = (float)(path->y[stride] - back * path->dy[stride]);
    }
    features_finish(references, features);
}

void path_mark(const Path *path, int first, int last, Finding *finding) {
    finding->first = first > 0 ? path->point[first - 1] - 1 : 0;
    if (last < path->count - 1)
        finding->last = path->point[last];
}
