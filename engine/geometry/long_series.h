/* Series with many points to a pixel column. Their runs lie in order of x and are mostly narrower
 * than a pixel, so the runs' boxes say most of what a picture needs, and few points are read.
 * Drawing them goes line by line, and not through the index. */
#ifndef ENGINE_GEOMETRY_LONG_SERIES_H
#define ENGINE_GEOMETRY_LONG_SERIES_H

#include "engine/base/sort.h"
#include "engine/geometry/entry.h"
#include "engine/geometry/window.h"

/* A box on the grid of packed runs. */
typedef struct {
    int32_t left, right, low, high;
} GridBox;

/* A run's points within its box, in one cache line where the doubles take six: x in the lower 16
 * bits and y in the upper, each in SHAPE_STEPS steps. The last point is repeated to the end. */
enum { SHAPE_STEPS = 0xffff };
typedef struct {
    _Alignas(64) int32_t points[RUN_POINTS];
} RunShape;

/* Immutable, and one block from aligned_create. */
typedef struct LongSeries {
    /* The runs' boxes, each edge with room for a vector past the end. */
    int32_t *left, *right, *low, *high;
    GridBox *groups;         /* around each LONG_SERIES_GROUP runs of a line */
    uint32_t *first_group;   /* line_count + 1 */
    int32_t widest, tallest; /* of the runs */
    RunShape shapes[];
} LongSeries;

enum { LONG_SERIES_GROUP = 32 };

/* Whether lines of this size get one, if their x rises. */
bool long_series_pays(uint64_t point_count, uint32_t line_count);
size_t long_series_bytes(size_t run_count, size_t line_count);

/* The scene's x rises, and it has its grid. */
LongSeries *long_series_create(const Scene *scene, Job *job, Error *error);

/* Whether the scene has one, and the view is far enough out to draw from it. */
bool long_series_suits(const Scene *scene, const View *view);

/* The runs from `first` up to `end`. */
typedef struct {
    uint32_t first, end;
} RunRange;

/* A line's runs that overlap the window, with all that share a column with those, and some more. */
RunRange long_series_find(const Window *window, uint32_t line);

/* As query_gather, but with one entry for each line, which stands in the place of the run. */
bool long_series_gather(const Window *window, SortList *entries);

#endif
