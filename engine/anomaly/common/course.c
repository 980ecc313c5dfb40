#include "engine/anomaly/common/course.h"

#include "engine/anomaly/common/quantile.h"
#include "engine/anomaly/common/stretch.h"
#include "engine/base/minmax.h"

#include <math.h>

/* Lines much nearer than usual, such as copies, are all equally ordinary. */
static const float LEAST_RATIO = 0.25F;

/* How far the usual distance rises with that of a line's own neighbours, from 0 to 1. At 0 the thin
 * edge of any population is odd, and at 1 odd lines excuse each other. */
static const float LOCALITY = 0.5F;

static const Nearest *neighbours_for(Course course, const Nearest nearest[DISTANCES]) {
    return &nearest[course == COURSE_SHIFTED ? DISTANCE_SHIFTED : DISTANCE_PLAIN];
}

/* A population is normal if it can supply its members' neighbours. So among few lines, these are at
 * most a sixteenth and an eighth of them. */
void courses_start(Courses *courses, const References *references, int most_near) {
    courses->near = clamp(references->count / 16, COURSE_FEWEST_NEIGHBOURS, most_near);
    courses->wide = clamp(references->count / 8, COURSE_FEWEST_NEIGHBOURS, NEAREST);
    for (Course course = 0; course < COURSES; course++)
        for (int i = 0; i < references->count; i++)
            courses->distance[course][i] = NAN;
}

void courses_add(Courses *courses, int reference, const Nearest nearest[DISTANCES]) {
    for (Course course = 0; course < COURSES; course++)
        courses->distance[course][reference] = course_distance(courses, course, nearest);
}

void courses_finish(Courses *courses, const References *references) {
    for (Course course = 0; course < COURSES; course++)
        courses->usual[course] = usual_size(courses->distance[course], references->count);
}

float course_distance(const Courses *courses, Course course, const Nearest nearest[DISTANCES]) {
    const Nearest *found = neighbours_for(course, nearest);
    int count = min(course == COURSE_GROUP ? courses->wide : courses->near, found->count);
    return stretch_mean(found->distance,
                        (Stretch){course == COURSE_GROUP ? count / 2 : 0, count - 1, 0});
}

float course_mean(const Courses *courses, const Nearest *nearest, const float *by_reference) {
    float values[NEAREST];
    int count = min(courses->near, nearest->count);
    for (int i = 0; i < count; i++)
        values[i] = by_reference[nearest->reference[i]];
    return stretch_mean(values, (Stretch){0, count - 1, 0});
}

float course_usual(const Courses *courses, Course course, const Nearest nearest[DISTANCES]) {
    float usual = courses->usual[course];
    if (course == COURSE_GROUP)
        return usual;
    float theirs = course_mean(courses, neighbours_for(course, nearest), courses->distance[course]);
    return usual * powf(max(theirs / usual, 1), LOCALITY);
}

float course_measure(float ratio) {
    return logf(ratio + LEAST_RATIO);
}
