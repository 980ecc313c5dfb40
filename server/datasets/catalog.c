#include "server/datasets/catalog.h"

#include "server/cache/prerequisite.h"
#include "server/datasets/lag.h"
#include "server/datasets/plain.h"
#include "server/datasets/snapshot.h"
#include "server/datasets/upkeep.h"

#include <stdlib.h>
#include <string.h>

struct Catalog {
    Registry registry;
    Feeds feeds;
    Upkeep *upkeep; /* NULL when read-only */
};

static void retire(void *context, const Record *old, const Record *now) {
    Catalog *catalog = context;
    if (old->live.feed && (!now || now->live.feed != old->live.feed))
        feeds_forget(&catalog->feeds, old);
    else if (!old->live.feed && !old->damaged && (!now || strcmp(now->version, old->version) != 0))
        plain_forget(&catalog->registry, old->version);
}

Catalog *catalog_create(const CatalogOptions *options, Error *error) {
    size_t path_size = strlen(options->store.path) + 1;
    Catalog *catalog = calloc(1, sizeof *catalog + path_size);
    if (!catalog) {
        error_memory(error);
        return NULL;
    }
    catalog->registry = (Registry){options->store, .retire = retire, .context = catalog};
    catalog->registry.options.path = memcpy(catalog + 1, options->store.path, path_size);
    feeds_init(&catalog->feeds, &catalog->registry);
    int share = options->score_share ? options->score_share : UPKEEP_DEFAULT_SHARE;
    if (registry_open(&catalog->registry, options->memory_bytes, error) &&
        (options->store.read_only ||
         (catalog->upkeep = upkeep_start(&catalog->feeds, options->threads, share, error))))
        return catalog;
    catalog_destroy(catalog);
    return NULL;
}

void catalog_destroy(Catalog *catalog) {
    if (!catalog)
        return;
    upkeep_stop(catalog->upkeep);
    feeds_clear(&catalog->feeds);
    registry_close(&catalog->registry);
    free(catalog);
}

bool catalog_reload(Catalog *catalog, Error *error) {
    return registry_reload(&catalog->registry, error);
}

bool catalog_check_name(const char *name, Error *error) {
    return record_name_is_valid(name) ||
           error_set(error, ERROR_PARAMETER,
                     "\"%.80s\" cannot be a dataset's name. A name is 1 to 64 of A-Z a-z 0-9 . _ - "
                     "and starts with a letter or a digit.",
                     name);
}

const CatalogEntry *catalog_find(Catalog *catalog, const char *name, Error *error) {
    return registry_find(&catalog->registry, name, NULL, error);
}

bool catalog_list(Catalog *catalog, size_t offset, size_t limit, CatalogPage *page, Error *error) {
    pthread_mutex_lock(&catalog->registry.lock);
    const Records *records = &catalog->registry.records;
    size_t left = offset < records->count ? records->count - offset : 0;
    size_t count = left < limit ? left : limit;
    *page = (CatalogPage){records->count, 0, calloc(count + 1, sizeof(const Record *))};
    for (; page->entries && page->count < count; page->count++)
        page->entries[page->count] = record_retain(records->items[offset + page->count]);
    pthread_mutex_unlock(&catalog->registry.lock);
    return page->entries || error_memory(error);
}

void catalog_page_clear(CatalogPage *page) {
    records_clear(&(Records){.count = page->count, .items = page->entries});
    *page = (CatalogPage){0};
}

const Dataset *catalog_open(Catalog *catalog, const char *name, Job *job, Error *error) {
    Registry *registry = &catalog->registry;
    for (bool again = true; again;) {
        Store *store;
        const Record *record = registry_find(registry, name, &store, error);
        if (!record)
            return NULL;
        const Dataset *dataset = record->live.feed
                                     ? snapshot_open(&catalog->feeds, record, job, error)
                                     : plain_open(registry, record, store, job, error);
        store_release(store);
        again =
            !dataset && error->kind == ERROR_NOT_FOUND && registry_was_superseded(registry, record);
        record_release(record);
        if (dataset)
            return dataset;
    }
    Error cause = *error;
    if (cause.kind == ERROR_NOT_FOUND && registry->options.read_only)
        error_set(error, ERROR_NOT_FOUND,
                  "The dataset \"%s\" has been changed in the database since this server read it. "
                  "Send the server SIGHUP.",
                  name);
    else if (cause.kind == ERROR_NOT_FOUND || cause.kind == ERROR_DAMAGED)
        registry_fail_damaged(name, cause.message, error);
    return NULL;
}

static void release_pinned(const void *dataset) {
    dataset_release(dataset);
}

const Dataset *catalog_open_lagging(Catalog *catalog, const char *name, CatalogLag lag, Job *job,
                                    Error *error) {
    const Dataset *dataset = prerequisite_pinned(job);
    if (dataset)
        return dataset_retain(dataset);
    dataset = catalog_open(catalog, name, job, error);
    if (!dataset || !dataset_record(dataset)->live.feed)
        return dataset;
    if (!lag_lend(&catalog->feeds, dataset, lag.ranking, lag.anomalies, job, error)) {
        dataset_release(dataset);
        return NULL;
    }
    prerequisite_pin(job, dataset_retain(dataset), release_pinned);
    return dataset;
}

static bool check_change(const Catalog *catalog, const char *name, Error *error) {
    return catalog_check_name(name, error) &&
           (!catalog->registry.options.read_only ||
            error_set(error, ERROR_FORBIDDEN,
                      "This server is read-only. Send changes to the writer."));
}

bool catalog_test(Catalog *catalog, const char *name, const CatalogCondition *condition,
                  Error *error) {
    return registry_test(&catalog->registry, name, condition, error);
}

const CatalogEntry *catalog_put(Catalog *catalog, const char *name,
                                const CatalogCondition *condition, Content *content, bool *replaced,
                                Job *job, Error *error) {
    if (check_change(catalog, name, error))
        return plain_put(&catalog->registry, name, condition, content, replaced, job, error);
    content_clear(content);
    return NULL;
}

const CatalogEntry *catalog_add(Catalog *catalog, const char *name,
                                const CatalogCondition *condition, Addition *addition, Job *job,
                                Error *error) {
    return check_change(catalog, name, error)
               ? changes_add(&catalog->feeds, name, condition, addition, job, error)
               : NULL;
}

bool catalog_remove_line(Catalog *catalog, const char *name, const CatalogCondition *condition,
                         const char *id, Job *job, Error *error) {
    return check_change(catalog, name, error) &&
           changes_remove_line(&catalog->feeds, name, condition, id, job, error);
}

static bool write_delete(void *name, Store *store, Error *error) {
    return store_delete(store, name, error);
}

bool catalog_delete(Catalog *catalog, const char *name, const CatalogCondition *condition,
                    Error *error) {
    Registry *registry = &catalog->registry;
    if (!check_change(catalog, name, error) ||
        !registry_begin_change(registry, name, condition, NULL, error))
        return false;
    bool ok = registry_commit(registry, name, NULL, write_delete, (void *)name, error);
    store_tidy(registry->store);
    registry_end_change(registry);
    return ok;
}

CatalogStats catalog_stats(Catalog *catalog) {
    Registry *registry = &catalog->registry;
    CacheStats stats = cache_stats(registry->cache);
    size_t loaded = 0;
    for (int i = 0; i < stats.kind_count; i++)
        if (strcmp(stats.kinds[i].kind, PLAIN_CACHE_KIND) == 0 ||
            strcmp(stats.kinds[i].kind, FEED_SNAPSHOT) == 0)
            loaded += stats.kinds[i].entries;
    pthread_mutex_lock(&registry->lock);
    size_t count = registry->records.count;
    pthread_mutex_unlock(&registry->lock);
    return (CatalogStats){count, loaded, stats.bytes, registry->loads};
}
