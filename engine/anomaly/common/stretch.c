#include "engine/anomaly/common/stretch.h"

#include <math.h>

/* Kadane's algorithm. */
Stretch stretch_strongest(const float *evidence, int count, float sign, float allowance) {
    Stretch best = {0}, run = {0};
    for (; run.last < count; run.last++) {
        float gain = sign * evidence[run.last] - allowance;
        run.excess += isnan(gain) ? 0 : gain;
        if (run.excess > best.excess)
            best = run;
        if (run.excess <= 0)
            run = (Stretch){run.last + 1, run.last, 0};
    }
    return best;
}

float stretch_mean(const float *values, Stretch stretch) {
    float sum = 0;
    int count = 0;
    for (int i = stretch.first; i <= stretch.last; i++)
        if (!isnan(values[i]))
            sum += values[i], count++;
    return count ? sum / (float)count : 0;
}

/* The item, from `start` on in steps of `step`, up to which the sum is largest. */
static int reach(const float *evidence, int count, float sign, float allowance, int start,
                 int step) {
    int end = start;
    float sum = 0, best = 0;
    for (int i = start + step; i >= 0 && i < count; i += step) {
        sum += isnan(evidence[i]) ? 0 : sign * evidence[i] - allowance;
        if (sum > best)
            best = sum, end = i;
    }
    return end;
}

Stretch stretch_around(const float *evidence, int count, float sign, Stretch seed) {
    enum { ROUNDS = 3 }; /* the mean and the run depend on each other, and soon settle */
    int peak = seed.first;
    for (int i = seed.first; i <= seed.last; i++)
        if (isnan(evidence[peak]) || sign * evidence[i] > sign * evidence[peak])
            peak = i;
    for (int round = 0; round < ROUNDS; round++) {
        float allowance = sign * stretch_mean(evidence, seed) / 2;
        seed.first = reach(evidence, count, sign, allowance, peak, -1);
        seed.last = reach(evidence, count, sign, allowance, peak, 1);
    }
    return seed;
}
