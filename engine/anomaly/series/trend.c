#include "engine/anomaly/series/trend.h"

#include <math.h>

/* The share of the residual's variance that a step or a slope must account for. */
static const double MOST_OF_VARIANCE = 0.6;

/* The share of the bins that must lie on each side of a shift. With fewer, it is an episode. */
static const double LEAST_SIDE = 0.15;

/* One step explains a line if it is this share of its range, and this many of its mean steps. */
static const float LEAST_JUMP = 0.4F, JUMP_STEPS = 6;

/* A climb has at least so many steps, and its ends lie this share of their total apart. */
enum { CLIMB_STEPS = 8 };
static const double ONE_WAY_SHARE = 0.7;

/* The level on each side of a shift is the mean of this many bins. */
enum { LEVEL_BINS = 3 };

/* The bins that have a residual, which is in heights and less its mean. */
typedef struct {
    int count, bin[BINS];
    double value[BINS], squares;
} Residuals;

static void gather(const Comparison *comparison, Residuals *residuals) {
    residuals->count = 0;
    residuals->squares = 0;
    double mean = 0;
    for (int bin = 0; bin < comparison->model->axes.bins; bin++) {
        float value = comparison->profile.channel[CHANNEL_MEAN][bin] -
                      comparison->expected[CHANNEL_MEAN][bin];
        if (isnan(value))
            continue;
        residuals->bin[residuals->count] = bin;
        residuals->value[residuals->count++] = value;
        mean += value;
    }
    mean /= residuals->count;
    for (int i = 0; i < residuals->count; i++) {
        residuals->value[i] -= mean;
        residuals->squares += residuals->value[i] * residuals->value[i];
    }
}

/* A least-squares fit, and the part of the squares that it accounts for. */
typedef struct {
    double explained;
    int split;     /* of a step: the first residual after it */
    double height; /* of the step, or of the whole slope */
} Fit;

static Fit fit_step(const Residuals *residuals) {
    Fit best = {0};
    double sum = 0, count = residuals->count;
    for (int split = 1; split < residuals->count; split++) {
        sum += residuals->value[split - 1];
        double explained = sum * sum * count / (split * (count - split));
        if (explained > best.explained)
            best = (Fit){explained, split, -sum * count / (split * (count - split))};
    }
    return best;
}

static Fit fit_slope(const Residuals *residuals) {
    double middle = 0, products = 0, squares = 0;
    for (int i = 0; i < residuals->count; i++)
        middle += (double)residuals->bin[i] / residuals->count;
    for (int i = 0; i < residuals->count; i++) {
        products += (residuals->bin[i] - middle) * residuals->value[i];
        squares += (residuals->bin[i] - middle) * (residuals->bin[i] - middle);
    }
    int length = residuals->bin[residuals->count - 1] - residuals->bin[0];
    return (Fit){products * products / squares, 0, products / squares * length};
}

/* The mean of the nearest few bins that have a value, from `start` on in steps of `step`. */
static float level_from(const Comparison *comparison, int start, int step) {
    const float *mean = comparison->profile.channel[CHANNEL_MEAN];
    float sum = 0, count = 0;
    for (int bin = start; bin >= 0 && bin < comparison->model->axes.bins && count < LEVEL_BINS;
         bin += step)
        if (!isnan(mean[bin]))
            sum += mean[bin], count++;
    return count > 0 ? sum / count : NAN;
}

/* How far the line itself jumps on its way into a bin. */
static float jump_at(const Comparison *comparison, int bin) {
    return level_from(comparison, bin, 1) - level_from(comparison, bin - 1, -1);
}

static void explain_shift(const Comparison *comparison, int bin, int last, Finding *finding) {
    const Axes *axes = &comparison->model->axes;
    comparison_mark(comparison, (Stretch){bin, last, 0}, finding);
    finding->reason = REASON_SHIFT;
    finding->value = axes_y(axes, level_from(comparison, bin, 1));
    finding->usual = axes_y(axes, level_from(comparison, bin - 1, -1));
}

bool trend_explain_edge(const Comparison *comparison, Stretch bins, float sign, Finding *finding) {
    float inside = stretch_mean(comparison->profile.channel[CHANNEL_MEAN], bins);
    float into = sign * (inside - level_from(comparison, bins.first - 1, -1));
    float out = sign * (inside - level_from(comparison, bins.last + 1, 1));
    float departure = sign * (inside - comparison_expected(comparison, CHANNEL_MEAN, bins));
    if (!(departure > 0) || isnan(into + out) || fminf(into, out) > departure / 4 ||
        fmaxf(into, out) < departure / 2)
        return false;
    int bin = into > out ? bins.first : bins.last + 1;
    explain_shift(comparison, bin, bin + LEVEL_BINS - 1, finding);
    return true;
}

/* A step in the other direction of half the size would make it an episode, or noise. */
bool trend_explain_jump(const Comparison *comparison, Finding *finding) {
    const float *mean = comparison->profile.channel[CHANNEL_MEAN];
    int bins = comparison->model->axes.bins, before = -1, at[2] = {0, 0};
    float largest[2] = {0, 0}, low = INFINITY, high = -INFINITY; /* upward, and downward */
    for (int bin = 0; bin < bins; bin++) {
        if (isnan(mean[bin]))
            continue;
        float step = before < 0 ? 0 : mean[bin] - mean[before];
        if (fabsf(step) > largest[step < 0])
            largest[step < 0] = fabsf(step), at[step < 0] = bin;
        low = fminf(low, mean[bin]), high = fmaxf(high, mean[bin]);
        before = bin;
    }
    int way = largest[1] > largest[0];
    if (largest[way] <= 2 * largest[!way] || largest[way] < LEAST_JUMP * (high - low) ||
        largest[way] < JUMP_STEPS * comparison->profile.step)
        return false;
    explain_shift(comparison, at[way], at[way] + LEVEL_BINS - 1, finding);
    return true;
}

bool trend_explain(const Comparison *comparison, Finding *finding) {
    const Axes *axes = &comparison->model->axes;
    Residuals residuals;
    gather(comparison, &residuals);
    if (residuals.count < 2)
        return false;
    Fit step = fit_step(&residuals), slope = fit_slope(&residuals);
    if (!(fmax(step.explained, slope.explained) > MOST_OF_VARIANCE * residuals.squares))
        return false;
    if (slope.explained > step.explained) {
        double end = comparison->profile.channel[CHANNEL_MEAN][residuals.bin[residuals.count - 1]];
        finding->reason = REASON_DRIFT;
        finding->value = axes_y(axes, end);
        finding->usual = axes_y(axes, end - slope.height);
        return true;
    }
    int bin = residuals.bin[step.split];
    if (fmin(step.split, residuals.count - step.split) < LEAST_SIDE * residuals.count ||
        !(jump_at(comparison, bin) / step.height > 0.5))
        return false;
    explain_shift(comparison, bin, axes->bins - 1, finding);
    return true;
}

bool trend_explain_climb(const Comparison *comparison, Stretch bins, double mean_step,
                         Finding *finding) {
    const SeriesModel *model = comparison->model;
    const double *y = model->lines->y + lines_start(model->lines, comparison->features.line);
    const float *expected = comparison->expected[CHANNEL_MEAN];
    double end =
        axes_height(&model->axes, y[finding->first]) + expected[bins.last] - expected[bins.first];
    uint32_t steps = finding->last - finding->first;
    if (isnan(end) || steps < CLIMB_STEPS ||
        !(fabs(y[finding->last] - y[finding->first]) > ONE_WAY_SHARE * mean_step * steps))
        return false;
    finding->reason = REASON_DRIFT;
    finding->value = y[finding->last];
    finding->usual = axes_y(&model->axes, end);
    return true;
}
