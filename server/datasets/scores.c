#include "server/datasets/scores.h"

#include "engine/anomaly/local.h"
#include "engine/base/minmax.h"
#include "engine/geometry/crossing.h"
#include "engine/geometry/mask.h"
#include "server/cache/prerequisite.h"
#include "server/datasets/derivation.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

enum { BOX_KEY_SIZE = 128 };

static const char *write_box(const Box *box, char key[BOX_KEY_SIZE]) {
    key[0] = '\0';
    if (box)
        snprintf(key, BOX_KEY_SIZE, "bbox=%.17g,%.17g,%.17g,%.17g", box->x0 + 0.0, box->y0 + 0.0,
                 box->x1 + 0.0, box->y1 + 0.0);
    return key;
}

/* A byte for each line, from malloc. NULL when out of memory. */
static uint8_t *find_entering(const Scene *scene, const Box *box) {
    uint8_t *entering = calloc((size_t)scene_line_count(scene) + 1, 1);
    if (entering)
        crossing_mark(scene, *box, entering);
    return entering;
}

static bool compute_anomalies(const Derivation *derivation, Bytes *bytes, Error *error) {
    const Content *content = &derivation->loaded->content;
    const Box *box = derivation->box;
    uint32_t count = content->lines.count, *hashes = malloc(((size_t)count + 1) * sizeof *hashes);
    uint8_t *entering = box ? find_entering(derivation->loaded->scene, box) : NULL;
    Anomalies *anomalies = NULL;
    if (hashes && (entering || !box)) {
        for (uint32_t line = 0; line < count; line++)
            hashes[line] = (uint32_t)XXH3_64bits(names_at(&content->ids, line),
                                                 strlen(names_at(&content->ids, line)));
        AnomalyInput input = {&content->lines, content->summary.kind == KIND_SERIES,
                              summary_projection(&content->summary), hashes};
        anomalies = box ? anomalies_find_within(&input, *box, entering, derivation->job, error)
                        : anomalies_find(&input, derivation->job, error);
    } else {
        error_memory(error);
    }
    free(entering);
    free(hashes);
    *bytes = (Bytes){.data = (char *)anomalies, .size = anomalies ? anomalies_bytes(count) : 0};
    return anomalies != NULL;
}

static void *decode_anomalies(const Derivation *derivation, Bytes *bytes, size_t *size,
                              Error *error) {
    Anomalies *anomalies = (Anomalies *)bytes->data;
    if (!anomalies_are_valid(anomalies, bytes->size, &derivation->loaded->content.lines))
        return derivation_fail_malformed(derivation, error);
    *size = bytes->size;
    *bytes = (Bytes){0};
    return anomalies;
}

/* The store's queue takes a copy of the result, and a box one of the points inside it. */
static size_t anomalies_memory(const Derivation *derivation) {
    const Lines *lines = &derivation->loaded->content.lines;
    return anomalies_work_bytes(lines->count, job_slots(derivation->job)) +
           anomalies_bytes(lines->count) +
           (derivation->box ? (size_t)lines->point_count * 3 * sizeof(double) : 0);
}

const Anomalies *dataset_anomalies(const Dataset *dataset, const Box *box, CacheHandle **handle,
                                   Job *job, Error *error) {
    static const Recipe recipe = {"anomalies", compute_anomalies, decode_anomalies, free,
                                  anomalies_memory};
    *handle = NULL;
    if (!box && dataset->anomalies)
        return dataset->anomalies;
    char options[BOX_KEY_SIZE];
    Derivation derivation = {&recipe, dataset_loaded(dataset), write_box(box, options), .job = job,
                             .box = box};
    snprintf(derivation.method, sizeof derivation.method, "anomaly=%d", ANOMALY_METHOD_VERSION);
    return derivation_acquire(&derivation, handle, error);
}

/* Each value uses its own among these. */
typedef struct {
    const Dataset *dataset;
    const Attribute *attribute;
    const Anomalies *anomalies;
    const Box *box;
    const Ranking *ranking;
    const Selection *selection;
    Job *job;
} Request;

static void *finish_order(Ranking *ranking, size_t *bytes, Error *error) {
    if (!ranking)
        error_memory(error);
    *bytes = ranking ? (size_t)ranking->count * RANKING_ORDER_BYTES_PER_LINE : 0;
    return ranking;
}

static void *make_order(void *argument, size_t *bytes, Error *error) {
    const Request *request = argument;
    const Content *content = &request->dataset->content;
    double *scores = malloc(((size_t)content->lines.count + 1) * sizeof *scores);
    for (uint32_t line = 0; scores && line < content->lines.count; line++) {
        /* A line that cannot be judged comes below every one that can. */
        const Finding *finding = request->attribute ? NULL : &request->anomalies->findings[line];
        scores[line] = !finding ? attribute_value(content, request->attribute, line)
                       : finding->reason == REASON_UNJUDGED ? -1
                                                            : finding->score;
    }
    Ranking *all = scores ? ranking_of_scores(scores, content->lines.count) : NULL;
    free(scores);
    if (!all || !request->box)
        return finish_order(all, bytes, error);
    uint8_t *entering = find_entering(request->dataset->scene, request->box);
    Ranking *inside = entering ? ranking_restrict(all, entering) : NULL;
    free(entering);
    ranking_destroy(all);
    return finish_order(inside, bytes, error);
}

/* Clears `key`. With no `memory` the value is made in line. */
static const void *acquire(MemoRequest request, Bytes *key, size_t memory, CacheHandle **handle,
                           Error *error) {
    const Request *inputs = request.argument;
    Cache *cache = dataset_loaded(inputs->dataset)->derived;
    const void *value = NULL;
    request.key = key->data;
    request.key_size = key->size;
    *handle = NULL;
    if (key->failed)
        error_memory(error);
    else
        value = memory ? prerequisite_acquire(cache, &request, memory, handle, inputs->job, error)
                       : cache_acquire(cache, &request, handle, error);
    bytes_clear(key);
    return value;
}

const Ranking *dataset_order(const Dataset *dataset, const Attribute *attribute,
                             const Anomalies *anomalies, const Box *box, CacheHandle **handle,
                             Job *job, Error *error) {
    char box_key[BOX_KEY_SIZE];
    Bytes key = {0};
    bytes_format(&key, "%s %s%s", write_box(box, box_key), attribute ? "by " : "",
                 attribute ? attribute->name : dataset->ranked_version);
    Request request = {dataset, attribute, anomalies, box, .job = job};
    size_t memory = ((size_t)dataset->content.lines.count + 1) *
                    (RANKING_SORT_BYTES_PER_LINE + 2 * RANKING_ORDER_BYTES_PER_LINE);
    return acquire((MemoRequest){"order", .make = make_order, &request, derivation_destroy_ranking},
                   &key, memory, handle, error);
}

static void *make_order_within(void *argument, size_t *bytes, Error *error) {
    const Request *request = argument;
    return finish_order(ranking_restrict(request->ranking, request->selection->shown), bytes,
                        error);
}

const Ranking *dataset_order_within(const Dataset *dataset, const Ranking *ranking,
                                    const Selection *selection, const char *key,
                                    CacheHandle **handle, Error *error) {
    Bytes whole_key = {0};
    bytes_format(&whole_key, "%" PRIu64 "%s", ranking->serial, key);
    Request request = {dataset, .ranking = ranking, .selection = selection};
    return acquire((MemoRequest){"order within", .make = make_order_within, &request,
                                 derivation_destroy_ranking},
                   &whole_key, 0, handle, error);
}

/* A spike, a shift or a brief stretch shows only with the segments that lead to it and away. */
static Scene *mask_flagged(const Request *request, bool stretches, PointRange *ranges,
                           Error *error) {
    const Lines *lines = &request->dataset->content.lines;
    for (uint32_t line = 0; line < lines->count; line++) {
        const Finding *finding = &request->anomalies->findings[line];
        uint32_t start = lines_start(lines, line);
        PointRange range = request->selection ? request->selection->ranges[line]
                                              : (PointRange){start, lines_start(lines, line + 1)};
        if (stretches) {
            uint32_t more = finding->reason == REASON_SPIKE || finding->reason == REASON_DIP ||
                            finding->reason == REASON_SHIFT || finding->last - finding->first < 2;
            range =
                (PointRange){max(range.first, start + finding->first - min(more, finding->first)),
                             min(range.end, start + finding->last + 1 + more)};
        }
        ranges[line] =
            anomaly_is_flagged(finding) && range.first < range.end ? range : (PointRange){0, 0};
    }
    return mask_scene(request->dataset->scene, lines, ranges, request->job, error);
}

static void destroy_flagged(void *value) {
    Flagged *flagged = value;
    if (flagged) {
        scene_destroy(flagged->lines);
        scene_destroy(flagged->stretches);
    }
    free(flagged);
}

static void *make_flagged(void *argument, size_t *bytes, Error *error) {
    const Request *request = argument;
    Flagged *flagged = calloc(1, sizeof *flagged);
    PointRange *ranges =
        malloc(((size_t)request->dataset->content.lines.count + 1) * sizeof *ranges);
    if (!flagged || !ranges)
        error_memory(error);
    else if ((flagged->lines = mask_flagged(request, false, ranges, error)))
        flagged->stretches = mask_flagged(request, true, ranges, error);
    free(ranges);
    if (flagged && flagged->stretches) {
        *bytes = 2 * scene_bytes(flagged->lines);
        return flagged;
    }
    destroy_flagged(flagged);
    return NULL;
}

const Flagged *dataset_flagged(const Dataset *dataset, const Anomalies *anomalies, const Box *box,
                               const Selection *selection, const char *key, CacheHandle **handle,
                               Job *job, Error *error) {
    char box_key[BOX_KEY_SIZE];
    Bytes whole_key = {0};
    bytes_format(&whole_key, "%s %s %s", dataset->ranked_version, write_box(box, box_key), key);
    Request request = {dataset, .anomalies = anomalies, .selection = selection, .job = job};
    return acquire((MemoRequest){"flagged", .make = make_flagged, &request, destroy_flagged},
                   &whole_key, 0, handle, error);
}
