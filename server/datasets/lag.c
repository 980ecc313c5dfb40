#include "server/datasets/lag.h"

#include "server/datasets/carried.h"
#include "server/datasets/derivation.h"
#include "server/datasets/derived.h"
#include "server/datasets/scores.h"

static bool keep(Feeds *feeds, const Record *record, uint64_t sequence, Scores *scores,
                 size_t bytes, Error *error) {
    FeedKey key = {record->live.feed, sequence};
    MemoRequest request = {FEED_SCORES, &key, sizeof key, .destroy = carried_destroy_scores};
    return scores && cache_put(feeds->registry->cache, request, scores, bytes, error) &&
           feeds_note_scores(feeds, record, sequence, error);
}

bool lag_score(Feeds *feeds, const Dataset *snapshot, Job *job, Error *error) {
    CacheHandle *handles[2] = {0};
    const Ranking *ranking = dataset_ranking(snapshot, NULL, &handles[0], job, error);
    const Anomalies *anomalies =
        ranking ? dataset_anomalies(snapshot, NULL, &handles[1], job, error) : NULL;
    size_t bytes = 0;
    Scores *scores =
        anomalies ? carried_copy_scores(snapshot, ranking, anomalies, &bytes, error) : NULL;
    cache_release(handles[0]);
    cache_release(handles[1]);
    const Record *record = dataset_record(snapshot);
    return keep(feeds, record, record->live.sequence, scores, bytes, error);
}

/* A feed's number is below the sequence of each of its versions. */
bool lag_start(Feeds *feeds, const Record *record, const Dataset *upload, Error *error) {
    CacheHandle *handle;
    const Anomalies *anomalies = derivation_peek(dataset_loaded(upload), "anomalies", &handle);
    size_t bytes = 0;
    Scores *scores = carried_copy_scores(upload, upload->ranking, anomalies, &bytes, error);
    cache_release(handle);
    return keep(feeds, record, record->live.feed, scores, bytes, error);
}

static bool is_known(const Dataset *dataset, const char *kind) {
    CacheHandle *handle;
    bool known = derivation_peek(dataset_loaded(dataset), kind, &handle);
    cache_release(handle);
    return known;
}

bool lag_lend(Feeds *feeds, const Dataset *snapshot, bool ranking, bool anomalies, Job *job,
              Error *error) {
    if ((!ranking || is_known(snapshot, "ranking")) &&
        (!anomalies || is_known(snapshot, "anomalies")))
        return true;
    const Record *record = dataset_record(snapshot);
    FeedKey key = {record->live.feed, feeds_progress(feeds, record).scored};
    CacheHandle *handle = NULL;
    const Scores *scores =
        cache_peek(feeds->registry->cache, FEED_SCORES, &key, sizeof key, &handle);
    bool ok = !scores || carried_lend(scores, snapshot, anomalies, job, error);
    cache_release(handle);
    return ok;
}
