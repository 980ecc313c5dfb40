/* The candidates among which ticks_choose picks. Each kind of axis has a ladder, whose rungs run
 * from coarse to fine. */
#ifndef SERVER_FIGURE_LADDERS_H
#define SERVER_FIGURE_LADDERS_H

#include "server/figure/ticks.h"

/* Adds the ticks of one rung to an empty list. False past the last rung, or once there are more
 * ticks than the list or a double can tell apart. */
typedef bool (*Ladder)(const Axis *axis, int rung, Ticks *ticks);

bool ladder_numbers(const Axis *axis, int rung, Ticks *ticks);
bool ladder_logarithms(const Axis *axis, int rung, Ticks *ticks);
bool ladder_degrees(const Axis *axis, int rung, Ticks *ticks);
bool ladder_dates(const Axis *axis, int rung, Ticks *ticks);

/* The ends of the axis in data units. */
typedef struct {
    double low, high;
} Range;

Range ladder_range(const Axis *axis);

/* The multiples of `step` that cover the range, with at most one to spare at each end. False if
 * they are too many or too fine. */
bool ladder_multiples(Range range, double step, int64_t *first, int64_t *last);

/* A new tick with no label yet, or NULL if the value is off the axis or the list is full. */
Tick *ladder_add(const Axis *axis, double value, Ticks *ticks);

#endif
