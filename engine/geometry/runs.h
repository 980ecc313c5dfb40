/* Inside a Scene. Each part of a line is cut into runs of up to 15 segments, which is one vector
 * of work and one box in the index. Runs are numbered in the order of the lines. */
#ifndef ENGINE_GEOMETRY_RUNS_H
#define ENGINE_GEOMETRY_RUNS_H

#include "engine/base/aligned.h"
#include "engine/geometry/index.h"
#include "engine/geometry/lines.h"
#include "engine/geometry/view.h"

enum {
    RUN_POINTS = 16,
    RUN_SEGMENTS = 15,
    SCENE_MAX_RUNS = 1 << 28,
    SCENE_MAX_LINES = (1 << 27) - 1
};

/* Segment i joins the points first + i and first + i + 1 of the lines. The first segment has a
 * length, and any other that has none is not drawn. A part with no length is one run with no
 * segment, which is drawn as a dot.
 *
 * On a map, every run starts within 180 degrees of longitude 0. One that crosses the antimeridian
 * ends there, past it, and the next starts from the same place on the other side. */
typedef struct __attribute__((packed)) {
    uint32_t first;
    unsigned count : 4;
    signed turns : 2;       /* of 360 degrees, to add to the last longitude */
    unsigned wraps : 1;     /* some longitudes may lie past 180 */
    unsigned may_pause : 1; /* some segments may have no length */
} Run;

/* A run's projected points, with the last one repeated to the end. */
typedef struct {
    _Alignas(64) double x[RUN_POINTS + 1];
    _Alignas(64) double y[RUN_POINTS + 1];
} RunPoints;

/* The same on a grid of 2^31 steps across the scene, which serves until the zoom is so deep that a
 * step would show. Drawing waits on memory more than on arithmetic, and this is two cache lines
 * where the doubles take six. So a scene keeps its runs packed, unless they are very many. */
typedef struct {
    _Alignas(ALIGNED_ARRAY) int32_t x[RUN_POINTS];
    int32_t y[RUN_POINTS];
} PackedRun;

/* The points of a run that a masked scene shows, from `first` to `last`. Where they are one point
 * it is drawn as a dot, and where `last` is below `first` the run is hidden. */
typedef struct {
    uint8_t first, last;
} Trim;

typedef struct Scene {
    uint64_t serial;
    Projection projection;
    uint32_t line_count, run_count;
    uint32_t point_count;
    const double *x, *y; /* those of the lines */
    bool x_rises;        /* it is not a map, and x falls along no line */
    Run *runs;           /* run_count */
    uint32_t *first_run; /* line_count + 1 */
    /* The step is not finite where the scene is too wide for doubles. */
    Point grid_origin, grid_step;
    PackedRun *packed; /* run_count, or NULL */
    Point origin;      /* the index works in floats, so it measures from a point of the data */
    Index index;
    /* Only a scene of many lines has these: a tube for each leaf of the index and then for each
     * node of its lowest level, and its lines in the rounds of a growing sample. */
    struct Tube *tubes;
    struct Rounds *sample;
    struct LongSeries *long_series; /* or NULL */
    Trim *trims; /* by run, in a masked scene, which borrows all else but its sample; or NULL */
} Scene;

/* A projected box in the index's terms, rounded outwards. */
IndexBox runs_index_box(const Scene *scene, Box box);

/* The end of the segments that a trim shows, where a dot is a segment from a point to itself. */
static inline int trim_end(Trim trim) {
    return trim.last + (trim.first == trim.last);
}

static inline Trim runs_trim(const Scene *scene, uint32_t run) {
    return scene->trims ? scene->trims[run] : (Trim){0, scene->runs[run].count};
}

/* Fetches a run's points ahead of their use. Unless it is inlined, GCC takes this for a function
 * with no effect and drops it. */
__attribute__((always_inline)) static inline void runs_prefetch_points(const Scene *scene,
                                                                       uint32_t run) {
    size_t first = scene->runs[run].first;
    size_t last = first + RUN_POINTS <= scene->point_count ? first + RUN_POINTS - 1 : first;
    const double *axes[] = {scene->x, scene->y};
#pragma GCC unroll 2
    for (int axis = 0; axis < 2; axis++) {
        __builtin_prefetch(axes[axis] + first);
        __builtin_prefetch(axes[axis] + (first + last) / 2);
        __builtin_prefetch(axes[axis] + last);
    }
}

#endif
