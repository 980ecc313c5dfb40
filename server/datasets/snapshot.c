#include "server/datasets/snapshot.h"

#include "engine/base/minmax.h"
#include "server/cache/prerequisite.h"
#include "server/datasets/manifests.h"
#include "server/live/lines.h"

#include <stdlib.h>

typedef struct {
    LoadedLines *loaded;
    const Record *record; /* with the exact summary */
} Snapshot;

typedef struct {
    Feeds *feeds;
    const Record *record;
    uint64_t number;
    Job *job;
} Request;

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
    return bytes + manifests_estimate(record) > budget ? max(bytes, budget + 1) : bytes;
}

static bool fill_snapshot(Snapshot *snapshot, const Request *request, const Record *record,
                          Error *error) {
    Registry *registry = request->feeds->registry;
    CacheHandle *handle;
    const Manifest *manifest = manifests_acquire(registry, record, &handle, request->job, error);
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
    if (!snapshot) {
        error_memory(error);
        return NULL;
    }
    bool ok = false, again = true;
    while (again) {
        const Record *record =
            registry_find(request->feeds->registry, request->record->name, NULL, error);
        bool is_same = record && record->live.feed == request->record->live.feed;
        ok = is_same ? fill_snapshot(snapshot, request, record, error)
                     : error_set(error, ERROR_NOT_FOUND, "The dataset has been replaced.");
        again = is_same && !ok && error->kind == ERROR_NOT_FOUND &&
                registry_was_superseded(request->feeds->registry, record);
        record_release(record);
    }
    if (!ok || !feeds_note_snapshot(request->feeds, snapshot->record, request->number, error)) {
        destroy_snapshot(snapshot);
        return NULL;
    }
    registry_settle(request->feeds->registry, snapshot->record);
    *bytes =
        charge(request->feeds->registry->cache, loaded_bytes(snapshot->loaded), snapshot->record);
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
                               &(Request){feeds, record, key.number, job},
                               destroy_snapshot};
        CacheHandle *handle;
        const Snapshot *snapshot = prerequisite_acquire(
            feeds->registry->cache, &request,
            prerequisite_round_up(loaded_estimate(&record->summary)), &handle, job, error);
        prerequisite_set_dataset(job, record->live.feed);
        if (!snapshot)
            return NULL;
        if (snapshot->record->live.sequence >= since)
            return dataset_wrap(snapshot->loaded, handle, record_retain(snapshot->record), error);
        cache_release(handle); /* it was begun before the request came */
    }
}
