#include "server/lists/distribution.h"

#include "engine/base/minmax.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static bool is_whole_or_missing(double value) {
    return isnan(value) || (value == floor(value) && fabs(value) < 1e15);
}

/* Whole numbers get bins of a whole width, or some would hold more values than others. Halves keep
 * the widest range finite. */
static void choose_bins(double low, double high, bool whole, int bins, Distribution *distribution) {
    if (whole) {
        double width = ceil((high - low + 1) / bins);
        bins = (int)((high - low) / width) + 1;
        high = low + bins * width;
    }
    double half_width = (high / 2 - low / 2) / bins;
    *distribution = (Distribution){.bin_count = half_width > 0 ? bins : low <= high};
    for (int i = 0; i < distribution->bin_count; i++)
        distribution->edges[i] = 2 * (low / 2 + i * half_width);
    distribution->edges[distribution->bin_count] = high;
}

/* The edges decide, so that a filter on a bin's range finds the lines that it counts. The search
 * starts at `bin`, since a line's next time is mostly in that of its last. */
static int bin_of(const Distribution *distribution, double value, int bin) {
    const double *edges = distribution->edges;
    if (value >= edges[bin] && value < edges[bin + 1])
        return bin;
    int low = 0, high = distribution->bin_count - 1;
    while (low < high) {
        int middle = (low + high + 1) / 2;
        if (value >= edges[middle])
            low = middle;
        else
            high = middle - 1;
    }
    return low;
}

/* False once there are too many. */
static bool count_value(Distribution *distribution, double value, bool shown) {
    int place = 0, count = distribution->value_count;
    while (place < count && distribution->values[place].value < value)
        place++;
    if (place == count || distribution->values[place].value != value) {
        if (count == DISTRIBUTION_MOST_VALUES)
            return false;
        memmove(&distribution->values[place + 1], &distribution->values[place],
                (count - place) * sizeof *distribution->values);
        distribution->values[place].value = value;
        distribution->values[place].lines = 0;
        distribution->value_count++;
    }
    distribution->values[place].lines += shown;
    return true;
}

bool distribution_of_attribute(const Content *content, const Attribute *attribute,
                               const Selection *selection, int bins, Distribution *distribution) {
    uint32_t count = content->lines.count;
    double *values = malloc(((size_t)count + 1) * sizeof *values), low = INFINITY, high = -INFINITY;
    if (!values)
        return false;
    bool whole = attribute->type == ATTRIBUTE_NUMBER, few = whole;
    for (uint32_t line = 0; line < count; line++) {
        double value = values[line] = attribute_value(content, attribute, line);
        low = min(value, low), high = max(value, high);
        whole &= is_whole_or_missing(value);
    }
    choose_bins(low, high, whole && low <= high, bins, distribution);
    for (uint32_t line = 0; line < count; line++) {
        bool shown = !selection || selection->shown[line];
        if (isnan(values[line])) {
            distribution->missing += shown;
            continue;
        }
        distribution->bins[bin_of(distribution, values[line], 0)] += shown;
        few = few && count_value(distribution, values[line], shown);
    }
    distribution->value_count *= few;
    free(values);
    return true;
}

void distribution_of_times(const Content *content, const Selection *selection, int bins,
                           Distribution *distribution) {
    const Lines *lines = &content->lines;
    const double *times = content_times(content);
    TimeRange all = summary_time_range(&content->summary);
    double from = selection ? selection->from : -INFINITY,
           to = selection ? selection->to : INFINITY;
    uint32_t last_counted[DISTRIBUTION_MOST_BINS] = {0}; /* the line, from 1 */
    bool whole = all.kind == TIMES_COUNTED && all.first <= all.last;
    for (uint32_t i = 0; whole && i < lines->point_count; i++)
        whole = is_whole_or_missing(times[i]);
    choose_bins(all.first, all.last, whole, bins, distribution);
    for (uint32_t line = 0; line < lines->count; line++) {
        PointRange range =
            selection ? selection->ranges[line]
                      : (PointRange){lines_start(lines, line), lines_start(lines, line + 1)};
        bool timed = false;
        int bin = 0;
        for (uint32_t i = range.first; i < range.end; i++) {
            if (!(times[i] >= from && times[i] <= to))
                continue;
            bin = bin_of(distribution, times[i], bin);
            distribution->bins[bin] += last_counted[bin] != line + 1;
            last_counted[bin] = line + 1;
            timed = true;
        }
        distribution->missing += !timed && range.first < range.end;
    }
}
