/* The lines of each sample. Shapes use only arithmetic and square roots, which IEEE 754 fixes to
 * the last bit, so that they do not depend on the C library. */
#ifndef SERVER_SAMPLE_SHAPES_H
#define SERVER_SAMPLE_SHAPES_H

#include "engine/geometry/view.h"

/* Fills `points` for line `index`, and returns the name of its family, which starts its id. */
typedef const char *Shape(uint32_t index, uint64_t *random, Point *points, uint32_t count);

/* Longitude and latitude. One line in fifty is of the family "stray". */
Shape sample_lane;

/* x is the share of the year, and y a temperature. One line in a hundred is of the family "odd". */
Shape sample_season;

#endif
