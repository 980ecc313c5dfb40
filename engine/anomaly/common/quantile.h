/* Order statistics, which a few odd values cannot move. */
#ifndef ENGINE_ANOMALY_COMMON_QUANTILE_H
#define ENGINE_ANOMALY_COMMON_QUANTILE_H

/* The value that `share` of the others lie below, with NaNs left out. NaN if there is none. */
float quantile(const float *values, int count, float share);

/* The same for doubles, which it sorts. There is at least one, and none is NaN. */
double quantile_of_doubles(double *values, int count, double share);

/* The median of sizes on a scale of about 1, or where most are 0 a part of their mean. It is above
 * 0, so it can divide. */
float usual_size(const float *sizes, int count);

#endif
