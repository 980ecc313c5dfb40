#include "server/datasets/plain.h"

#include "server/cache/prerequisite.h"
#include "server/store/early.h"
#include "server/store/layout.h"

#include <string.h>
#include <time.h>

void plain_forget(Registry *registry, const char *version) {
    if (registry_has_version(registry, version))
        return;
    cache_forget(registry->cache, PLAIN_CACHE_KIND, version, strlen(version));
    /* The keys of its subsets start with its version. */
    cache_forget_prefix(registry->cache, version, strlen(version));
}

/* A request for the lines of a record, from an upload or else from a store. */
typedef struct {
    Registry *registry;
    const Record *record;
    Content *upload;
    Store *store;
    Job *job;
    const LoadedLines *loaded; /* once a put has them */
    EarlyWrite *early;
    bool tried; /* by this thread, rather than by one that it waited for */
} LoadRequest;

/* Few lines are written sooner in one transaction. Those that replace about as many are best
 * written into their pages, since the file would otherwise have to move them there in order to
 * shrink. */
static bool pays_to_write_early(Registry *registry, const Record *record) {
    enum { FEWEST_POINTS = 1 << 20 };
    Error ignored;
    const Record *old = registry_find(registry, record->name, NULL, &ignored);
    uint64_t replaced = old ? old->summary.point_count : 0;
    record_release(old);
    return record->summary.point_count >= FEWEST_POINTS + 2 * replaced;
}

static bool rank(LoadRequest *request, LoadedLines *loaded, Error *error) {
    Registry *registry = request->registry;
    if (request->upload && !registry->options.read_only &&
        pays_to_write_early(registry, request->record))
        request->early =
            early_start(registry->store, request->record->version, &loaded->content, loaded->scene);
    bool ok = loaded_find_ranking(loaded, request->job, error);
    early_finish(request->early, ok, request->job);
    return ok;
}

static void *load(void *argument, size_t *bytes, Error *error) {
    LoadRequest *request = argument;
    Registry *registry = request->registry;
    const Record *record = request->record;
    request->tried = true;
    size_t estimate = loaded_estimate(&record->summary);
    cache_make_room(registry->cache, estimate);
    Content stored;
    if (!request->upload &&
        !store_load(request->store, record->version, &stored, request->job, error))
        return NULL;
    size_t needed = request->upload ? 0 : loaded_bytes_of(&stored);
    /* Many parts or long ids show only now. The index, which is most of the memory, is yet to come.
     */
    if (needed > estimate && !prerequisite_needs(request->job, needed - estimate, error)) {
        content_clear(&stored);
        return NULL;
    }
    if (needed > estimate)
        cache_make_room(registry->cache, needed);
    LoadedLines *loaded =
        loaded_create(record->version, request->upload ? request->upload : &stored,
                      registry_provider(registry), request->job, error);
    if (!loaded || !rank(request, loaded, error)) {
        loaded_destroy(loaded);
        return NULL;
    }
    registry->loads += !request->upload;
    if (!request->upload && loaded->ranked_here)
        store_offer_ranking(request->store, record->version, &record->summary, loaded->ranking);
    *bytes = loaded_bytes(loaded);
    return loaded;
}

static const LoadedLines *acquire_lines(LoadRequest *request, CacheHandle **handle, Error *error) {
    const char *version = request->record->version;
    MemoRequest memo = {PLAIN_CACHE_KIND, version, strlen(version), load, request, loaded_destroy};
    size_t memory = loaded_estimate(&request->record->summary);
    for (;;) {
        const LoadedLines *loaded = prerequisite_acquire(request->registry->cache, &memo, memory,
                                                         handle, request->job, error);
        /* The failure may be that of another thread, which looked in another store. This request
         * may still find the lines in its own store or upload. */
        if (loaded || request->tried ||
            !(error->kind == ERROR_NOT_FOUND || (error->kind == ERROR_DAMAGED && request->upload)))
            return loaded;
    }
}

const Dataset *plain_open(Registry *registry, const Record *record, Store *store, Job *job,
                          Error *error) {
    CacheHandle *handle;
    const LoadedLines *loaded =
        acquire_lines(&(LoadRequest){registry, record, .store = store, .job = job}, &handle, error);
    return loaded ? dataset_wrap(loaded, handle, record_retain(record), error) : NULL;
}

static bool write_upload(void *context, Store *store, Error *error) {
    const LoadRequest *request = context;
    return store_put(store, request->record, &request->loaded->content, request->loaded->ranking,
                     request->job, error);
}

const Record *plain_put(Registry *registry, const char *name, const NameCondition *condition,
                        Content *content, bool *replaced, Job *job, Error *error) {
    char version[STORE_VERSION_SIZE];
    LoadRequest request = {.registry = registry, .upload = content, .job = job};
    if (layout_version(content, version, error))
        request.record = record_create(name, version, time(NULL), &content->summary, error);
    CacheHandle *handle = NULL;
    request.loaded = request.record ? acquire_lines(&request, &handle, error) : NULL;
    content_clear(content);
    bool begun =
        request.loaded && registry_begin_change(registry, name, condition, replaced, error);
    bool ok =
        begun && registry_commit(registry, name, request.record, write_upload, &request, error);
    bool has_written = begun || request.early;
    early_end(request.early);
    if (ok)
        store_keep_index(registry->store, version, request.loaded->scene, job);
    if (has_written)
        store_tidy(registry->store);
    if (begun)
        registry_end_change(registry);
    cache_release(handle);
    if (ok)
        return request.record;
    if (request.loaded)
        plain_forget(registry, version);
    record_release(request.record);
    return NULL;
}
