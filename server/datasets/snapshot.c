#include "server/datasets/snapshot.h"

#include "engine/base/minmax.h"
#include "server/cache/prerequisite.h"
#include "server/datasets/carried.h"
#include "server/datasets/derivation.h"
#include "server/datasets/derived.h"
#include "server/datasets/scores.h"
#include "server/live/encoding.h"
#include "server/live/lines.h"

#include <stdlib.h>

typedef struct {
    LoadedLines *loaded;
    const Record *record; /* with the exact summary */
} Snapshot;

/* Each value uses its own among these. */
typedef struct {
    Registry *registry;
    Feeds *feeds;
    const Record *record;
    uint64_t number;
    void *value; /* that is handed to the cache */
    size_t bytes;
    Job *job;
} Request;

/* A job that asked for a little more with each batch would start over for ever. */
static size_t round_up(size_t bytes) {
    size_t step = 1;
    while (step * 8 < bytes)
        step *= 2;
    return (bytes / step + 1) * step;
}

size_t snapshot_manifest_bytes(const Record *record) {
    enum { LINE_BYTES = 400 }; /* in the handful of segments that list it */
    const Summary *summary = &record->summary;
    return summary->point_count * sizeof(double) * (summary->times ? 3 : 2) +
           (size_t)summary->line_count * LINE_BYTES;
}

static void *load_manifest(void *argument, size_t *bytes, Error *error) {
    const Request *request = argument;
    Registry *registry = request->registry;
    size_t estimate = snapshot_manifest_bytes(request->record);
    if (!prerequisite_needs(request->job, round_up(2 * estimate), error))
        return NULL;
    cache_make_room(registry->cache, estimate);
    StoreProvider provider = registry_provider(registry);
    Store *store = provider.retain(provider.context);
    StoredSegments stored;
    Manifest *manifest = store_load_segments(store, request->record, &stored, request->job, error)
                             ? encoding_read_manifest(&stored, &request->record->summary, error)
                             : NULL;
    stored_segments_clear(&stored);
    store_release(store);
    registry->loads += manifest != NULL;
    *bytes = manifest ? manifest_bytes(manifest) : 0;
    return manifest;
}

const Manifest *snapshot_manifest(Registry *registry, const Record *record, CacheHandle **handle,
                                  Job *job, Error *error) {
    MemoRequest request = {
        FEED_MANIFEST, &(FeedKey){record->live.feed, record->live.manifest}, sizeof(FeedKey),
        load_manifest, &(Request){registry, .record = record, .job = job},   manifest_destroy};
    return cache_acquire(registry->cache, &request, handle, error);
}

static void *hand_over(void *argument, size_t *bytes, Error *error) {
    (void)error;
    Request *request = argument;
    void *value = request->value;
    request->value = NULL;
    *bytes = request->bytes;
    return value;
}

static bool keep(Cache *cache, const char *kind, FeedKey key, Request request,
                 void (*destroy)(void *), Error *error) {
    CacheHandle *handle;
    bool kept =
        cache_acquire(cache, &(MemoRequest){kind, &key, sizeof key, hand_over, &request, destroy},
                      &handle, error);
    cache_release(handle);
    if (request.value)
        destroy(request.value);
    return kept;
}

void snapshot_keep_manifest(Registry *registry, const Record *record, Manifest *manifest) {
    Error ignored; /* it is loaded again */
    keep(registry->cache, FEED_MANIFEST, (FeedKey){record->live.feed, record->live.manifest},
         (Request){.value = manifest, .bytes = manifest_bytes(manifest)}, manifest_destroy,
         &ignored);
}

static void destroy_snapshot(void *value) {
    Snapshot *snapshot = value;
    if (snapshot) {
        loaded_destroy(snapshot->loaded);
        record_release(snapshot->record);
    }
    free(snapshot);
}

/* Where a snapshot and its segments do not fit together, each would drive the other out. So it
 * counts as too large for the cache, which keeps one such value beside its budget. */
static size_t charge(Cache *cache, size_t bytes, const Record *record) {
    size_t budget = cache_stats(cache).budget;
    return bytes + snapshot_manifest_bytes(record) > budget ? max(bytes, budget + 1) : bytes;
}

static bool fill_snapshot(Snapshot *snapshot, const Request *request, const Record *record,
                          Error *error) {
    Registry *registry = request->registry;
    CacheHandle *handle;
    const Manifest *manifest = snapshot_manifest(registry, record, &handle, request->job, error);
    if (!manifest)
        return false;
    cache_make_room(registry->cache,
                    charge(registry->cache, loaded_estimate(&record->summary), record));
    Content content;
    bool ok = live_lines_create(manifest, &record->summary, &content, request->job, error);
    cache_release(handle);
    Live live = record->live;
    live.is_provisional = false;
    snapshot->record = ok ? record_create_live(record->name, record->version, record->stored,
                                               &content.summary, live, error)
                          : NULL;
    if (!snapshot->record) {
        content_clear(&content);
        return false;
    }
    /* Without a store, it leaves the ranking until that is needed. */
    snapshot->loaded =
        loaded_create(record->version, &content, (StoreProvider){0}, request->job, error);
    if (snapshot->loaded)
        snapshot->loaded->provider = registry_provider(registry);
    return snapshot->loaded != NULL;
}

/* Of the latest version, whichever was asked for. */
static void *make_snapshot(void *argument, size_t *bytes, Error *error) {
    const Request *request = argument;
    Snapshot *snapshot = calloc(1, sizeof *snapshot);
    bool ok = false, again = snapshot || error_memory(error);
    while (again) {
        const Record *record = registry_find(request->registry, request->record->name, NULL, error);
        bool is_same = record && record->live.feed == request->record->live.feed;
        ok = is_same ? fill_snapshot(snapshot, request, record, error)
                     : error_set(error, ERROR_NOT_FOUND, "The dataset has been replaced.");
        again = is_same && !ok && error->kind == ERROR_NOT_FOUND &&
                registry_was_superseded(request->registry, record);
        record_release(record);
    }
    if (!ok || !feeds_note_snapshot(request->feeds, snapshot->record, request->number, error)) {
        destroy_snapshot(snapshot);
        return NULL;
    }
    registry_settle(request->registry, snapshot->record);
    *bytes = charge(request->registry->cache, loaded_bytes(snapshot->loaded), snapshot->record);
    return snapshot;
}

const Dataset *snapshot_open(Feeds *feeds, const Record *record, Job *job, Error *error) {
    uint64_t since = prerequisite_since(job, record->live.sequence);
    for (;;) {
        FeedProgress progress = feeds_progress(feeds, record);
        FeedKey key = {record->live.feed, progress.snapshot + (progress.built < since)};
        MemoRequest request = {FEED_SNAPSHOT,
                               &key,
                               sizeof key,
                               make_snapshot,
                               &(Request){feeds->registry, feeds, record, key.number, .job = job},
                               destroy_snapshot};
        CacheHandle *handle;
        const Snapshot *snapshot =
            prerequisite_acquire(feeds->registry->cache, &request,
                                 round_up(loaded_estimate(&record->summary)), &handle, job, error);
        prerequisite_set_dataset(job, record->live.feed);
        if (!snapshot)
            return NULL;
        if (snapshot->record->live.sequence >= since)
            return dataset_wrap(snapshot->loaded, handle, record_retain(snapshot->record), error);
        cache_release(handle); /* it was begun before the request came */
    }
}

static bool is_known(const Dataset *dataset, const char *kind) {
    CacheHandle *handle;
    bool known = derivation_peek(dataset_loaded(dataset), kind, &handle);
    cache_release(handle);
    return known;
}

bool snapshot_lend_scores(Feeds *feeds, const Dataset *dataset, bool ranking, bool anomalies,
                          Job *job, Error *error) {
    if ((!ranking || is_known(dataset, "ranking")) &&
        (!anomalies || is_known(dataset, "anomalies")))
        return true;
    const Record *record = dataset_record(dataset);
    FeedKey key = {record->live.feed, feeds_progress(feeds, record).scored};
    CacheHandle *handle = NULL;
    const Scores *scores =
        cache_peek(feeds->registry->cache, FEED_SCORES, &key, sizeof key, &handle);
    bool ok = !scores || carried_lend(scores, dataset, anomalies, job, error);
    cache_release(handle);
    return ok;
}

bool snapshot_keep_scores(Feeds *feeds, const Record *record, const Dataset *dataset, Job *job,
                          Error *error) {
    CacheHandle *handles[2] = {0};
    const Ranking *ranking =
        job ? dataset_ranking(dataset, NULL, &handles[0], job, error) : dataset->ranking;
    const Anomalies *anomalies =
        !job      ? derivation_peek(dataset_loaded(dataset), "anomalies", &handles[1])
        : ranking ? dataset_anomalies(dataset, NULL, &handles[1], job, error)
                  : NULL;
    Request request = {0};
    if (anomalies || !job)
        request.value = carried_copy_scores(dataset, ranking, anomalies, &request.bytes, error);
    cache_release(handles[0]);
    cache_release(handles[1]);
    /* A plain upload comes before every version of the feed that it began. */
    uint64_t sequence = dataset_record(dataset)->live.feed ? dataset_record(dataset)->live.sequence
                                                           : record->live.feed;
    return request.value &&
           keep(feeds->registry->cache, FEED_SCORES, (FeedKey){record->live.feed, sequence},
                request, carried_destroy_scores, error) &&
           feeds_note_scores(feeds, record, sequence, error);
}
