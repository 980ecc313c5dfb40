/* A series beside what its neighbours lead one to expect of it: in each bin, the median of the
 * reference lines that are nearest in shape, shifted onto it. This is the subject of every cue. */
#ifndef ENGINE_ANOMALY_SERIES_COMPARISON_H
#define ENGINE_ANOMALY_SERIES_COMPARISON_H

#include "engine/anomaly/common/course.h"
#include "engine/anomaly/series/profile.h"
#include "engine/anomaly/series/windows.h"

typedef enum {
    SIGNAL_RESIDUAL, /* the bin's mean less the expected one */
    SIGNAL_EXTREME,  /* the same for its highest or lowest point, whichever is further out */
    SIGNAL_TEXTURE,  /* the log of its step size over the expected one, less the line's mean */
    SIGNALS,
} Signal;

/* What is learned from the reference lines. */
typedef struct {
    const Lines *lines;
    Axes axes;
    References references;
    Profile profiles[REFERENCES];
    float scatter[REFERENCES], step[REFERENCES];
    float usual_scatter, usual_step, usual_points_per_feature;
    float level_spread; /* the deviation of their mean heights; above 0 */
    Courses courses;
    Windows windows[SIGNALS];
} SeriesModel;

typedef struct {
    const SeriesModel *model;
    Profile profile;
    Features features;
    Nearest nearest[DISTANCES];
    float expected[CHANNELS][BINS];
    float signal[SIGNALS][BINS];
    float scatter;   /* the median size of its residual */
    float texture;   /* the mean that SIGNAL_TEXTURE is taken from */
    float roughness; /* as much of that as the neighbours' mean steps bear out */
    Peaks peaks[SIGNALS];
} Comparison;

/* Fills the expected values, the signals, the scatter and the texture, from the profile and the
 * neighbours. It needs only the model's profiles and steps. False if they overlap too little.
 */
bool comparison_expect(Comparison *comparison);

/* Puts the residual and the extremes in units of the scatter: the line's own, its neighbours' or
 * a share of the usual one, whichever is largest. */
void comparison_scale(Comparison *comparison);

/* Makes the line's points in these bins the finding's stretch. */
void comparison_mark(const Comparison *comparison, Stretch bins, Finding *finding);

/* The mean of an expected channel over those of the bins in which the line has a value. */
float comparison_expected(const Comparison *comparison, Channel channel, Stretch bins);

/* The mean y over the finding's stretch. */
double comparison_mean_y(const Comparison *comparison, const Finding *finding);

#endif
