/* A track among the others: the subject of every cue for tracks. */
#ifndef ENGINE_ANOMALY_TRACKS_PASSAGE_H
#define ENGINE_ANOMALY_TRACKS_PASSAGE_H

#include "engine/anomaly/common/course.h"
#include "engine/anomaly/common/stretch.h"
#include "engine/anomaly/tracks/traffic.h"

/* What is learned from the sample. */
typedef struct {
    const Lines *lines;
    Ground ground;
    References references;
    float lengths[REFERENCES];
    Courses courses;
    float usual_company; /* how many other tracks a stride usually has around it */
    Traffic traffic;
} TrackModel;

typedef struct {
    const TrackModel *model;
    Path path;
    Surroundings *around; /* by stride */
    int around_capacity;
    Features features;
    Nearest nearest[DISTANCES];
    float excuse; /* from route_find_excuse */
} Passage;

#endif
