/* Chooses and labels the ticks of an axis: round values, as many as there is room for. */
#ifndef SERVER_FIGURE_TICKS_H
#define SERVER_FIGURE_TICKS_H

#include "server/figure/axis.h"

/* Labels that are centred on their ticks do not touch. There is at least one, unless the axis
 * lies wholly off the map. */
void ticks_choose(const Axis *axis, Ticks *ticks);

#endif
