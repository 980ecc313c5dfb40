/* How far a line is from its nearest references, against how far lines usually are from theirs.
 * Series and tracks each make three cues of it. */
#ifndef ENGINE_ANOMALY_COMMON_COURSE_H
#define ENGINE_ANOMALY_COMMON_COURSE_H

#include "engine/anomaly/common/nearest.h"

typedef enum {
    COURSE_PLAIN,   /* the mean distance from its nearest neighbours */
    COURSE_SHIFTED, /* the same, by shape alone */
    /* The distance from neighbours further out. A small group of odd lines are each other's
     * nearest, and only this shows them. */
    COURSE_GROUP,
    COURSES,
} Course;

typedef struct {
    int near, wide; /* how many neighbours the near and the far ones are among */
    float distance[COURSES][REFERENCES]; /* of each reference; NaN if it cannot be judged */
    float usual[COURSES];                /* above 0 */
} Courses;

/* The fewest neighbours by which a line can be judged. */
enum { COURSE_FEWEST_NEIGHBOURS = 2 };

/* Start, add each reference that can be judged, and finish. `most_near` is the number of near
 * neighbours where there are lines enough. */
void courses_start(Courses *courses, const References *references, int most_near);
void courses_add(Courses *courses, int reference, const Nearest nearest[DISTANCES]);
void courses_finish(Courses *courses, const References *references);

float course_distance(const Courses *courses, Course course, const Nearest nearest[DISTANCES]);

/* The mean, over a line's near neighbours, of a value that each reference has. NaNs are left out.
 */
float course_mean(const Courses *courses, const Nearest *nearest, const float *by_reference);

/* The distance to expect of a line with these neighbours. It is above 0. */
float course_usual(const Courses *courses, Course course, const Nearest nearest[DISTANCES]);

/* A cue's measure for a line whose distance is `ratio` times the usual. */
float course_measure(float ratio);

#endif
