#include "engine/anomaly/series/comparison.h"

#include "engine/anomaly/common/quantile.h"
#include "engine/base/minmax.h"

#include <math.h>

/* Steps under this share of the expected size are all as good as none. */
static const float STEP_SLACK = 0.1F;

/* No line's steps or scatter are expected to be under these shares of the usual. */
static const float LEAST_STEP = 0.25F, LEAST_SCATTER = 0.25F;

/* Where there are too few neighbours for the kernel, they take turns. */
static void find_medians(Comparison *comparison) {
    const SeriesModel *model = comparison->model;
    const Nearest *nearest = &comparison->nearest[DISTANCE_SHIFTED];
    const Profile *profiles[MEDIAN_OF];
    float shifts[MEDIAN_OF], no_shifts[MEDIAN_OF] = {0};
    for (int i = 0; i < MEDIAN_OF; i++) {
        int reference = nearest->reference[i % min(nearest->count, 2 * model->courses.near)];
        profiles[i] = &model->profiles[reference];
        shifts[i] = features_shift(&model->references, &comparison->features,
                                   &model->references.items[reference]);
    }
    for (Channel channel = 0; channel < CHANNELS; channel++) {
        const float *rows[MEDIAN_OF];
        for (int i = 0; i < MEDIAN_OF; i++)
            rows[i] = profiles[i]->channel[channel];
        series_kernels()->median(rows, channel == CHANNEL_STEP ? no_shifts : shifts,
                                 whole_bins(model->axes.bins), comparison->expected[channel]);
    }
}

/* The neighbours were shifted by a mean, which an episode pulls aside. The median puts it right. */
static bool find_residuals(Comparison *comparison, int bins) {
    float(*own)[BINS] = comparison->profile.channel, (*expected)[BINS] = comparison->expected;
    float *residual = comparison->signal[SIGNAL_RESIDUAL], sizes[BINS];
    for (int bin = 0; bin < bins; bin++)
        residual[bin] = own[CHANNEL_MEAN][bin] - expected[CHANNEL_MEAN][bin];
    float shift = quantile(residual, bins, 0.5F);
    for (int bin = 0; bin < bins; bin++) {
        for (Channel channel = CHANNEL_MEAN; channel <= CHANNEL_LOW; channel++)
            expected[channel][bin] += shift;
        residual[bin] -= shift;
        sizes[bin] = fabsf(residual[bin]);
        float up = own[CHANNEL_HIGH][bin] - expected[CHANNEL_HIGH][bin];
        float down = own[CHANNEL_LOW][bin] - expected[CHANNEL_LOW][bin];
        comparison->signal[SIGNAL_EXTREME][bin] = up > -down ? up : down;
    }
    comparison->scatter = quantile(sizes, bins, 0.5F);
    return !isnan(shift);
}

/* As much of a logarithmic `ratio` of steps as the mean steps of these neighbours bear out. */
static float borne_out(const Comparison *comparison, DistanceKind kind, float ratio) {
    const SeriesModel *model = comparison->model;
    float theirs = course_mean(&model->courses, &comparison->nearest[kind], model->step);
    float slack = STEP_SLACK * max(theirs, LEAST_STEP * model->usual_step);
    float overall = logf((comparison->profile.step + slack) / (theirs + slack));
    return clamp(ratio, min(overall, 0), max(overall, 0));
}

/* In counts that are mostly 0 the median of the neighbours' steps is 0 too, and the lines nearest
 * in shape tend to be the smoothest. So the whole line is also judged by the neighbours' means,
 * those at its own level included. */
static void find_texture(Comparison *comparison, int bins) {
    const SeriesModel *model = comparison->model;
    float *texture = comparison->signal[SIGNAL_TEXTURE];
    float theirs =
        course_mean(&model->courses, &comparison->nearest[DISTANCE_SHIFTED], model->step);
    series_kernels()->log_ratios(comparison->profile.channel[CHANNEL_STEP],
                                 comparison->expected[CHANNEL_STEP], STEP_SLACK,
                                 max(theirs, LEAST_STEP * model->usual_step), bins, texture);
    comparison->texture = stretch_mean(texture, (Stretch){0, bins - 1, 0});
    for (int bin = 0; bin < bins; bin++)
        texture[bin] -= comparison->texture;
    comparison->roughness = borne_out(comparison, DISTANCE_PLAIN,
                                      borne_out(comparison, DISTANCE_SHIFTED, comparison->texture));
}

bool comparison_expect(Comparison *comparison) {
    if (comparison->nearest[DISTANCE_SHIFTED].count < COURSE_FEWEST_NEIGHBOURS)
        return false;
    int bins = whole_bins(comparison->model->axes.bins);
    find_medians(comparison);
    find_texture(comparison, bins);
    return find_residuals(comparison, bins);
}

void comparison_scale(Comparison *comparison) {
    const SeriesModel *model = comparison->model;
    float theirs =
        course_mean(&model->courses, &comparison->nearest[DISTANCE_SHIFTED], model->scatter);
    float weight = 1 / max(max(comparison->scatter, theirs), LEAST_SCATTER * model->usual_scatter);
    for (int bin = 0; bin < model->axes.bins; bin++) {
        comparison->signal[SIGNAL_RESIDUAL][bin] *= weight;
        comparison->signal[SIGNAL_EXTREME][bin] *= weight;
    }
}

void comparison_mark(const Comparison *comparison, Stretch bins, Finding *finding) {
    const SeriesModel *model = comparison->model;
    uint32_t line = comparison->features.line;
    const double *x = model->lines->x + lines_start(model->lines, line);
    double start = axes_start(&model->axes, model->lines, line);
    bool found = false;
    for (uint32_t i = 0, size = lines_size(model->lines, line); i < size; i++) {
        int bin = axes_bin(&model->axes, start, x[i]);
        if (bin < bins.first || bin > bins.last)
            continue;
        finding->first = found ? finding->first : i;
        finding->last = i;
        found = true;
    }
}

float comparison_expected(const Comparison *comparison, Channel channel, Stretch bins) {
    float values[BINS];
    for (int bin = bins.first; bin <= bins.last; bin++)
        values[bin] = isnan(comparison->profile.channel[channel][bin])
                          ? NAN
                          : comparison->expected[channel][bin];
    return stretch_mean(values, bins);
}

double comparison_mean_y(const Comparison *comparison, const Finding *finding) {
    const Lines *lines = comparison->model->lines;
    const double *y = lines->y + lines_start(lines, comparison->features.line);
    double mean = 0, count = finding->last - finding->first + 1;
    for (uint32_t i = finding->first; i <= finding->last; i++)
        mean += y[i] / count;
    return mean;
}
