#include "engine/anomaly/tracks/tracks.h"

#include "engine/anomaly/common/quantile.h"
#include "engine/anomaly/tracks/kernels.h"
#include "engine/anomaly/tracks/passage.h"
#include "engine/anomaly/tracks/place.h"
#include "engine/anomaly/tracks/route.h"
#include "engine/anomaly/tracks/speed.h"
#include "engine/anomaly/tracks/stop.h"
#include "engine/anomaly/tracks/turning.h"
#include "engine/base/minmax.h"

#include <stdlib.h>
#include <string.h>

/* Routes are many and each is a small share of the tracks, so they take fewer neighbours than
 * series. */
enum { TRACK_NEIGHBOURS = 8 };

static const Cue *const CUES[] = {&CUE_ROUTE,   &CUE_FIGURE,  &CUE_TRACK_GROUP, &CUE_PLACE,
                                  &CUE_HEADING, &CUE_TURNING, &CUE_SPEED,       &CUE_STOP};

typedef struct {
    Passage passages[BATCH];
    Visits visits;
} Workspace;

typedef struct {
    Detector detector;
    TrackModel model;
    uint8_t *in_traffic; /* a bit for each line */
    float company[REFERENCES];
    int slots;
    Workspace workspaces[];
} TrackDetector;

static bool look_around(const TrackDetector *tracks, Passage *passage, Visits *visits) {
    const Path *path = &passage->path;
    if (passage->around_capacity < path->capacity) {
        free(passage->around);
        passage->around = malloc(path->capacity * sizeof *passage->around);
        passage->around_capacity = passage->around ? path->capacity : 0;
        if (!passage->around)
            return false;
    }
    uint32_t line = passage->features.line;
    bool counted = tracks->in_traffic[line / 8] >> line % 8 & 1;
    if (counted)
        visits_find(visits, path);
    traffic_around(&tracks->model.traffic, path, counted ? visits : NULL, passage->around);
    return true;
}

static bool place_among_others(TrackDetector *tracks, const uint32_t *lines, int count, int slot,
                               Examined *examined) {
    const TrackModel *model = &tracks->model;
    Workspace *workspace = &tracks->workspaces[slot];
    const Features *features[BATCH] = {0};
    int places[BATCH], searched = 0;
    for (int i = 0; i < count; i++) {
        Passage *passage = &workspace->passages[searched];
        examined->subject[i] = NULL;
        if (!path_trace(&passage->path, &model->ground, model->lines, lines[i]))
            return false;
        if (passage->path.count < PATH_FEWEST_STRIDES)
            continue;
        passage->model = model;
        passage->features.line = lines[i];
        path_features(&passage->path, &model->references, &passage->features);
        if (!look_around(tracks, passage, &workspace->visits))
            return false;
        places[searched] = i;
        features[searched++] = &passage->features;
    }
    Nearest nearest[BATCH][DISTANCES];
    nearest_find(&model->references, features, searched, nearest);
    for (int i = 0; i < searched; i++) {
        Passage *passage = &workspace->passages[i];
        memcpy(passage->nearest, nearest[i], sizeof passage->nearest);
        if (passage->nearest->count >= COURSE_FEWEST_NEIGHBOURS)
            examined->subject[places[i]] = passage;
        examined->nearest[places[i]] = &passage->nearest[DISTANCE_PLAIN];
    }
    return true;
}

static bool examine(const Detector *detector, const uint32_t *lines, int count, int slot,
                    Examined *examined) {
    if (!place_among_others((TrackDetector *)detector, lines, count, slot, examined))
        return false;
    for (int i = 0; i < count; i++) {
        Passage *passage = (Passage *)examined->subject[i];
        if (passage)
            passage->excuse = route_find_excuse(passage);
    }
    return true;
}

/* The first tracks of the sample that go far enough are the references too. Sums of floats depend
 * on their order, so one thread adds them all. */
static bool gather_traffic(TrackDetector *tracks, const Population *population) {
    TrackModel *model = &tracks->model;
    References *references = &model->references;
    Path *path = &tracks->workspaces->passages->path;
    Visits *visits = &tracks->workspaces->visits;
    for (int i = 0; i < population->count; i++) {
        uint32_t line = population->line[i];
        if (!path_trace(path, &model->ground, model->lines, line))
            return false;
        if (path->count < PATH_FEWEST_STRIDES)
            continue;
        visits_find(visits, path);
        traffic_add(&model->traffic, visits->visits, visits->count);
        tracks->in_traffic[line / 8] |= 1 << line % 8;
        if (references->count < REFERENCES) {
            model->lengths[references->count] = path->length;
            Features *features = &references->items[references->count++];
            features->line = line;
            path_features(path, references, features);
        }
    }
    references_finish(references);
    return true;
}

static bool learn_references(void *argument, size_t task, int slot) {
    TrackDetector *tracks = argument;
    TrackModel *model = &tracks->model;
    int first = (int)task * BATCH, count = min(BATCH, model->references.count - first);
    uint32_t lines[BATCH] = {0};
    Examined examined;
    for (int i = 0; i < count; i++)
        lines[i] = model->references.items[first + i].line;
    if (!place_among_others(tracks, lines, count, slot, &examined))
        return false;
    for (int i = 0; i < count; i++) {
        const Passage *passage = examined.subject[i];
        tracks->company[first + i] = NAN;
        if (!passage)
            continue;
        courses_add(&model->courses, first + i, passage->nearest);
        for (int stride = 0; stride < passage->path.count; stride++)
            passage->path.usual[stride] = passage->around[stride].tracks;
        tracks->company[first + i] = quantile(passage->path.usual, passage->path.count, 0.5F);
    }
    return true;
}

static void destroy(Detector *detector) {
    TrackDetector *tracks = (TrackDetector *)detector;
    for (int slot = 0; slot < tracks->slots; slot++)
        for (int i = 0; i < BATCH; i++) {
            path_clear(&tracks->workspaces[slot].passages[i].path);
            free(tracks->workspaces[slot].passages[i].around);
        }
    free(tracks->in_traffic);
    free(tracks);
}

static bool learn(TrackDetector *tracks, const Population *population, Job *job, Error *error) {
    TrackModel *model = &tracks->model;
    double started = clock_seconds();
    tracks->in_traffic = calloc(model->lines->count / 8 + 1, 1);
    if (!tracks->in_traffic || !gather_traffic(tracks, population))
        return error_memory(error);
    job_record(job, "anomaly", started);
    int count = model->references.count;

    courses_start(&model->courses, &model->references, TRACK_NEIGHBOURS);
    if (!job_run(job, "anomaly", (count + BATCH - 1) / BATCH, learn_references, tracks, error))
        return false;
    courses_finish(&model->courses, &model->references);
    model->usual_company = quantile(tracks->company, count, 0.5F);
    return true;
}

Detector *tracks_learn(const Population *population, bool is_map, Job *job, Error *error) {
    TrackDetector *tracks = calloc(1, sizeof *tracks + job_slots(job) * sizeof(Workspace));
    if (!tracks) {
        error_memory(error);
        return NULL;
    }
    TrackModel *model = &tracks->model;
    tracks->detector =
        (Detector){CUES, sizeof CUES / sizeof(Cue *), &model->references, examine, destroy};
    tracks->slots = job_slots(job);
    model->lines = population->lines;
    model->references.channels = 2;
    model->references.length = ROUTE_POINTS;

    ground_choose(population, is_map, &model->ground);
    if (learn(tracks, population, job, error))
        return &tracks->detector;
    destroy(&tracks->detector);
    return NULL;
}
