#include "server/cache/prerequisite.h"

#include "engine/base/minmax.h"

#include <assert.h>
#include <string.h>
#include <xxhash.h>

/* Never 0. */
static uint64_t key_of(const Cache *cache, const MemoRequest *request) {
    uint64_t seed = XXH3_64bits_withSeed(request->kind, strlen(request->kind), (uintptr_t)cache);
    return XXH3_64bits_withSeed(request->key, request->key_size, seed) | 1;
}

static const HeldPrerequisite *find_held(const Prerequisites *self, uint64_t key) {
    for (int i = 0; i < self->held_count; i++)
        if (self->held[i].key == key)
            return &self->held[i];
    return NULL;
}

static const void *defer(Error *error) {
    error_set(error, ERROR_DEFERRED, "The request goes on in another queue.");
    return NULL;
}

static const void *defer_for(Prerequisites *self, uint64_t key, uint64_t memory, Error *error) {
    self->is_missing = true;
    self->key = key;
    self->wanted = self->met;
    self->memory = max(self->memory, memory);
    return defer(error);
}

static const void *make_or_defer(Prerequisites *self, Cache *cache, const MemoRequest *request,
                                 uint64_t memory, CacheHandle **handle, Error *error) {
    uint64_t key = key_of(cache, request);
    if (self->failed_key == key) {
        self->failed_key = 0;
        *error = self->failure;
        return NULL;
    }
    if (!self->is_job || memory > self->memory)
        return defer_for(self, key, memory, error);
    self->key = key;
    self->in_use = memory;
    self->is_making = true;
    const void *value = cache_acquire(cache, request, handle, error);
    self->is_making = false;
    if (!value && error->kind != ERROR_DEFERRED) {
        self->failed_key = key;
        self->failure = *error;
    }
    return value;
}

bool prerequisite_needs(Job *job, uint64_t more, Error *error) {
    Prerequisites *self = job->prerequisites;
    if (!self)
        return true;
    assert(self->is_making);
    self->in_use += more;
    return self->in_use <= self->memory || defer_for(self, self->key, self->in_use, error);
}

static const void *acquire_within_job(Cache *cache, const MemoRequest *request, uint64_t memory,
                                      CacheHandle **handle, Job *job, Error *error) {
    const void *value = cache_peek(cache, request->kind, request->key, request->key_size, handle);
    uint64_t in_use = job->prerequisites->in_use;
    if (!value && prerequisite_needs(job, memory, error))
        value = cache_acquire(cache, request, handle, error);
    job->prerequisites->in_use = in_use;
    return value;
}

const void *prerequisite_acquire(Cache *cache, const MemoRequest *request, uint64_t memory,
                                 CacheHandle **handle, Job *job, Error *error) {
    Prerequisites *self = job->prerequisites;
    if (!self)
        return cache_acquire(cache, request, handle, error);
    if (self->is_making)
        return acquire_within_job(cache, request, memory, handle, job, error);
    uint64_t key = key_of(cache, request);
    if (self->met++ == 0)
        self->dataset = key;
    const HeldPrerequisite *held = find_held(self, key);
    if (held)
        *handle = cache_retain(held->handle);
    const void *value =
        held ? held->value
             : cache_peek(cache, request->kind, request->key, request->key_size, handle);
    if (!value)
        value = make_or_defer(self, cache, request, memory, handle, error);
    if (!value || !self->is_job)
        return value;
    if (!held && self->held_count < PREREQUISITES_MAX_HELD)
        self->held[self->held_count++] = (HeldPrerequisite){key, value, cache_retain(*handle)};
    if (self->met < self->wanted)
        return value;
    cache_release(*handle);
    *handle = NULL;
    return defer(error);
}

bool prerequisite_is_job(const Job *job) {
    return job->prerequisites && job->prerequisites->is_job;
}

uint64_t prerequisite_since(Job *job, uint64_t sequence) {
    Prerequisites *self = job->prerequisites;
    if (!self)
        return sequence;
    self->since = self->since ? min(self->since, sequence) : sequence;
    return self->since;
}

void prerequisite_pin(Job *job, const void *value, void (*release)(const void *value)) {
    Prerequisites *self = job->prerequisites;
    if (!self) {
        release(value);
        return;
    }
    assert(!self->pinned);
    self->pinned = value;
    self->release_pinned = release;
    self->pinned_at = self->met;
}

const void *prerequisite_pinned(Job *job) {
    Prerequisites *self = job->prerequisites;
    if (!self || !self->pinned)
        return NULL;
    self->met = self->pinned_at;
    return self->pinned;
}

void prerequisite_set_dataset(Job *job, uint64_t dataset) {
    if (job->prerequisites)
        job->prerequisites->dataset = dataset;
}

uint64_t prerequisite_round_up(uint64_t memory) {
    uint64_t step = 1;
    while (step * 8 < memory)
        step *= 2;
    return (memory / step + 1) * step;
}

void prerequisites_begin(Prerequisites *self, bool is_job) {
    self->is_job = is_job;
    self->is_missing = false;
    self->met = 0;
}

void prerequisites_learn(Prerequisites *self, const Prerequisites *other) {
    if (other->is_missing && other->key == self->key) {
        self->memory = max(self->memory, other->memory);
    } else if (other->failed_key == self->key) {
        self->failed_key = other->failed_key;
        self->failure = other->failure;
    }
}

void prerequisites_release(Prerequisites *self) {
    /* The last first, since an earlier value may own the cache of a later one. */
    while (self->held_count)
        cache_release(self->held[--self->held_count].handle);
}

void prerequisites_finish(Prerequisites *self) {
    prerequisites_release(self);
    if (self->pinned)
        self->release_pinned(self->pinned);
    self->pinned = NULL;
}
