/* The pixels of every line on the ranking grid, for passes that visit many lines. The first few
 * million pixels are kept between passes, and the rest are traced again. */
#ifndef ENGINE_OUTLIERNESS_PATHS_H
#define ENGINE_OUTLIERNESS_PATHS_H

#include "engine/scene.h"

/* Orientation k is the angle k * pi / ORIENTATIONS, and ORIENTATION_NONE a zero tangent. */
enum { ORIENTATIONS = 16, ORIENTATION_NONE = ORIENTATIONS };

/* A pixel and its orientation: x in the low 12 bits, then y in 12, then the orientation. */
typedef uint32_t Spot;

static inline uint32_t spot_x(Spot spot) {
    return spot & 0xfff;
}

static inline uint32_t spot_y(Spot spot) {
    return spot >> 12 & 0xfff;
}

static inline uint32_t spot_orientation(Spot spot) {
    return spot >> 24;
}

/* Pixels from (x0, y0) to (x1, y1), both included. */
typedef struct {
    uint16_t x0, y0, x1, y1;
} Extent;

typedef struct {
    uint32_t count; /* |P(l)| */
    uint32_t still; /* how many of those have a zero tangent */
    Extent extent;
} Outline;

typedef struct {
    uint32_t line;
    size_t count; /* above 0 */
    const Spot *spots;
} Path;

typedef struct Paths Paths;

/* `view` is at most 4096 pixels a side. Without `keep`, every pass traces afresh. The paths borrow
 * `scene` and `job`. */
Paths *paths_create(const Scene *scene, const View *view, bool keep, Job *job, Error *error);
void paths_destroy(Paths *paths);

/* Called for each line that has pixels, with its place in the pass, and otherwise like a Task. */
typedef bool Visitor(void *argument, const Path *path, size_t place, int slot);

typedef struct {
    const char *stage;
    const uint32_t *lines; /* all different; NULL for every line of the scene */
    size_t count;          /* of `lines` */
    size_t group;          /* how many lines in a row go to one thread; 0 for a good default */
    Visitor *visit;
    void *argument;
} Pass;

bool paths_visit(Paths *paths, const Pass *pass, Error *error);

/* By line. An outline is filled by the first pass that includes its line. */
const Outline *paths_outlines(const Paths *paths);

/* Puts lines of like size and place next to each other, so that a pass finds its memory cached. */
bool paths_sort(const Paths *paths, uint32_t *lines, size_t count, Error *error);

#endif
