#include "server/datasets/carried.h"

#include "engine/base/minmax.h"
#include "server/base/array.h"
#include "server/cache/prerequisite.h"
#include "server/read/state/name_table.h"

#include <math.h>
#include <stdlib.h>

/* Retention and late points move the points of a stretch along their line, but not in time. */
typedef struct {
    double first, last;
} Period;

struct Scores {
    char version[STORE_VERSION_SIZE];
    NameTable ids;
    Ranking *ranking;
    Anomalies *anomalies;
    Period *stretches; /* by line; NULL unless times rise along every line */
};

typedef struct {
    Ranking *ranking;
    Anomalies *anomalies;
} Carried;

/* `place` has each line's number in the new ranking, or NAME_ABSENT. NULL keeps the numbers. */
static Ranking *copy_ranking(const Ranking *source, const uint32_t *place, uint32_t count) {
    Ranking *ranking = ranking_create(count);
    if (!ranking)
        return NULL;
    memset(ranking->rank, 0xff, (size_t)count * sizeof *ranking->rank);
    uint32_t next = 0;
    for (uint32_t rank = 0; rank < source->ranked; rank++) {
        uint32_t old = source->line[rank], line = place ? place[old] : old;
        if (line == NAME_ABSENT)
            continue;
        ranking->outlierness[line] = source->outlierness[old];
        ranking->neighbors[line] = source->neighbors[old];
        ranking->line[ranking->rank[line] = next++] = line;
    }
    ranking->ranked = next;
    for (uint32_t line = 0; line < count; line++)
        if (ranking->rank[line] == UINT32_MAX) {
            ranking->line[ranking->rank[line] = next++] = line;
            ranking->outlierness[line] = NAN;
        }
    return ranking;
}

static bool copy_anomalies(Scores *scores, const Dataset *dataset, const Anomalies *anomalies,
                           Error *error) {
    const Lines *lines = &dataset->content.lines;
    if (!array_resize(&scores->anomalies, anomalies_bytes(lines->count), 1, error))
        return false;
    memcpy(scores->anomalies, anomalies, anomalies_bytes(lines->count));
    if (!dataset_loaded(dataset)->times_rise)
        return true;
    if (!array_resize(&scores->stretches, lines->count, sizeof(Period), error))
        return false;
    for (uint32_t line = 0; line < lines->count; line++) {
        const double *times = content_times(&dataset->content) + lines_start(lines, line);
        scores->stretches[line] =
            (Period){times[anomalies->findings[line].first], times[anomalies->findings[line].last]};
    }
    return true;
}

Scores *carried_copy_scores(const Dataset *dataset, const Ranking *ranking,
                            const Anomalies *anomalies, size_t *bytes, Error *error) {
    const Names *ids = &dataset->content.ids;
    Scores *scores = calloc(1, sizeof *scores);
    if (!scores || !(scores->ranking = copy_ranking(ranking, NULL, ids->count))) {
        free(scores);
        error_memory(error);
        return NULL;
    }
    memcpy(scores->version, dataset->version, sizeof scores->version);
    bool ok = !anomalies || copy_anomalies(scores, dataset, anomalies, error);
    for (uint32_t line = 0, index; ok && line < ids->count; line++)
        ok = name_table_add(&scores->ids, cell_of(names_at(ids, line)), &index, error);
    *bytes = name_table_bytes(&scores->ids) + anomalies_bytes(ids->count) +
             (size_t)ids->count * (LOADED_RANKING_BYTES_PER_LINE + sizeof(Period));
    if (ok)
        return scores;
    carried_destroy_scores(scores);
    return NULL;
}

void carried_destroy_scores(void *scores) {
    Scores *dying = scores;
    name_table_clear(&dying->ids);
    ranking_destroy(dying->ranking);
    free(dying->anomalies);
    free(dying->stretches);
    free(dying);
}

static Finding move_finding(const Scores *scores, uint32_t old, const uint32_t *place,
                            const LoadedLines *loaded, uint32_t line) {
    const Anomalies *anomalies = scores->anomalies;
    const Lines *lines = &loaded->content.lines;
    Finding finding = anomalies->findings[old];
    uint32_t size = lines_size(lines, line), kept = 0;
    if (scores->stretches && loaded->times_rise) {
        const double *times = content_times(&loaded->content) + lines_start(lines, line);
        if (scores->stretches[old].last < times[0])
            return anomaly_unjudged(size); /* what was found has expired */
        finding.first = (uint32_t)array_count_below(times, size, scores->stretches[old].first);
        finding.last = (uint32_t)array_count_below(times, size, scores->stretches[old].last);
    }
    finding.first = min(finding.first, size - 1);
    finding.last = min(finding.last, size - 1);
    for (int i = 0; i < FINDING_NEAREST; i++) {
        uint16_t reference = finding.nearest[i];
        finding.nearest[i] = NO_REFERENCE;
        if (reference != NO_REFERENCE && place[anomalies->reference_line[reference]] != NAME_ABSENT)
            finding.nearest[kept++] = reference;
    }
    return finding;
}

static Anomalies *move_anomalies(const Scores *scores, const uint32_t *place,
                                 const LoadedLines *loaded) {
    const Lines *lines = &loaded->content.lines;
    Anomalies *anomalies = malloc(anomalies_bytes(lines->count));
    if (!anomalies)
        return NULL;
    memcpy(anomalies, scores->anomalies, sizeof *anomalies);
    anomalies->count = lines->count;
    for (uint32_t i = 0; i < anomalies->reference_count; i++)
        anomalies->reference_line[i] = min(place[anomalies->reference_line[i]], lines->count - 1);
    for (uint32_t line = 0; line < lines->count; line++)
        anomalies->findings[line] = anomaly_unjudged(lines_size(lines, line));
    for (uint32_t old = 0; old < scores->anomalies->count; old++)
        if (place[old] != NAME_ABSENT)
            anomalies->findings[place[old]] = move_finding(scores, old, place, loaded, place[old]);
    return anomalies;
}

static void destroy_carried(void *value) {
    Carried *carried = value;
    if (carried) {
        ranking_destroy(carried->ranking);
        free(carried->anomalies);
    }
    free(carried);
}

static size_t carried_bytes(uint32_t line_count) {
    return anomalies_bytes(line_count) + (size_t)line_count * LOADED_RANKING_BYTES_PER_LINE;
}

typedef struct {
    const Scores *scores;
    const LoadedLines *loaded;
} Request;

static void *make_carried(void *argument, size_t *bytes, Error *error) {
    const Scores *scores = ((const Request *)argument)->scores;
    const LoadedLines *loaded = ((const Request *)argument)->loaded;
    const Names *ids = &loaded->content.ids;
    size_t place_bytes = (size_t)scores->ranking->count * sizeof(uint32_t);
    uint32_t *place = malloc(place_bytes);
    Carried *carried = place ? calloc(1, sizeof *carried) : NULL;
    if (carried) {
        memset(place, 0xff, place_bytes);
        for (uint32_t line = 0; line < ids->count; line++) {
            uint32_t old = name_table_find(&scores->ids, cell_of(names_at(ids, line)));
            if (old != NAME_ABSENT)
                place[old] = line;
        }
        *carried = (Carried){copy_ranking(scores->ranking, place, ids->count),
                             scores->anomalies ? move_anomalies(scores, place, loaded) : NULL};
    }
    free(place);
    *bytes = carried_bytes(ids->count);
    if (carried && carried->ranking && (carried->anomalies || !scores->anomalies))
        return carried;
    destroy_carried(carried);
    error_memory(error);
    return NULL;
}

bool carried_lend(const Scores *scores, const Dataset *dataset, bool wants_anomalies, Job *job,
                  Error *error) {
    if (strcmp(scores->version, dataset->version) == 0 || (wants_anomalies && !scores->anomalies))
        return true;
    const LoadedLines *loaded = dataset_loaded(dataset);
    MemoRequest request = {"carried",
                           scores->version,
                           strlen(scores->version),
                           make_carried,
                           &(Request){scores, loaded},
                           destroy_carried};
    CacheHandle *handle;
    const Carried *carried =
        prerequisite_acquire(loaded->derived, &request, carried_bytes(dataset->content.lines.count),
                             &handle, job, error);
    if (carried)
        dataset_lend_scores(dataset, scores->version, carried->ranking, carried->anomalies, handle);
    return carried != NULL;
}
