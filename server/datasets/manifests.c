#include "server/datasets/manifests.h"

#include "server/cache/prerequisite.h"
#include "server/datasets/feeds.h"
#include "server/live/encoding.h"

typedef struct {
    Registry *registry;
    const Record *record;
    Job *job;
} Request;

size_t manifests_estimate(const Record *record) {
    enum { LINE_BYTES = 400 }; /* in the handful of segments that list it */
    const Summary *summary = &record->summary;
    return summary->point_count * sizeof(double) * (summary->times ? 3 : 2) +
           (size_t)summary->line_count * LINE_BYTES;
}

static void *load(void *argument, size_t *bytes, Error *error) {
    const Request *request = argument;
    Registry *registry = request->registry;
    size_t estimate = manifests_estimate(request->record);
    if (!prerequisite_needs(request->job, prerequisite_round_up(2 * estimate), error))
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

const Manifest *manifests_acquire(Registry *registry, const Record *record, CacheHandle **handle,
                                  Job *job, Error *error) {
    FeedKey key = {record->live.feed, record->live.manifest};
    MemoRequest request = {
        FEED_MANIFEST, &key, sizeof key, load, &(Request){registry, record, job}, manifest_destroy};
    return cache_acquire(registry->cache, &request, handle, error);
}

/* The old one goes first, since the cache would count the segments that they share twice. With no
 * memory to keep the new one, it is loaded when it is needed. */
void manifests_replace(Registry *registry, const Record *old, const Record *record,
                       Manifest *manifest) {
    if (old)
        cache_forget(registry->cache, FEED_MANIFEST, &(FeedKey){old->live.feed, old->live.manifest},
                     sizeof(FeedKey));
    FeedKey key = {record->live.feed, record->live.manifest};
    cache_put(registry->cache,
              (MemoRequest){FEED_MANIFEST, &key, sizeof key, .destroy = manifest_destroy}, manifest,
              manifest_bytes(manifest), &(Error){0});
}
