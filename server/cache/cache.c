/* An entry is `listed` while a look-up can find it: from the moment its making starts until it is
 * evicted, forgotten, or found too large. It dies when it is neither listed nor held. Only listed
 * entries that nobody holds are in the LRU queue, so eviction never has to skip one. */
#include "server/cache/cache.h"

#include <assert.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

/* The table is sized once, from the budget, so that no look-up ever waits for a rehash. The
 * smallest values, empty tiles, then make chains of about four. */
enum { BYTES_PER_BUCKET = 2048, MIN_BUCKETS = 64, MAX_BUCKETS = 1 << 21 };

typedef struct CacheHandle Entry;

/* On the stack of a thread that waits for another's work. */
typedef struct Waiter {
    struct Waiter *next;
    Error *error;
    bool answered;
} Waiter;

struct CacheHandle {
    Cache *cache;
    Entry *next; /* in its bucket, or among the dead */
    Entry *older, *newer;
    Waiter *waiters;
    void *value; /* NULL until it is made */
    void (*destroy)(void *value);
    size_t bytes, holders;
    bool listed;
    CacheKindStats *stats;
    const char *kind;
    uint64_t hash;
    size_t key_size;
    unsigned char key[];
};

struct Cache {
    pthread_mutex_t lock;
    pthread_cond_t made;
    Memo memo;
    CacheStats stats;
    Entry *oldest, *newest;
    bool elastic;
    Entry *oversize; /* listed, yet outside the queue and the budget */
    size_t bucket_mask;
    Entry *buckets[];
};

typedef struct {
    const char *kind;
    const void *bytes;
    size_t size;
    uint64_t hash;
} Key;

static Key make_key(const Cache *cache, const char *kind, const void *bytes, size_t size) {
    /* The address differs between runs, so a client cannot work out keys that collide. */
    uint64_t seed = (uintptr_t)cache;
    return (Key){kind, size ? bytes : "", size, XXH3_64bits_withSeed(bytes, size, seed)};
}

static Entry *find(const Cache *cache, const Key *key) {
    Entry *entry = cache->buckets[key->hash & cache->bucket_mask];
    while (entry &&
           (entry->hash != key->hash || entry->key_size != key->size ||
            memcmp(entry->key, key->bytes, key->size) != 0 || strcmp(entry->kind, key->kind) != 0))
        entry = entry->next;
    return entry;
}

/* Kinds past the last row are counted in it. */
static CacheKindStats *stats_of_kind(Cache *cache, const char *kind) {
    CacheStats *stats = &cache->stats;
    for (int i = 0; i < stats->kind_count; i++)
        if (strcmp(stats->kinds[i].kind, kind) == 0)
            return &stats->kinds[i];
    if (stats->kind_count < CACHE_MAX_KINDS)
        stats->kinds[stats->kind_count++].kind = kind;
    return &stats->kinds[stats->kind_count - 1];
}

static bool is_queued(const Entry *entry) {
    return entry->listed && !entry->holders && entry != entry->cache->oversize;
}

static void enqueue(Cache *cache, Entry *entry) {
    entry->older = cache->newest;
    entry->newer = NULL;
    *(cache->newest ? &cache->newest->newer : &cache->oldest) = entry;
    cache->newest = entry;
}

static void dequeue(Cache *cache, Entry *entry) {
    *(entry->older ? &entry->older->newer : &cache->oldest) = entry->newer;
    *(entry->newer ? &entry->newer->older : &cache->newest) = entry->older;
}

static void hold(Cache *cache, Entry *entry) {
    if (is_queued(entry))
        dequeue(cache, entry);
    entry->holders++;
    entry->stats->hits++;
}

/* Takes an entry out of the table, and adds it to `dead` unless somebody holds it. */
static void unlist(Cache *cache, Entry *entry, Entry **dead) {
    if (is_queued(entry))
        dequeue(cache, entry);
    Entry **link = &cache->buckets[entry->hash & cache->bucket_mask];
    while (*link != entry)
        link = &(*link)->next;
    *link = entry->next;
    entry->listed = false;
    if (entry == cache->oversize)
        cache->oversize = NULL;
    if (entry->value) {
        entry->stats->entries--;
        entry->stats->bytes -= entry->bytes;
        cache->stats.bytes -= entry->bytes;
    }
    if (!entry->holders) {
        entry->next = *dead;
        *dead = entry;
    }
}

static void evict(Cache *cache, Entry *entry, Entry **dead) {
    entry->stats->evictions++;
    unlist(cache, entry, dead);
}

/* What counts against the budget. */
static size_t counted_bytes(const Cache *cache) {
    return cache->stats.bytes - (cache->oversize ? cache->oversize->bytes : 0);
}

static void trim(Cache *cache, size_t limit, Entry **dead) {
    while (cache->oldest && counted_bytes(cache) > limit)
        evict(cache, cache->oldest, dead);
}

static void unlock_and_destroy(Cache *cache, Entry *dead) {
    pthread_mutex_unlock(&cache->lock);
    while (dead) {
        Entry *next = dead->next;
        if (dead->value)
            dead->destroy(dead->value);
        free(dead);
        dead = next;
    }
}

/* A listed entry with no value yet, held by its maker. */
static Entry *begin(Cache *cache, const Key *key, void (*destroy)(void *value)) {
    Entry *entry = malloc(sizeof *entry + key->size);
    if (!entry)
        return NULL;
    Entry **bucket = &cache->buckets[key->hash & cache->bucket_mask];
    *entry = (Entry){.cache = cache,
                     .next = *bucket,
                     .destroy = destroy,
                     .holders = 1,
                     .listed = true,
                     .stats = stats_of_kind(cache, key->kind),
                     .kind = key->kind,
                     .hash = key->hash,
                     .key_size = key->size};
    memcpy(entry->key, key->bytes, key->size);
    return *bucket = entry;
}

/* Counts a value that has just been made, and evicts others to pay for it. */
static void admit(Cache *cache, Entry *entry, Entry **dead) {
    if (entry->bytes > cache->stats.budget) {
        if (cache->oversize)
            evict(cache, cache->oversize, dead);
        cache->oversize = entry;
    }
    entry->stats->entries++;
    entry->stats->bytes += entry->bytes;
    cache->stats.bytes += entry->bytes;
    trim(cache, cache->stats.budget, dead);
}

/* Makes the value, with the lock not held, and answers those who wait for it. */
static const void *make(Cache *cache, Entry *entry, const MemoRequest *request, Error *error) {
    size_t bytes = 0;
    void *value = request->make(request->argument, &bytes, error);
    Entry *dead = NULL;
    pthread_mutex_lock(&cache->lock);
    assert(entry->holders > 0);
    entry->stats->misses += value || error->kind != ERROR_DEFERRED;
    entry->bytes = bytes + sizeof *entry + entry->key_size;
    bool fits = entry->bytes <= cache->stats.budget || cache->elastic;
    if (entry->listed && !(value && fits))
        unlist(cache, entry, &dead);
    entry->value = value;
    if (entry->listed)
        admit(cache, entry, &dead);
    for (Waiter *waiter = entry->waiters; waiter; waiter = waiter->next) {
        if (!value)
            *waiter->error = *error;
        waiter->answered = true;
    }
    if (entry->waiters)
        pthread_cond_broadcast(&cache->made);
    entry->waiters = NULL;
    unlock_and_destroy(cache, dead);
    return value;
}

/* Called with the lock held, which it gives up. */
static const void *await(Cache *cache, Entry *entry, Error *error) {
    hold(cache, entry);
    if (!entry->value) {
        Waiter waiter = {entry->waiters, error, false};
        entry->waiters = &waiter;
        while (!waiter.answered)
            pthread_cond_wait(&cache->made, &cache->lock);
        entry->waiters = NULL;
    }
    const void *value = entry->value;
    pthread_mutex_unlock(&cache->lock);
    return value;
}

const void *cache_acquire(Cache *cache, const MemoRequest *request, CacheHandle **handle,
                          Error *error) {
    Key key = make_key(cache, request->kind, request->key, request->key_size);
    *handle = NULL;
    for (;;) {
        pthread_mutex_lock(&cache->lock);
        Entry *entry = find(cache, &key);
        bool found = entry != NULL;
        if (!found) {
            entry = begin(cache, &key, request->destroy);
            pthread_mutex_unlock(&cache->lock);
        }
        if (!entry) {
            error_memory(error);
            return NULL;
        }
        const void *value = found ? await(cache, entry, error) : make(cache, entry, request, error);
        if (value) {
            *handle = entry;
            return value;
        }
        cache_release(entry);
        if (!found || (error->kind != ERROR_CANCELLED && error->kind != ERROR_DEFERRED))
            return NULL;
    }
}

const void *cache_peek(Cache *cache, const char *kind, const void *key, size_t key_size,
                       CacheHandle **handle) {
    Key wanted = make_key(cache, kind, key, key_size);
    pthread_mutex_lock(&cache->lock);
    Entry *entry = find(cache, &wanted);
    const void *value = entry ? entry->value : NULL;
    if (value)
        hold(cache, entry);
    pthread_mutex_unlock(&cache->lock);
    *handle = value ? entry : NULL;
    return value;
}

CacheHandle *cache_retain(CacheHandle *handle) {
    pthread_mutex_lock(&handle->cache->lock);
    handle->holders++;
    pthread_mutex_unlock(&handle->cache->lock);
    return handle;
}

void cache_release(CacheHandle *handle) {
    if (!handle)
        return;
    Cache *cache = handle->cache;
    Entry *dead = NULL;
    pthread_mutex_lock(&cache->lock);
    handle->holders--;
    if (is_queued(handle)) {
        enqueue(cache, handle);
        trim(cache, cache->stats.budget, &dead);
    } else if (!handle->listed && !handle->holders) {
        handle->next = NULL;
        dead = handle;
    }
    unlock_and_destroy(cache, dead);
}

void cache_forget(Cache *cache, const char *kind, const void *key, size_t key_size) {
    Key wanted = make_key(cache, kind, key, key_size);
    Entry *dead = NULL;
    pthread_mutex_lock(&cache->lock);
    Entry *entry = find(cache, &wanted);
    if (entry)
        unlist(cache, entry, &dead);
    unlock_and_destroy(cache, dead);
}

static bool has_prefix(const Entry *entry, const void *prefix, size_t size) {
    return entry->key_size >= size && memcmp(entry->key, prefix, size) == 0;
}

void cache_forget_prefix(Cache *cache, const void *prefix, size_t size) {
    Entry *dead = NULL;
    pthread_mutex_lock(&cache->lock);
    for (Entry *entry = cache->oldest, *newer; entry; entry = newer) {
        newer = entry->newer;
        if (has_prefix(entry, prefix, size))
            unlist(cache, entry, &dead);
    }
    if (cache->oversize && !cache->oversize->holders && has_prefix(cache->oversize, prefix, size))
        unlist(cache, cache->oversize, &dead);
    unlock_and_destroy(cache, dead);
}

/* Of the oldest values that together free `bytes`, the one that completes the sum. */
static Entry *last_to_go(const Cache *cache, size_t bytes) {
    Entry *entry = cache->oldest;
    for (; entry && entry->bytes < bytes; entry = entry->newer)
        bytes -= entry->bytes;
    return entry;
}

void cache_make_room(Cache *cache, size_t bytes) {
    Entry *dead = NULL;
    pthread_mutex_lock(&cache->lock);
    bool fits = bytes <= cache->stats.budget;
    if (!fits && cache->oversize && !cache->oversize->holders)
        evict(cache, cache->oversize, &dead);
    size_t limit = fits ? cache->stats.budget - bytes : 0, counted = counted_bytes(cache);
    /* Where a large value has to go anyway, smaller and older ones may not have to. */
    Entry *last = counted > limit ? last_to_go(cache, counted - limit) : NULL;
    if (last)
        evict(cache, last, &dead);
    trim(cache, limit, &dead);
    unlock_and_destroy(cache, dead);
}

CacheStats cache_stats(Cache *cache) {
    pthread_mutex_lock(&cache->lock);
    CacheStats stats = cache->stats;
    pthread_mutex_unlock(&cache->lock);
    return stats;
}

static const void *memo_acquire(void *cache, const MemoRequest *request, void **handle,
                                Error *error) {
    CacheHandle *held;
    const void *value = cache_acquire(cache, request, &held, error);
    *handle = held;
    return value;
}

static void memo_release(void *cache, void *handle) {
    (void)cache;
    cache_release(handle);
}

const Memo *cache_memo(Cache *cache) {
    return &cache->memo;
}

Cache *cache_create(size_t budget, Error *error) {
    size_t buckets = MIN_BUCKETS;
    while (buckets < MAX_BUCKETS && buckets < budget / BYTES_PER_BUCKET)
        buckets *= 2;
    Cache *cache = calloc(1, sizeof *cache + buckets * sizeof(Entry *));
    if (!cache) {
        error_memory(error);
        return NULL;
    }
    pthread_mutex_init(&cache->lock, NULL);
    pthread_cond_init(&cache->made, NULL);
    cache->memo = (Memo){memo_acquire, memo_release, cache};
    cache->stats.budget = budget;
    cache->bucket_mask = buckets - 1;
    return cache;
}

Cache *cache_create_elastic(size_t budget, Error *error) {
    Cache *cache = cache_create(budget, error);
    if (cache)
        cache->elastic = true;
    return cache;
}

void cache_destroy(Cache *cache) {
    if (!cache)
        return;
    /* A value may hold others, which it lets go of as it is destroyed. */
    cache->stats.budget = 0;
    while (cache->oldest || (cache->oversize && !cache->oversize->holders))
        cache_make_room(cache, SIZE_MAX);
    assert(cache->stats.bytes == 0);
    pthread_cond_destroy(&cache->made);
    pthread_mutex_destroy(&cache->lock);
    free(cache);
}

typedef struct {
    void *value;
    size_t bytes;
} Made;

static void *hand_over(void *argument, size_t *bytes, Error *error) {
    (void)error;
    Made *made = argument;
    void *value = made->value;
    made->value = NULL;
    *bytes = made->bytes;
    return value;
}

bool cache_put(Cache *cache, MemoRequest request, void *value, size_t bytes, Error *error) {
    Made made = {value, bytes};
    request.make = hand_over;
    request.argument = &made;
    CacheHandle *handle;
    bool kept = cache_acquire(cache, &request, &handle, error);
    cache_release(handle);
    if (made.value)
        request.destroy(made.value);
    return kept;
}
