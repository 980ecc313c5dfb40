#include "engine/anomaly/series/distance.h"

#include "engine/anomaly/series/episode.h"
#include "engine/anomaly/series/trend.h"
#include "engine/base/minmax.h"

#include <math.h>

/* A stretch that holds this share of all the residual explains the line's distance. */
static const float MOST_OF_RESIDUAL = 0.6F;

/* A distance is never taken against less than this share of the spread of the lines' levels, unless
 * that leaves it at an ordinary ratio. */
static const float LEVEL_SLACK = 0.3F;
static const float ORDINARY_RATIO = 2;

/* A line with fewer points than usual has noisier features, which is not its fault. A step between
 * two noisy points is about as large as the distance between two lines of them. */
static float ratio_of(const Comparison *comparison, Course course) {
    const SeriesModel *model = comparison->model;
    float usual = course_usual(&model->courses, course, comparison->nearest);
    float sparseness =
        1 / comparison->profile.points_per_feature - 1 / model->usual_points_per_feature;
    if (sparseness > 0) {
        Stretch all = {0, model->axes.bins - 1, 0};
        usual = hypotf(usual,
                       stretch_mean(comparison->expected[CHANNEL_STEP], all) * sqrtf(sparseness));
    }
    return course_distance(&model->courses, course, comparison->nearest) / usual;
}

/* A trend or an episode says more than a distance, where one accounts for it. */
static void explain_residual(const Comparison *comparison, Course course, Finding *finding) {
    if (trend_explain(comparison, finding) || trend_explain_jump(comparison, finding))
        return;
    const float *residual = comparison->signal[SIGNAL_RESIDUAL];
    int bins = comparison->model->axes.bins;
    float sizes[BINS], all = 0, net = 0;
    for (int bin = 0; bin < bins; bin++) {
        sizes[bin] = fabsf(residual[bin]);
        all += isnan(sizes[bin]) ? 0 : sizes[bin];
    }
    Stretch odd =
        stretch_strongest(sizes, bins, 1, stretch_mean(sizes, (Stretch){0, bins - 1, 0}) * 0.75F);
    for (int bin = odd.first; bin <= odd.last; bin++)
        net += isnan(residual[bin]) ? 0 : residual[bin];
    if (fabsf(net) > MOST_OF_RESIDUAL * all) {
        episode_explain(comparison, odd, copysignf(1, net), finding);
        return;
    }
    if (odd.excess > 0)
        comparison_mark(comparison, odd, finding);
    finding->reason = REASON_SHAPE;
    finding->value = ratio_of(comparison, course);
}

/* Of a line's features, where those of `other` are present too. */
static double mean_y(const SeriesModel *model, const Features *line, const Features *other) {
    uint64_t common = line->places & other->places;
    double mean = 0, count = __builtin_popcountll(common);
    for (; common; common &= common - 1)
        mean += axes_y(&model->axes, line->feature[__builtin_ctzll(common)]) / count;
    return clamp(mean, -1e300, 1e300);
}

/* It is the level that is odd if most of the distance from the neighbours is on one side. */
static void explain_distance(const Comparison *comparison, Course course, Finding *finding) {
    const SeriesModel *model = comparison->model;
    const References *references = &model->references;
    const Nearest *nearest = &comparison->nearest[DISTANCE_PLAIN];
    int count =
        min(nearest->count, course == COURSE_GROUP ? model->courses.wide : model->courses.near);
    float shift = 0, distance = 0;
    for (int i = 0; i < count; i++) {
        shift += features_shift(references, &comparison->features,
                                &references->items[nearest->reference[i]]) /
                 (float)count;
        distance += nearest->distance[i] / (float)count;
    }
    if (fabsf(shift) < 0.75F * distance) {
        explain_residual(comparison, course, finding);
        return;
    }
    if (trend_explain_jump(comparison, finding))
        return;

    finding->reason = REASON_LEVEL;
    comparison_mark(comparison, (Stretch){0, model->axes.bins - 1, 0}, finding);
    finding->value = comparison_mean_y(comparison, finding);
    for (int i = 0; i < count; i++)
        finding->usual +=
            mean_y(model, &references->items[nearest->reference[i]], &comparison->features) / count;
}

/* However alike the lines are in shape, one of them has to be the highest. */
static float measure_level(const void *subject) {
    const Comparison *comparison = subject;
    const SeriesModel *model = comparison->model;
    float distance = course_distance(&model->courses, COURSE_PLAIN, comparison->nearest);
    float most = max(distance / (LEVEL_SLACK * model->level_spread), ORDINARY_RATIO);
    return course_measure(min(ratio_of(subject, COURSE_PLAIN), most));
}

static void explain_level(const void *subject, Finding *finding) {
    explain_distance(subject, COURSE_PLAIN, finding);
}

static float measure_shape(const void *subject) {
    return course_measure(ratio_of(subject, COURSE_SHIFTED));
}

static void explain_shape(const void *subject, Finding *finding) {
    explain_residual(subject, COURSE_SHIFTED, finding);
}

static float measure_group(const void *subject) {
    return course_measure(ratio_of(subject, COURSE_GROUP));
}

static void explain_group(const void *subject, Finding *finding) {
    explain_distance(subject, COURSE_GROUP, finding);
}

const Cue CUE_LEVEL = {measure_level, explain_level, .least_spread = 0.12F, .preference = 0.55F,
                       .allowance = 1};
const Cue CUE_SHAPE = {measure_shape, explain_shape, .least_spread = 0.12F, .preference = 0.6F,
                       .allowance = 1};
const Cue CUE_SERIES_GROUP = {measure_group,      explain_group,   .least_spread = 0.1F,
                              .preference = 0.4F, .allowance = -1, .limit = 5};
