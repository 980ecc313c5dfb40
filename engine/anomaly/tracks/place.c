#include "engine/anomaly/tracks/place.h"

#include "engine/anomaly/tracks/passage.h"
#include "engine/base/minmax.h"

/* A stride is evidence where it has this many times less company than usual, as a logarithm. */
static const float PLACE_ALLOWANCE = 2;

/* And where as few of those around it head its way. */
static const float HEADING_ALLOWANCE = 2.5F;

/* Evidence well under this is chance. */
static const float PLACE_SLACK = 4;

static Stretch find_lonely(const Passage *passage) {
    const Path *path = &passage->path;
    float usual = passage->model->usual_company + 1;
    /* Strides in company all count against a stretch alike, which spares most logarithms. */
    for (int i = 0; i < path->count; i++) {
        float company = passage->around[i].tracks + 1;
        path->evidence[i] = 3 * company < usual ? logf(usual / company) : 1;
    }
    return stretch_strongest(path->evidence, path->count, 1, PLACE_ALLOWANCE);
}

static float measure_place(const void *subject) {
    return logf(PLACE_SLACK + find_lonely(subject).excess);
}

static void explain_place(const void *subject, Finding *finding) {
    const Passage *passage = subject;
    Stretch strides = find_lonely(passage);
    for (int i = strides.first; i <= strides.last; i++)
        passage->path.usual[i] = passage->around[i].tracks;
    path_mark(&passage->path, strides.first, strides.last, finding);
    finding->reason = REASON_PLACE;
    finding->value = stretch_mean(passage->path.usual, strides) / passage->model->traffic.tracks;
    finding->usual = passage->model->usual_company / passage->model->traffic.tracks;
}

static Stretch find_contrary(const Passage *passage) {
    const Path *path = &passage->path;
    for (int i = 0; i < path->count; i++) {
        float company = passage->around[i].tracks + 1, same = passage->around[i].same_way + 1;
        path->evidence[i] = 3 * same < company ? logf(company / same) : 1;
    }
    return stretch_strongest(path->evidence, path->count, 1, HEADING_ALLOWANCE);
}

static float measure_heading(const void *subject) {
    return logf(PLACE_SLACK + find_contrary(subject).excess);
}

static void explain_heading(const void *subject, Finding *finding) {
    const Passage *passage = subject;
    Stretch strides = find_contrary(passage);
    for (int i = strides.first; i <= strides.last; i++)
        passage->path.usual[i] = passage->around[i].same_way / max(passage->around[i].tracks, 1);
    path_mark(&passage->path, strides.first, strides.last, finding);
    finding->reason = REASON_HEADING;
    finding->value = stretch_mean(passage->path.usual, strides);
}

/* Most maps have a thin fringe, whose tracks must not fill the whole list. Hence the limit. */
const Cue CUE_PLACE = {measure_place,      explain_place,  .least_spread = 0.4F,
                       .preference = 1.2F, .allowance = 1, .limit = 7};
const Cue CUE_HEADING = {measure_heading, explain_heading, .least_spread = 0.4F,
                         .preference = 1.3F};
