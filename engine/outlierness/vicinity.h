/* The ground near one line, on coarse cells. It tells cheaply which segments of another line cannot
 * come within the radius, and how much of this line some pixels can reach. */
#ifndef ENGINE_OUTLIERNESS_VICINITY_H
#define ENGINE_OUTLIERNESS_VICINITY_H

#include "engine/geometry/pixels.h"
#include "engine/outlierness/grid.h"

/* Immutable, so any number of threads may use it at once. */
typedef struct Vicinity Vicinity;

/* `line` is needed only meanwhile. */
Vicinity *vicinity_create(const Scene *scene, const RankingGrid *grid, const Pixels *line, Job *job,
                          Error *error);
void vicinity_destroy(Vicinity *self);

size_t vicinity_bytes(const RankingGrid *grid, size_t run_count);

/* Traces the segments of a line that may come within the radius. That gives all of its pixels there
 * as tracer_trace does, and some others. The whole line has `*least` pixels or more. False when out
 * of memory. */
bool vicinity_trace(const Vicinity *self, Tracer *tracer, uint32_t line, Pixels *pixels,
                    size_t *least);

/* At most this share of the line's pixels is within the radius of any of these. */
double vicinity_reach(const Vicinity *self, const Pixels *pixels);

#endif
