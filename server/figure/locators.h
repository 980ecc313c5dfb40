/* A locator proposes ticks for one kind of axis, at levels that run from coarse to fine.
 * ticks_choose picks among the levels. */
#ifndef SERVER_FIGURE_LOCATORS_H
#define SERVER_FIGURE_LOCATORS_H

#include "server/figure/axis.h"

/* Adds the ticks of one level to an empty list. False past the last level, or once there are more
 * ticks than the list or a double can tell apart. */
typedef bool (*Locator)(const Axis *axis, int level, Ticks *ticks);

bool locate_numbers(const Axis *axis, int level, Ticks *ticks);
bool locate_logarithms(const Axis *axis, int level, Ticks *ticks);
bool locate_degrees(const Axis *axis, int level, Ticks *ticks);

#endif
