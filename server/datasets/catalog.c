/* A change is committed to the store first and published to the list of names after, so nothing is
 * ever served that a crash could take back. Lines are cached by version, which cannot go stale. */
#include "server/datasets/catalog.h"

#include "server/cache/prerequisite.h"
#include "server/store/layout.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static const char CACHE_KIND[] = "dataset";

struct Catalog {
    StoreOptions options;
    Cache *cache;
    atomic_uint_fast64_t loads;
    pthread_mutex_t change_lock; /* held through a put's commit, a delete or a reload */

    pthread_mutex_t lock; /* for what follows; never held while waiting for anything */
    pthread_cond_t changed;
    bool changing; /* the store may be ahead of the names */
    Store *store;
    Records records;
};

static Store *retain_store(void *context) {
    Catalog *catalog = context;
    pthread_mutex_lock(&catalog->lock);
    Store *store = store_retain(catalog->store);
    pthread_mutex_unlock(&catalog->lock);
    return store;
}

static void forget_if_unnamed(Catalog *catalog, const char *version) {
    bool named = false;
    pthread_mutex_lock(&catalog->lock);
    for (size_t i = 0; !named && i < catalog->records.count; i++)
        named = strcmp(catalog->records.items[i]->version, version) == 0;
    pthread_mutex_unlock(&catalog->lock);
    if (named)
        return;
    cache_forget(catalog->cache, CACHE_KIND, version, strlen(version));
    /* The keys of its subsets start with its version. */
    cache_forget_prefix(catalog->cache, version, strlen(version));
}

/* Opens the path, and swaps its store and names for those in use. */
static bool open_store(Catalog *catalog, Error *error) {
    Store *store = store_open(&catalog->options, error);
    Records records;
    if (!store || !store_list(store, &records, error)) {
        store_release(store);
        return false;
    }
    pthread_mutex_lock(&catalog->lock);
    Store *old_store = catalog->store;
    Records old = catalog->records;
    catalog->store = store;
    catalog->records = records;
    pthread_mutex_unlock(&catalog->lock);
    for (size_t i = 0; i < old.count; i++) {
        const Record *now = records_find(&records, old.items[i]->name);
        if (!now || strcmp(now->version, old.items[i]->version) != 0)
            forget_if_unnamed(catalog, old.items[i]->version);
    }
    records_clear(&old);
    store_release(old_store);
    return true;
}

Catalog *catalog_create(const CatalogOptions *options, Error *error) {
    size_t path_size = strlen(options->store.path) + 1;
    Catalog *catalog = calloc(1, sizeof *catalog + path_size);
    if (!catalog) {
        error_memory(error);
        return NULL;
    }
    catalog->options = options->store;
    catalog->options.path = memcpy(catalog + 1, options->store.path, path_size);
    pthread_mutex_init(&catalog->change_lock, NULL);
    pthread_mutex_init(&catalog->lock, NULL);
    pthread_cond_init(&catalog->changed, NULL);
    catalog->cache = cache_create_elastic(options->memory_bytes, error);
    if (catalog->cache && open_store(catalog, error))
        return catalog;
    catalog_destroy(catalog);
    return NULL;
}

void catalog_destroy(Catalog *catalog) {
    if (!catalog)
        return;
    cache_destroy(catalog->cache);
    records_clear(&catalog->records);
    store_release(catalog->store);
    pthread_cond_destroy(&catalog->changed);
    pthread_mutex_destroy(&catalog->lock);
    pthread_mutex_destroy(&catalog->change_lock);
    free(catalog);
}

bool catalog_reload(Catalog *catalog, Error *error) {
    if (!catalog->options.read_only)
        return true;
    pthread_mutex_lock(&catalog->change_lock);
    bool ok = open_store(catalog, error);
    pthread_mutex_unlock(&catalog->change_lock);
    return ok;
}

bool catalog_check_name(const char *name, Error *error) {
    return record_name_is_valid(name) ||
           error_set(error, ERROR_PARAMETER,
                     "\"%.80s\" cannot be a dataset's name. A name is 1 to 64 of A-Z a-z 0-9 . _ - "
                     "and starts with a letter or a digit.",
                     name);
}

static bool fail_absent(const char *name, Error *error) {
    return error_set(error, ERROR_NOT_FOUND,
                     "There is no dataset named \"%.80s\". GET /v1/datasets lists them.", name);
}

static bool fail_damaged(const char *name, const char *cause, Error *error) {
    return error_set(
        error, ERROR_DAMAGED,
        "The dataset \"%s\" cannot be served. %s Upload it again, or restore a backup.", name,
        cause);
}

/* The record under a name, and if wanted the store that it came from. */
static const Record *find(Catalog *catalog, const char *name, Store **store, Error *error) {
    pthread_mutex_lock(&catalog->lock);
    const Record *record = records_find(&catalog->records, name);
    bool usable = record && !record->damaged;
    if (usable)
        record_retain(record);
    if (usable && store)
        *store = store_retain(catalog->store);
    pthread_mutex_unlock(&catalog->lock);
    if (!record)
        fail_absent(name, error);
    else if (!usable)
        fail_damaged(name, "Its stored summary fails its checksum.", error);
    return usable ? record : NULL;
}

const CatalogEntry *catalog_find(Catalog *catalog, const char *name, Error *error) {
    return find(catalog, name, NULL, error);
}

bool catalog_list(Catalog *catalog, size_t offset, size_t limit, CatalogPage *page, Error *error) {
    pthread_mutex_lock(&catalog->lock);
    const Records *records = &catalog->records;
    size_t left = offset < records->count ? records->count - offset : 0;
    size_t count = left < limit ? left : limit;
    *page = (CatalogPage){records->count, 0, calloc(count + 1, sizeof(const Record *))};
    for (; page->entries && page->count < count; page->count++)
        page->entries[page->count] = record_retain(records->items[offset + page->count]);
    pthread_mutex_unlock(&catalog->lock);
    return page->entries || error_memory(error);
}

void catalog_page_clear(CatalogPage *page) {
    records_clear(&(Records){.count = page->count, .items = page->entries});
    *page = (CatalogPage){0};
}

/* A request for the lines of a record, from an upload or else from a store. */
typedef struct {
    Catalog *catalog;
    const Record *record;
    Content *upload;
    Store *store;
    Job *job;
    bool tried; /* by this thread, rather than by one that it waited for */
} LoadRequest;

static void *load(void *argument, size_t *bytes, Error *error) {
    LoadRequest *request = argument;
    Catalog *catalog = request->catalog;
    const Record *record = request->record;
    request->tried = true;
    size_t estimate = loaded_estimate(&record->summary);
    cache_make_room(catalog->cache, estimate);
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
        cache_make_room(catalog->cache, needed);
    LoadedLines *loaded =
        loaded_create(record->version, request->upload ? request->upload : &stored,
                      (StoreProvider){retain_store, catalog, catalog->cache}, request->job, error);
    if (!loaded)
        return NULL;
    catalog->loads += !request->upload;
    if (!request->upload && loaded->ranked_here)
        store_offer_ranking(request->store, record->version, &record->summary, loaded->ranking);
    *bytes = loaded_bytes(loaded);
    return loaded;
}

static const LoadedLines *acquire_lines(LoadRequest *request, CacheHandle **handle, Error *error) {
    const char *version = request->record->version;
    MemoRequest memo = {CACHE_KIND, version, strlen(version), load, request, loaded_destroy};
    size_t memory = loaded_estimate(&request->record->summary);
    for (;;) {
        const LoadedLines *loaded = prerequisite_acquire(request->catalog->cache, &memo, memory,
                                                         handle, request->job, error);
        /* The failure may be that of another thread, which looked in another store. This request
         * may still find the lines in its own store or upload. */
        if (loaded || request->tried ||
            !(error->kind == ERROR_NOT_FOUND || (error->kind == ERROR_DAMAGED && request->upload)))
            return loaded;
    }
}

/* For a record whose lines have gone from the store: waits for the change that took them to be
 * published. False if there was no such change. */
static bool was_superseded(Catalog *catalog, const Record *record) {
    pthread_mutex_lock(&catalog->lock);
    while (catalog->changing && records_find(&catalog->records, record->name) == record)
        pthread_cond_wait(&catalog->changed, &catalog->lock);
    bool superseded = records_find(&catalog->records, record->name) != record;
    pthread_mutex_unlock(&catalog->lock);
    return superseded;
}

const Dataset *catalog_open(Catalog *catalog, const char *name, Job *job, Error *error) {
    for (bool again = true; again;) {
        LoadRequest request = {.catalog = catalog, .job = job};
        request.record = find(catalog, name, &request.store, error);
        if (!request.record)
            return NULL;
        CacheHandle *handle;
        const LoadedLines *loaded = acquire_lines(&request, &handle, error);
        store_release(request.store);
        if (loaded)
            return dataset_wrap(loaded, handle, request.record, error);
        again = error->kind == ERROR_NOT_FOUND && was_superseded(catalog, request.record);
        record_release(request.record);
    }
    Error cause = *error;
    if (cause.kind == ERROR_NOT_FOUND && catalog->options.read_only)
        error_set(error, ERROR_NOT_FOUND,
                  "The dataset \"%s\" has been changed in the database since this server read it. "
                  "Send the server SIGHUP.",
                  name);
    else if (cause.kind == ERROR_NOT_FOUND || cause.kind == ERROR_DAMAGED)
        fail_damaged(name, cause.message, error);
    return NULL;
}

static bool check_change(const Catalog *catalog, const char *name, Error *error) {
    return catalog_check_name(name, error) &&
           (!catalog->options.read_only ||
            error_set(error, ERROR_FORBIDDEN,
                      "This server is read-only. Send changes to the writer."));
}

bool catalog_test(Catalog *catalog, const char *name, const CatalogCondition *condition,
                  Error *error) {
    if (!condition)
        return true;
    pthread_mutex_lock(&catalog->lock);
    bool holds = condition->holds(condition->context, records_find(&catalog->records, name), error);
    pthread_mutex_unlock(&catalog->lock);
    return holds;
}

/* Commits and publishes a record with its lines, or with neither a delete. */
static bool change(Catalog *catalog, const char *name, const CatalogCondition *condition,
                   const Record *record, const LoadedLines *loaded, bool *existed, Job *job,
                   Error *error) {
    pthread_mutex_lock(&catalog->change_lock);
    pthread_mutex_lock(&catalog->lock);
    *existed = records_find(&catalog->records, name) != NULL;
    bool ok =
        record ? records_reserve(&catalog->records, error) : *existed || fail_absent(name, error);
    bool attempted = catalog->changing = ok;
    pthread_mutex_unlock(&catalog->lock);

    ok = ok && catalog_test(catalog, name, condition, error) &&
         (record ? store_put(catalog->store, record, &loaded->content, loaded->ranking, job, error)
                 : store_delete(catalog->store, name, error));

    pthread_mutex_lock(&catalog->lock);
    const Record *old =
        ok ? records_swap(&catalog->records, name, record ? record_retain(record) : NULL) : NULL;
    catalog->changing = false;
    pthread_cond_broadcast(&catalog->changed);
    pthread_mutex_unlock(&catalog->lock);
    if (attempted)
        store_tidy(catalog->store);
    pthread_mutex_unlock(&catalog->change_lock);
    if (old)
        forget_if_unnamed(catalog, old->version);
    record_release(old);
    return ok;
}

const CatalogEntry *catalog_put(Catalog *catalog, const char *name,
                                const CatalogCondition *condition, Content *content, bool *replaced,
                                Job *job, Error *error) {
    char version[STORE_VERSION_SIZE];
    LoadRequest request = {.catalog = catalog, .upload = content, .job = job};
    if (check_change(catalog, name, error) && layout_version(content, version, error))
        request.record = record_create(name, version, time(NULL), &content->summary, error);
    CacheHandle *handle = NULL;
    const LoadedLines *loaded = request.record ? acquire_lines(&request, &handle, error) : NULL;
    content_clear(content);
    bool ok =
        loaded && change(catalog, name, condition, request.record, loaded, replaced, job, error);
    cache_release(handle);
    if (ok)
        return request.record;
    if (loaded)
        forget_if_unnamed(catalog, version);
    record_release(request.record);
    return NULL;
}

bool catalog_delete(Catalog *catalog, const char *name, const CatalogCondition *condition,
                    Error *error) {
    bool existed;
    return check_change(catalog, name, error) &&
           change(catalog, name, condition, NULL, NULL, &existed, NULL, error);
}

CatalogStats catalog_stats(Catalog *catalog) {
    CacheStats stats = cache_stats(catalog->cache);
    pthread_mutex_lock(&catalog->lock);
    size_t count = catalog->records.count;
    pthread_mutex_unlock(&catalog->lock);
    return (CatalogStats){count, stats.kinds[0].entries, stats.bytes, catalog->loads};
}
