#include "engine/anomaly/tracks/speed.h"

#include "engine/anomaly/tracks/passage.h"
#include "engine/base/minmax.h"

/* Speeds are taken to vary by at least this much, as the deviation of their logarithm. */
static const float LEAST_DEVIATION = 0.15F;

/* With n tracks to go by, the variance is raised by this over n. */
static const float DOUBT = 1;

/* In deviations: a stride is evidence beyond the first, and counts for no more than the second. */
static const float SPEED_ALLOWANCE = 3;
static const float MOST_DEVIATIONS = 12;

/* Evidence well under this is chance. */
static const float SPEED_SLACK = 4;

static Stretch find_stretch(const Passage *passage, float *sign) {
    const Path *path = &passage->path;
    for (int i = 0; i < path->count; i++) {
        const Surroundings *around = &passage->around[i];
        float variance = around->speed_variance + LEAST_DEVIATION * LEAST_DEVIATION +
                         DOUBT / max(around->timed, 1);
        float deviation = (path->speed[i] - around->speed) / sqrtf(variance);
        path->evidence[i] = around->timed > 0 && !isnan(deviation)
                                ? clamp(deviation, -MOST_DEVIATIONS, MOST_DEVIATIONS)
                                : 0;
    }
    Stretch fast = stretch_strongest(path->evidence, path->count, 1, SPEED_ALLOWANCE);
    Stretch slow = stretch_strongest(path->evidence, path->count, -1, SPEED_ALLOWANCE);
    *sign = fast.excess > slow.excess ? 1 : -1;
    return *sign > 0 ? fast : slow;
}

static float measure_speed(const void *subject) {
    const Passage *passage = subject;
    float sign;
    return passage->model->lines->time ? logf(SPEED_SLACK + find_stretch(passage, &sign).excess)
                                       : NAN;
}

static void explain_speed(const void *subject, Finding *finding) {
    const Passage *passage = subject;
    const Path *path = &passage->path;
    float sign;
    Stretch strides = find_stretch(passage, &sign);
    for (int i = strides.first; i <= strides.last; i++)
        path->usual[i] =
            passage->around[i].timed > 0 ? path->speed[i] - passage->around[i].speed : NAN;
    path_mark(path, strides.first, strides.last, finding);
    finding->value = exp((double)stretch_mean(path->usual, strides));
    finding->reason = sign > 0 ? REASON_FAST : REASON_SLOW;
}

const Cue CUE_SPEED = {measure_speed, explain_speed, .least_spread = 0.3F, .preference = 1,
                       .allowance = 1};
