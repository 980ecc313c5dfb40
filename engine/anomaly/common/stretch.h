/* Finds where along a line the evidence lies. */
#ifndef ENGINE_ANOMALY_COMMON_STRETCH_H
#define ENGINE_ANOMALY_COMMON_STRETCH_H

/* The items from `first` to `last`, and the sum of their evidence less the allowance. */
typedef struct {
    int first, last;
    float excess;
} Stretch;

/* The run with the largest sum of `sign` times the evidence, less `allowance` for each item. A NaN
 * counts as nothing. Where no run has a positive sum, it is the first item with an excess of 0. */
Stretch stretch_strongest(const float *evidence, int count, float sign, float allowance);

/* The run that holds the strongest item of `seed`, out to where the evidence falls to half of its
 * mean. */
Stretch stretch_around(const float *evidence, int count, float sign, Stretch seed);

/* Of the items that are not NaN, or 0 if there is none. */
float stretch_mean(const float *values, Stretch stretch);

#endif
