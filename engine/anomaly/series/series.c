#include "engine/anomaly/series/series.h"

#include "engine/anomaly/common/quantile.h"
#include "engine/anomaly/series/distance.h"
#include "engine/anomaly/series/episode.h"
#include "engine/anomaly/series/texture.h"
#include "engine/base/minmax.h"

#include <math.h>
#include <stdlib.h>

/* How many neighbours a series is compared with, among as many references as there can be. */
enum { SERIES_NEIGHBOURS = 16 };

/* A line whose steps are under this share of the usual is idle. */
static const float IDLE_STEP = 0.1F;

static const Cue *const CUES[] = {&CUE_LEVEL, &CUE_SHAPE, &CUE_SERIES_GROUP, &CUE_EPISODE,
                                  &CUE_SPIKE, &CUE_FLAT,  &CUE_BURST,        &CUE_ROUGHNESS};

typedef struct {
    Detector detector;
    SeriesModel model;
    float (*signals)[SIGNALS][BINS]; /* of each reference, while learning */
    Comparison batches[][BATCH];     /* one for each slot */
} SeriesDetector;

static bool is_idle(const SeriesModel *model, const Profile *profile) {
    return profile->step < IDLE_STEP * model->usual_step;
}

/* Finds the lines' neighbours and what to expect of them. `judged` is NULL for those with too
 * little data. */
static void compare(const SeriesModel *model, const uint32_t *lines, int count, Comparison *batch,
                    Comparison **judged) {
    const Features *features[BATCH] = {0};
    Nearest nearest[BATCH][DISTANCES];
    int searched = 0;
    for (int i = 0; i < count; i++) {
        Comparison *next = &batch[searched];
        next->model = model;
        bool enough = profile_of_line(&model->axes, model->lines, lines[i], &model->references,
                                      &next->profile, &next->features);
        next->features.is_idle = is_idle(model, &next->profile);
        judged[i] = enough ? next : NULL;
        if (enough)
            features[searched++] = &next->features;
    }
    nearest_find(&model->references, features, searched, nearest);
    for (int i = 0; i < count; i++) {
        for (int kind = 0; judged[i] && kind < DISTANCES; kind++)
            judged[i]->nearest[kind] = nearest[judged[i] - batch][kind];
        if (judged[i] && !comparison_expect(judged[i]))
            judged[i] = NULL;
    }
}

static bool examine(const Detector *detector, const uint32_t *lines, int count, int slot,
                    Examined *examined) {
    SeriesDetector *series = (SeriesDetector *)detector;
    Comparison *judged[BATCH];
    compare(&series->model, lines, count, series->batches[slot], judged);
    for (int i = 0; i < count; i++) {
        Comparison *comparison = judged[i];
        examined->subject[i] = comparison;
        if (!comparison)
            continue;
        examined->nearest[i] = &comparison->nearest[DISTANCE_PLAIN];
        comparison_scale(comparison);
        for (Signal signal = 0; signal < SIGNALS; signal++)
            comparison->peaks[signal] =
                windows_scan(&series->model.windows[signal], comparison->signal[signal]);
    }
    return true;
}

static bool profile_reference(void *argument, size_t index, int slot) {
    (void)slot;
    SeriesModel *model = argument;
    Features *features = &model->references.items[index];
    profile_of_line(&model->axes, model->lines, features->line, &model->references,
                    &model->profiles[index], features);
    return true;
}

/* Compares the references of one task, and returns how many they are. */
static int compare_references(SeriesDetector *series, size_t task, int slot, Comparison **judged) {
    const References *references = &series->model.references;
    int count = min(BATCH, references->count - (int)task * BATCH);
    uint32_t lines[BATCH] = {0};
    for (int i = 0; i < count; i++)
        lines[i] = references->items[task * BATCH + i].line;
    compare(&series->model, lines, count, series->batches[slot], judged);
    return count;
}

static bool learn_scatter(void *argument, size_t task, int slot) {
    SeriesModel *model = &((SeriesDetector *)argument)->model;
    Comparison *judged[BATCH];
    for (int i = 0, count = compare_references(argument, task, slot, judged); i < count; i++) {
        size_t index = task * BATCH + i;
        model->scatter[index] = judged[i] ? judged[i]->scatter : NAN;
        if (judged[i])
            courses_add(&model->courses, (int)index, judged[i]->nearest);
    }
    return true;
}

static bool learn_signals(void *argument, size_t task, int slot) {
    SeriesDetector *series = argument;
    Comparison *judged[BATCH];
    for (int i = 0, count = compare_references(series, task, slot, judged); i < count; i++) {
        if (judged[i])
            comparison_scale(judged[i]);
        for (Signal signal = 0; signal < SIGNALS; signal++)
            for (int bin = 0; bin < whole_bins(series->model.axes.bins); bin++)
                series->signals[task * BATCH + i][signal][bin] =
                    judged[i] ? judged[i]->signal[signal][bin] : NAN;
    }
    return true;
}

static bool learn_windows(void *argument, size_t signal, int slot) {
    (void)slot;
    SeriesDetector *series = argument;
    /* Single bins are scanned by their extremes, and wider windows by the other signals. */
    int first_size = signal == SIGNAL_EXTREME ? 0 : 1,
        last_size = signal == SIGNAL_EXTREME ? 0 : WINDOW_SIZES - 1;
    return windows_learn(&series->model.windows[signal], series->model.axes.bins, first_size,
                         last_size, series->signals[0][signal], sizeof *series->signals,
                         series->model.references.count);
}

/* An idle line has no noise to differ by, and so would be nearest in shape to many that move. Only
 * where nearly all are idle is that what those should be measured against. */
static void mark_idle_references(SeriesModel *model) {
    References *references = &model->references;
    int moving = 0;
    for (int i = 0; i < references->count; i++)
        moving += !is_idle(model, &model->profiles[i]);
    for (int i = 0; i < references->count; i++)
        references->items[i].is_idle =
            moving >= max(references->count / 5, MEDIAN_OF) && is_idle(model, &model->profiles[i]);
}

static void learn_from_profiles(SeriesModel *model) {
    int count = model->references.count;

    float points[REFERENCES], levels[REFERENCES];
    for (int i = 0; i < count; i++) {
        model->step[i] = model->profiles[i].step;
        points[i] = model->profiles[i].points_per_feature;
        levels[i] = stretch_mean(model->references.items[i].feature,
                                 (Stretch){0, model->references.length - 1, 0});
    }
    /* The middle half of a normal distribution is 1.35 deviations wide. */
    model->level_spread =
        max((quantile(levels, count, 0.75F) - quantile(levels, count, 0.25F)) / 1.35F, 1e-6F);
    model->usual_step = usual_size(model->step, count);
    model->usual_points_per_feature = usual_size(points, count);
    mark_idle_references(model);
    references_finish(&model->references);
    courses_start(&model->courses, &model->references, SERIES_NEIGHBOURS);
}

/* Each round needs what the one before has found for every reference. */
static bool learn(SeriesDetector *series, Job *job, Error *error) {
    SeriesModel *model = &series->model;
    size_t count = (size_t)model->references.count, batches = (count + BATCH - 1) / BATCH;
    if (!job_run(job, "anomaly", count, profile_reference, model, error))
        return false;
    learn_from_profiles(model);
    if (!job_run(job, "anomaly", batches, learn_scatter, series, error))
        return false;
    courses_finish(&model->courses, &model->references);
    /* Counts that are mostly 0 have no median scatter, but they do have steps. */
    model->usual_scatter = max(usual_size(model->scatter, (int)count), model->usual_step / 10);
    return job_run(job, "anomaly", batches, learn_signals, series, error) &&
           job_run(job, "anomaly", SIGNALS, learn_windows, series, error);
}

static void destroy(Detector *detector) {
    free(detector);
}

Detector *series_learn(const Population *population, bool y_is_log, Job *job, Error *error) {
    int count = min(population->count, REFERENCES);
    SeriesDetector *series = malloc(sizeof *series + job_slots(job) * sizeof *series->batches);
    float(*signals)[SIGNALS][BINS] = malloc(count * sizeof *signals);
    bool learned = series && signals;
    if (learned) {
        SeriesModel *model = &series->model;
        series->detector =
            (Detector){CUES, sizeof CUES / sizeof(Cue *), &model->references, examine, destroy};
        series->signals = signals;
        model->lines = population->lines;
        axes_choose(population, y_is_log, &model->axes);
        model->references.count = count;
        model->references.channels = 1;
        model->references.length = (model->axes.bins - 1) / model->axes.bins_per_feature + 1;
        for (int i = 0; i < count; i++)
            model->references.items[i].line = population->line[i];
        learned = learn(series, job, error);
    } else {
        error_memory(error);
    }
    free(signals);
    if (learned)
        return &series->detector;
    free(series);
    return NULL;
}
