#include "engine/anomaly/tracks/route.h"

#include "engine/anomaly/tracks/kernels.h"
#include "engine/base/minmax.h"

/* Up to this many times the usual distance, nothing needs excusing. */
static const float ORDINARY_RATIO = 2;

/* A track can be a piece of another if it has at most this share of its length. */
static const float PIECE_SHARE = 0.98F;

static float plain_ratio(const Passage *passage, Course course) {
    const Courses *courses = &passage->model->courses;
    return course_distance(courses, course, passage->nearest) /
           course_usual(courses, course, passage->nearest);
}

float route_find_excuse(const Passage *passage) {
    if (!(max(plain_ratio(passage, COURSE_PLAIN), plain_ratio(passage, COURSE_SHIFTED)) >
          ORDINARY_RATIO))
        return 1;
    const TrackModel *model = passage->model;
    const Nearest *nearest = &passage->nearest[DISTANCE_PLAIN];
    float distances[NEAREST];
    for (int i = 0; i < nearest->count; i++) {
        int other = nearest->reference[i], place = i;
        float distance = nearest->distance[i];
        if (passage->path.length <= PIECE_SHARE * model->lengths[other])
            distance = min(track_kernels()->distance_aside(passage->features.feature,
                                                           model->references.items[other].feature),
                           distance);
        for (; place > 0 && distances[place - 1] > distance; place--)
            distances[place] = distances[place - 1];
        distances[place] = distance;
    }
    Stretch near = {0, min(model->courses.near, nearest->count) - 1, 0};
    return min(stretch_mean(distances, near) / stretch_mean(nearest->distance, near), 1);
}

static float ratio_of(const Passage *passage, Course course) {
    float ratio = plain_ratio(passage, course);
    return max(ratio * passage->excuse, min(ratio, ORDINARY_RATIO));
}

static float measure_route(const void *subject) {
    return course_measure(ratio_of(subject, COURSE_PLAIN));
}

static void explain_route(const void *subject, Finding *finding) {
    finding->reason = REASON_ROUTE;
    finding->value = ratio_of(subject, COURSE_PLAIN);
}

static float measure_figure(const void *subject) {
    return course_measure(ratio_of(subject, COURSE_SHIFTED));
}

static void explain_figure(const void *subject, Finding *finding) {
    finding->reason = REASON_SHAPE;
    finding->value = ratio_of(subject, COURSE_SHIFTED);
}

static float measure_group(const void *subject) {
    return course_measure(ratio_of(subject, COURSE_GROUP));
}

static void explain_group(const void *subject, Finding *finding) {
    finding->reason = REASON_ROUTE;
    finding->value = ratio_of(subject, COURSE_GROUP);
}

const Cue CUE_ROUTE = {measure_route, explain_route, .least_spread = 0.1F, .preference = 0.6F,
                       .allowance = 1};
const Cue CUE_FIGURE = {measure_figure, explain_figure, .least_spread = 0.1F, .preference = 0.5F,
                        .allowance = 1};
const Cue CUE_TRACK_GROUP = {measure_group,      explain_group,   .least_spread = 0.1F,
                             .preference = 0.4F, .allowance = -1, .limit = 5};
