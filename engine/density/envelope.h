/* The envelope of a long series: in each column, the rows from its least to its greatest value.
 * Where a column holds many points, those are all but exactly the pixels of its segments. */
#ifndef ENGINE_DENSITY_ENVELOPE_H
#define ENGINE_DENSITY_ENVELOPE_H

#include "engine/density/sums.h"
#include "engine/geometry/segments.h"

/* A line within one column. Lengths are in units. */
typedef struct {
    int32_t column, top, bottom;
    int32_t entry, dx, dy; /* the y at which it comes in, and the step that it does so with */
} Bar;

/* A bar for each column, and one more for each gap within a column. */
typedef struct {
    const Window *window;
    Bar *bars;
    size_t count, capacity;
} Envelope;

/* Fills a batch with upright segments for the bars from `next` on, and returns the first not taken.
 */
size_t envelope_segments(const Envelope *envelope, size_t next, int32_t tag, Segments *segments);

/* As column_weight_add. It spoils the bars. */
void envelope_add_column_weight(Envelope *envelope, float *plane, int stride);

#endif
