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

/* Segment i joins the points first + i and first + i + 1. Only a part with no length has a
 * segment whose ends are equal. */
typedef struct {
    uint32_t first, line, count;
} Run;

/* A run's points again, on a grid of 2^31 steps across the scene, with the last one repeated.
 * Drawing waits on memory more than on arithmetic, and this is two cache lines where the doubles
 * take six. It serves until the zoom is so deep that a step of the grid would show. */
typedef struct {
    _Alignas(ALIGNED_ARRAY) int32_t x[RUN_POINTS];
    int32_t y[RUN_POINTS];
} PackedRun;

/* The points of a run that a masked scene shows, from `first` to `last`. Where they are one point
 * it is drawn as a dot, and where `last` is below `first` the run is hidden. */
typedef struct {
    uint8_t first, last;
} Trim;

/* On a map, every run starts within 180 degrees of longitude 0. One that crosses the antimeridian
 * ends there, past it, and the next starts from the same place on the other side. */
typedef struct Scene {
    uint64_t serial;
    Projection projection;
    uint32_t line_count, run_count;
    size_t point_count;
    double *x, *y;       /* projected; RUN_POINTS more can be read past the end */
    bool borrows_points; /* from its lines */
    Run *runs;           /* run_count */
    uint32_t *first_run; /* line_count + 1 */
    PackedRun *packed;   /* run_count, or NULL where the scene is too wide for doubles */
    Point grid_origin, grid_step;
    Point origin; /* the index works in floats, so it measures from a point of the data */
    Index index;
    Trim *trims; /* by run, in a masked scene, which borrows all else; otherwise NULL */
} Scene;

/* A projected box in the index's terms, rounded outwards. */
IndexBox runs_index_box(const Scene *scene, Box box);

/* The end of the segments that a trim shows, where a dot is a segment from a point to itself. */
static inline int trim_end(Trim trim) {
    return trim.last + (trim.first == trim.last);
}

static inline Trim runs_trim(const Scene *scene, uint32_t run) {
    return scene->trims ? scene->trims[run] : (Trim){0, (uint8_t)scene->runs[run].count};
}

/* The scene's copy of one of the points that it was made from. It walks the line up to there.
 * Where a step across the antimeridian ends at the point, the scene has it twice in a row, and this
 * is the second. `*is_second` says so. */
size_t runs_find_point(const Scene *scene, const Lines *lines, uint32_t line, uint32_t point,
                       bool *is_second);

#endif
