/* Counts of lines by a number or a time. The bins span the whole dataset, so they stay put while a
 * filter moves. */
#ifndef SERVER_LISTS_DISTRIBUTION_H
#define SERVER_LISTS_DISTRIBUTION_H

#include "server/filter/selection.h"
#include "server/model/attribute.h"

enum { DISTRIBUTION_MOST_BINS = 1000, DISTRIBUTION_MOST_VALUES = 64 };

typedef struct {
    int bin_count;                            /* 0 where no line has a value */
    double edges[DISTRIBUTION_MOST_BINS + 1]; /* a bin holds its lower one, and the last both */
    uint32_t bins[DISTRIBUTION_MOST_BINS];
    uint32_t missing;
    /* Numbers that are codes have few values, which are then counted too, in rising order. */
    int value_count; /* 0 where there are too many */
    struct {
        double value;
        uint32_t lines;
    } values[DISTRIBUTION_MOST_VALUES];
} Distribution;

/* In each, `selection` may be NULL. False when out of memory. */
bool distribution_of_attribute(const Content *content, const Attribute *attribute,
                               const Selection *selection, int bins, Distribution *distribution);

/* A line counts in every bin in which it has a point. The lines have times. */
void distribution_of_times(const Content *content, const Selection *selection, int bins,
                           Distribution *distribution);

#endif
