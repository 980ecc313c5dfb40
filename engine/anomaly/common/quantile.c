#include "engine/anomaly/common/quantile.h"

#include "engine/anomaly/common/kernels.h"
#include "engine/anomaly/common/stretch.h"
#include "engine/base/minmax.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Floats in rising order, as the numbers from 0 up. */
static float float_at(uint32_t place) {
    uint32_t bits = place >> 31 ? place & INT32_MAX : ~place;
    float value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

/* Bisection needs only counts, which vectors find without a branch and without moving a value. It
 * ends early once one value is left between the bounds. */
float quantile(const float *values, int count, float share) {
    int (*count_at_most)(const float *, int, float) = anomaly_kernels()->count_at_most;
    int below = 0, within = count_at_most(values, count, INFINITY);
    if (within == 0)
        return NAN;
    int wanted = (int)(share * (float)(within - 1) + 0.5F);
    uint32_t low = 0x007fffff, high = 0xff800000; /* the infinities */
    while (low < high && within - below > 1) {
        uint32_t middle = low + (high - low) / 2;
        int found = count_at_most(values, count, float_at(middle));
        if (found > wanted)
            high = middle, within = found;
        else
            low = middle + 1, below = found;
    }
    float limit = float_at(high), largest = -INFINITY;
    for (int i = 0; i < count; i++) {
        float value = values[i] <= limit ? values[i] : -INFINITY;
        largest = value > largest ? value : largest;
    }
    return largest;
}

static int compare_doubles(const void *first, const void *second) {
    double a = *(const double *)first, b = *(const double *)second;
    return (a > b) - (a < b);
}

double quantile_of_doubles(double *values, int count, double share) {
    assert(count > 0);
    qsort(values, (size_t)count, sizeof *values, compare_doubles);
    return values[(int)(share * (count - 1) + 0.5)];
}

float usual_size(const float *sizes, int count) {
    float mean = stretch_mean(sizes, (Stretch){0, count - 1, 0});
    return max(quantile(sizes, count, 0.5F), max(mean / 10, 1e-6F));
}
