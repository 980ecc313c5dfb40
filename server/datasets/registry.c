#include "server/datasets/registry.h"

#include <string.h>

static Store *retain_store(void *context) {
    Registry *registry = context;
    pthread_mutex_lock(&registry->lock);
    Store *store = store_retain(registry->store);
    pthread_mutex_unlock(&registry->lock);
    return store;
}

StoreProvider registry_provider(Registry *registry) {
    return (StoreProvider){retain_store, registry, registry->cache};
}

/* Opens the path, and swaps its store and names for those in use. */
static bool open_store(Registry *registry, Error *error) {
    Store *store = store_open(&registry->options, error);
    Records records;
    if (!store || !store_list(store, &records, error)) {
        store_release(store);
        return false;
    }
    pthread_mutex_lock(&registry->lock);
    Store *old_store = registry->store;
    Records old = registry->records;
    registry->store = store;
    registry->records = records;
    pthread_mutex_unlock(&registry->lock);
    for (size_t i = 0; i < old.count; i++) {
        Error ignored;
        const Record *now = registry_find(registry, old.items[i]->name, NULL, &ignored);
        registry->retire(registry->context, old.items[i], now);
        record_release(now);
    }
    records_clear(&old);
    store_release(old_store);
    return true;
}

bool registry_open(Registry *registry, size_t memory_bytes, Error *error) {
    pthread_mutex_init(&registry->change_lock, NULL);
    pthread_mutex_init(&registry->lock, NULL);
    pthread_cond_init(&registry->changed, NULL);
    registry->cache = cache_create_elastic(memory_bytes, error);
    return registry->cache && open_store(registry, error);
}

void registry_close(Registry *registry) {
    cache_destroy(registry->cache);
    records_clear(&registry->records);
    store_release(registry->store);
    pthread_cond_destroy(&registry->changed);
    pthread_mutex_destroy(&registry->lock);
    pthread_mutex_destroy(&registry->change_lock);
}

bool registry_reload(Registry *registry, Error *error) {
    if (!registry->options.read_only)
        return true;
    pthread_mutex_lock(&registry->change_lock);
    bool ok = open_store(registry, error);
    pthread_mutex_unlock(&registry->change_lock);
    return ok;
}

static bool fail_absent(const char *name, Error *error) {
    return error_set(error, ERROR_NOT_FOUND,
                     "There is no dataset named \"%.80s\". GET /v1/datasets lists them.", name);
}

bool registry_fail_damaged(const char *name, const char *cause, Error *error) {
    return error_set(
        error, ERROR_DAMAGED,
        "The dataset \"%s\" cannot be served. %s Upload it again, or restore a backup.", name,
        cause);
}

const Record *registry_find(Registry *registry, const char *name, Store **store, Error *error) {
    pthread_mutex_lock(&registry->lock);
    const Record *record = records_find(&registry->records, name);
    bool usable = record && !record->damaged;
    if (usable)
        record_retain(record);
    if (usable && store)
        *store = store_retain(registry->store);
    pthread_mutex_unlock(&registry->lock);
    if (!record)
        fail_absent(name, error);
    else if (!usable)
        registry_fail_damaged(name, "Its stored summary fails its checksum.", error);
    return usable ? record : NULL;
}

bool registry_has_version(Registry *registry, const char *version) {
    bool named = false;
    pthread_mutex_lock(&registry->lock);
    for (size_t i = 0; !named && i < registry->records.count; i++)
        named = strcmp(registry->records.items[i]->version, version) == 0;
    pthread_mutex_unlock(&registry->lock);
    return named;
}

bool registry_test(Registry *registry, const char *name, const NameCondition *condition,
                   Error *error) {
    if (!condition)
        return true;
    pthread_mutex_lock(&registry->lock);
    bool holds =
        condition->holds(condition->context, records_find(&registry->records, name), error);
    pthread_mutex_unlock(&registry->lock);
    return holds;
}

/* Called with the lock held. Settling a record leaves it current. */
static bool is_current(const Registry *registry, const Record *record) {
    const Record *now = records_find(&registry->records, record->name);
    return now == record || (now && now->live.feed && now->live.manifest == record->live.manifest);
}

bool registry_was_superseded(Registry *registry, const Record *record) {
    pthread_mutex_lock(&registry->lock);
    while (registry->changing && is_current(registry, record))
        pthread_cond_wait(&registry->changed, &registry->lock);
    bool superseded = !is_current(registry, record);
    pthread_mutex_unlock(&registry->lock);
    return superseded;
}

bool registry_begin_change(Registry *registry, const char *name, const NameCondition *condition,
                           bool *existed, Error *error) {
    pthread_mutex_lock(&registry->change_lock);
    pthread_mutex_lock(&registry->lock);
    bool exists = records_find(&registry->records, name) != NULL;
    pthread_mutex_unlock(&registry->lock);
    if (existed)
        *existed = exists;
    if ((existed || exists || fail_absent(name, error)) &&
        registry_test(registry, name, condition, error))
        return true;
    registry_end_change(registry);
    return false;
}

void registry_end_change(Registry *registry) {
    pthread_mutex_unlock(&registry->change_lock);
}

bool registry_commit(Registry *registry, const char *name, const Record *record,
                     RegistryWrite write, void *context, Error *error) {
    pthread_mutex_lock(&registry->lock);
    bool ok = registry->changing = !record || records_reserve(&registry->records, error);
    pthread_mutex_unlock(&registry->lock);

    ok = ok && write(context, registry->store, error);

    pthread_mutex_lock(&registry->lock);
    const Record *old =
        ok ? records_swap(&registry->records, name, record ? record_retain(record) : NULL) : NULL;
    registry->changing = false;
    pthread_cond_broadcast(&registry->changed);
    pthread_mutex_unlock(&registry->lock);
    if (old)
        registry->retire(registry->context, old, record);
    record_release(old);
    return ok;
}

void registry_settle(Registry *registry, const Record *record) {
    pthread_mutex_lock(&registry->lock);
    const Record *old = is_current(registry, record)
                            ? records_swap(&registry->records, record->name, record_retain(record))
                            : NULL;
    pthread_mutex_unlock(&registry->lock);
    record_release(old);
}
