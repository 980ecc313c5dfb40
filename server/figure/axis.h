/* An axis and its list of ticks: where values fall on it. axes.h draws them. */
#ifndef SERVER_FIGURE_AXIS_H
#define SERVER_FIGURE_AXIS_H

#include "engine/density/scale.h"
#include "server/figure/decimal.h"

enum { TICKS_MAX = 64 };

typedef enum {
    AXIS_NUMBER,
    AXIS_LOG,
    AXIS_TIME, /* Unix seconds, shown in UTC */
    AXIS_LONGITUDE,
    AXIS_LATITUDE, /* on Mercator */
    AXIS_DENSITY,  /* a colour bar */
} AxisKind;

typedef struct {
    AxisKind kind;
    double low, high; /* projected, as in a valid View; a colour bar has `tone` instead */
    const ResolvedScale *tone;
    bool clamped;   /* denser pixels than the tone's vmax may exist, and its label says so */
    double length;  /* in pixels, like the next three */
    double spacing; /* between ticks, where that leaves enough of them */
    double gap;     /* the least between labels */
    double (*extent)(void *context, const char *label); /* along the axis */
    void *context;
} Axis;

typedef struct {
    double value; /* in data units; a longitude is not wrapped */
    double place; /* in pixels from the low end */
    char label[DECIMAL_TEXT_SIZE];
    /* A second line, such as a month's year, on the first tick and where it changes. */
    char period[DECIMAL_TEXT_SIZE];
} Tick;

/* In rising order. */
typedef struct {
    int count;
    bool has_clock; /* the labels are times of day */
    Tick at[TICKS_MAX];
} Ticks;

/* In pixels from the low end. */
double axis_place(const Axis *axis, double value);

/* The ends of the axis in data units. */
typedef struct {
    double low, high;
} Range;

Range axis_range(const Axis *axis);

/* The multiples of `step` that cover the range, with at most one to spare at each end. False if
 * they are too many or too fine. */
bool axis_multiples(Range range, double step, int64_t *first, int64_t *last);

/* A new tick with no label yet, or NULL if the value is off the axis or the list is full. */
Tick *axis_add_tick(const Axis *axis, double value, Ticks *ticks);

#endif
