/* Axes whose labels are measured without a font. */
#ifndef TESTS_COMMANDS_TICKS_H
#define TESTS_COMMANDS_TICKS_H

#include "server/figure/ticks.h"

/* Eight pixels for each character. */
double ticks_label_width(void *context, const char *label);

/* A level axis from `low` to `high` in data units. */
Axis ticks_axis(AxisKind kind, double low, double high, double length);

#endif
