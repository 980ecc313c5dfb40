#include "engine/anomaly/tracks/stop.h"

#include "engine/anomaly/tracks/passage.h"
#include "engine/base/minmax.h"

/* A place is one for stopping once this share of the tracks there do so. */
static const float STOPPING_SHARE = 0.1F;

/* It takes this many other tracks to be sure that it is not. */
static const float ENOUGH_TRACKS = 20;

/* In the times of a stride. A wait well under this is chance. */
static const float STOP_SLACK = 4;

static float share_stopping(const Surroundings *around) {
    return around->stopped / max(around->timed, 1);
}

/* Its excess is the wait, in the times of the track's usual stride. */
static Stretch find_stop(const Passage *passage) {
    Stretch longest = {0, 0, 0};
    for (int i = 0; i < passage->path.count; i++) {
        if (!path_stops(&passage->path, i))
            continue;
        const Surroundings *around = &passage->around[i];
        float wait = expf(min(passage->path.usual_speed - passage->path.speed[i], 20)) *
                     (1 - share_stopping(around) / STOPPING_SHARE) *
                     min(around->timed / ENOUGH_TRACKS, 1);
        if (wait > longest.excess)
            longest = (Stretch){i, i, wait};
    }
    return longest;
}

static float measure_stop(const void *subject) {
    return logf(STOP_SLACK + find_stop(subject).excess);
}

static void explain_stop(const void *subject, Finding *finding) {
    const Passage *passage = subject;
    int stride = find_stop(passage).first;
    path_mark(&passage->path, stride, stride, finding);
    finding->reason = REASON_STOP;
    finding->value = share_stopping(&passage->around[stride]);
}

const Cue CUE_STOP = {measure_stop,       explain_stop,   .least_spread = 0.3F,
                      .preference = 1.2F, .allowance = 1, .limit = 10};
