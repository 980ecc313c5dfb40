/* Explains a departure that lasts to the end of a series: a sudden shift, or a steady drift. */
#ifndef ENGINE_ANOMALY_SERIES_TREND_H
#define ENGINE_ANOMALY_SERIES_TREND_H

#include "engine/anomaly/series/comparison.h"

/* False, with the finding unchanged, unless one of them accounts for most of the residual. */
bool trend_explain(const Comparison *comparison, Finding *finding);

/* The same for a brief departure in the direction of `sign` that the line does not come back from.
 * It has shifted there, and its neighbours have shifted at about the same time. */
bool trend_explain_edge(const Comparison *comparison, Stretch bins, float sign, Finding *finding);

/* The same for a line with one step that dwarfs the rest, as after a change of units. All that
 * follows it is then too high or too noisy, but the step is the cause. */
bool trend_explain_jump(const Comparison *comparison, Finding *finding);

/* The same for the finding's stretch, over these bins, if its large steps of `mean_step` nearly all
 * go one way, as in a leak. That is no noise. */
bool trend_explain_climb(const Comparison *comparison, Stretch bins, double mean_step,
                         Finding *finding);

#endif
