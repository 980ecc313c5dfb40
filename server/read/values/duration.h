/* Lengths of time, as in 15m, 1.5h or 1h30m. */
#ifndef SERVER_READ_VALUES_DURATION_H
#define SERVER_READ_VALUES_DURATION_H

#include "server/read/base/cell.h"

#define DURATION_UNITS "ms, s, m, h, d or w"

/* In seconds, finite and above 0. Every number needs a unit. */
bool duration_parse(Cell cell, double *seconds);

#endif
