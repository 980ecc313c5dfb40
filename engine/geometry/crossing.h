/* Finds the lines that enter a box, as they are drawn: between their points too. */
#ifndef ENGINE_GEOMETRY_CROSSING_H
#define ENGINE_GEOMETRY_CROSSING_H

#include "engine/geometry/scene.h"

/* Sets the byte of each such line to 1, and leaves the others alone. `box` is in data units, and
 * its edges count. */
void crossing_mark(const Scene *scene, Box box, uint8_t *marks);

#endif
