/* The plane on which tracks are compared. Its unit is the stride, a fixed share of how far a usual
 * track reaches, so nothing later depends on the data's units. */
#ifndef ENGINE_ANOMALY_TRACKS_GROUND_H
#define ENGINE_ANOMALY_TRACKS_GROUND_H

#include "engine/anomaly/common/detector.h"
#include "engine/geometry/view.h"

#include <math.h>

typedef struct {
    bool is_map;
    /* On a map, a track starts within 180 degrees of this, and goes on from there without a break.
     */
    Point origin;
    Point per_unit; /* strides for each unit of x and of y */
} Ground;

/* The population is not empty. */
void ground_choose(const Population *population, bool is_map, Ground *ground);

/* The x of a point that follows one at `before`, both from the origin and in data units. */
static inline double ground_x(const Ground *ground, double x, double before) {
    x -= ground->origin.x;
    if (ground->is_map && (x - before > 180 || x - before < -180))
        x -= 360 * rint((x - before) / 360);
    return x;
}

#endif
