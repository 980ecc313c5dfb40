/* The locator of a time axis, from millennia to microseconds, on the Gregorian calendar in UTC. */
#ifndef SERVER_FIGURE_DATES_H
#define SERVER_FIGURE_DATES_H

#include "server/figure/axis.h"

bool locate_dates(const Axis *axis, int level, Ticks *ticks);

#endif
