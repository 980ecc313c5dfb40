#include "server/datasets/derivation.h"

#include "engine/anomaly/common/finding.h"
#include "server/cache/prerequisite.h"

#include <string.h>

/* The largest value is a line's finding, which SQLite reads and then copies. */
enum { FETCH_BYTES_PER_LINE = 2 * sizeof(Finding) };

static void *make_value(void *argument, size_t *size, Error *error) {
    const Derivation *derivation = argument;
    const Recipe *recipe = derivation->recipe;
    const StoreProvider *provider = &derivation->loaded->provider;
    Store *store =
        provider->retain && !derivation->is_passing ? provider->retain(provider->context) : NULL;
    DerivedKey key = {derivation->loaded->version, recipe->kind, derivation->options,
                      derivation->method};
    Bytes bytes = {0};
    void *value = NULL;
    error->kind = ERROR_NONE;
    if (store && !derivation->ignore_store && store_fetch(store, &key, &bytes, error))
        value = recipe->decode(derivation, &bytes, size, error);
    bytes_clear(&bytes);
    if (!value && error->kind != ERROR_MEMORY && error->kind != ERROR_DEFERRED &&
        (!recipe->memory ||
         prerequisite_needs(derivation->job, recipe->memory(derivation), error)) &&
        recipe->compute(derivation, &bytes, error)) {
        if (store)
            store_offer(store, &key, bytes.data, bytes.size);
        value = recipe->decode(derivation, &bytes, size, error);
    }
    bytes_clear(&bytes);
    store_release(store);
    return value;
}

const void *derivation_acquire(Derivation *derivation, CacheHandle **handle, Error *error) {
    MemoRequest request = {derivation->recipe->kind,
                           derivation->options,
                           strlen(derivation->options),
                           make_value,
                           derivation,
                           derivation->recipe->destroy};
    Cache *cache = derivation->loaded->derived;
    if (!derivation->recipe->memory)
        return cache_acquire(cache, &request, handle, error);
    /* The job starts with enough to fetch the value, so a stored one waits for no heavy job. */
    size_t memory = (size_t)derivation->loaded->content.lines.count * FETCH_BYTES_PER_LINE;
    return prerequisite_acquire(cache, &request, memory, handle, derivation->job, error);
}

void *derivation_fail_malformed(const Derivation *derivation, Error *error) {
    error_set(error, ERROR_DAMAGED, "A stored %s is malformed.", derivation->recipe->kind);
    return NULL;
}

void derivation_destroy_ranking(void *ranking) {
    ranking_destroy(ranking);
}

const void *derivation_peek(const LoadedLines *loaded, const char *kind, CacheHandle **handle) {
    *handle = NULL;
    return cache_peek(loaded->derived, kind, "", 0, handle);
}
