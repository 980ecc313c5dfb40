/* Values kept in memory under one budget, and computed once however many threads ask.
 *
 * Values are immutable and reference-counted. When the budget is passed, the least recently used
 * of those that nobody holds are destroyed. Every function may be called from any thread. The lock
 * is held for a few pointer moves, never while a value is made or destroyed. */
#ifndef SERVER_CACHE_CACHE_H
#define SERVER_CACHE_CACHE_H

#include "engine/base/memo.h"

#include <stdint.h>

typedef struct Cache Cache;

/* Keeps one value alive. */
typedef struct CacheHandle CacheHandle;

/* A value larger than `budget` bytes goes only to those who asked while it was being made. So a
 * budget of 0 keeps nothing, yet identical work in flight is still done once. */
Cache *cache_create(size_t budget, Error *error);

/* The same, except that the latest value larger than the budget is kept too, beside it. */
Cache *cache_create_elastic(size_t budget, Error *error);

/* Every handle must have been released. */
void cache_destroy(Cache *cache);

/* The cache as the engine sees it. It lives as long as the cache. */
const Memo *cache_memo(Cache *cache);

/* The value under the request's kind and key: kept, awaited from the thread that is making it, or
 * made now. Those who wait share the maker's failure, unless it is ERROR_CANCELLED or
 * ERROR_DEFERRED: then one of them takes over. Failures are not kept, and leave `*handle` NULL. */
const void *cache_acquire(Cache *cache, const MemoRequest *request, CacheHandle **handle,
                          Error *error);

/* Keeps a value that is made already, in place of calling the request's `make`. It takes the value,
 * on failure too. */
bool cache_put(Cache *cache, MemoRequest request, void *value, size_t bytes, Error *error);

/* The value if it is ready, else NULL. It neither waits nor allocates, so an event loop may call
 * it. It counts a hit, but leaves a miss for the cache_acquire that follows to count. */
const void *cache_peek(Cache *cache, const char *kind, const void *key, size_t key_size,
                       CacheHandle **handle);

/* The same handle, to be released once more. */
CacheHandle *cache_retain(CacheHandle *handle);

/* Accepts NULL. */
void cache_release(CacheHandle *handle);

/* Stops keeping a value. Those who hold it or wait for it are not disturbed. */
void cache_forget(Cache *cache, const char *kind, const void *key, size_t key_size);

/* The same for every value, of any kind, that nobody holds and whose key starts this way. */
void cache_forget_prefix(Cache *cache, const void *prefix, size_t size);

/* Evicts now what a value of this size will displace, so that the two never coexist. */
void cache_make_room(Cache *cache, size_t bytes);

enum { CACHE_MAX_KINDS = 16 };

typedef struct {
    const char *kind;
    uint64_t hits; /* waiting for another thread's work is a hit */
    uint64_t misses, evictions;
    size_t entries, bytes; /* kept now, with their keys and bookkeeping */
} CacheKindStats;

typedef struct {
    size_t budget, bytes;
    int kind_count;
    CacheKindStats kinds[CACHE_MAX_KINDS]; /* in order of first use */
} CacheStats;

CacheStats cache_stats(Cache *cache);

#endif
