/* Rasterises one line: the paper's set of pixels P_l, each with the line's direction there. */
#ifndef ENGINE_GEOMETRY_PIXELS_H
#define ENGINE_GEOMETRY_PIXELS_H

#include "engine/geometry/scene.h"
#include "engine/geometry/segments.h"

/* Each pixel once, in the order in which the line's segments reach them. */
typedef struct {
    size_t count;
    const uint16_t *x, *y;
    const float *tx, *ty; /* y down; zero for a part with no length */
} Pixels;

/* Scratch memory for one thread, about two bytes for each pixel of the view. */
typedef struct Tracer Tracer;

/* `view` is at most 8192 pixels a side. NULL when out of memory. */
Tracer *tracer_create(const Scene *scene, const View *view);
void tracer_destroy(Tracer *tracer);

/* The pixels of `line` inside the view, valid until the next call. False when out of memory. */
bool tracer_trace(Tracer *tracer, uint32_t line, Pixels *pixels);

/* Says which segments of a line are wanted. */
typedef struct {
    const uint8_t *runs; /* by run of the scene: 0 where none is */
    /* Lists those of a batch from the other runs, in rising order, and returns how many. */
    int (*sift)(void *context, const Segments *segments, int *wanted);
    void *context;
} Sieve;

/* The same, for the segments that `sieve` leaves. */
bool tracer_trace_some(Tracer *tracer, uint32_t line, const Sieve *sieve, Pixels *pixels);

/* Turns the tangents of segments into labels. The arrays have room for whole vectors. */
typedef void Labeller(const float *tx, const float *ty, size_t count, uint32_t *labels);

/* The pixels of tracer_trace, sooner, as x + (y << 12) + the label of the tangent. The view is at
 * most 4096 pixels a side. `*count` comes in as 0, or as what an earlier call gave for this line.
 */
bool tracer_trace_packed(Tracer *tracer, uint32_t line, Labeller *labeller, const uint32_t **pixels,
                         size_t *count);

/* A tracer's memory, but for one line's pixels. */
size_t tracer_bytes(const View *view);

#endif
