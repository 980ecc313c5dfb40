/* A prerequisite is a slow value that many requests may need: a loaded dataset, a ranking, a zoom
 * level's scale. In the daemon it is made once, by a shared job.
 *
 * A request that finds one missing fails with ERROR_DEFERRED, which frees its worker, and waits in
 * the queue of shared jobs. There the handler of one such request runs again, as far as that value,
 * and makes it. So a job needs no copy of its inputs. Then all who waited start over in their own
 * queues. A handler must therefore pass ERROR_DEFERRED on, and change nothing before its last
 * prerequisite. */
#ifndef SERVER_CACHE_PREREQUISITE_H
#define SERVER_CACHE_PREREQUISITE_H

#include "engine/base/job.h"
#include "server/cache/cache.h"

/* cache_acquire, as a shared job where `job` has prerequisites, and otherwise in line. `memory` is
 * the most that making the value takes. A prerequisite that `make` itself asks for is made in
 * the same job, and its memory is added.
 *
 * A request may hold the value between two runs of its handler. So `cache` must outlive the request
 * or belong to an earlier prerequisite. */
const void *prerequisite_acquire(Cache *cache, const MemoRequest *request, uint64_t memory,
                                 CacheHandle **handle, Job *job, Error *error);

/* For a `make` that finds it needs `more` bytes than it stated. Unless the job has them, this fails
 * with ERROR_DEFERRED, and the job starts over once it does. */
bool prerequisite_needs(Job *job, uint64_t more, Error *error);

/* Whether this run is a shared job, which will stop before it has an answer. */
bool prerequisite_is_job(const Job *job);

/* The next three are for a live dataset, which may have a new version at each run of the handler.
 * A request that started over on each would never be answered. So it waits for any version from its
 * first on, and then keeps to the one that it gets. */

/* The `sequence` of the request's first call, or this one if that is lower. */
uint64_t prerequisite_since(Job *job, uint64_t sequence);

/* Keeps `value`, which it takes, for the request's later runs. */
void prerequisite_pin(Job *job, const void *value, void (*release)(const void *value));

/* That value, in place of the prerequisites that led to it, or NULL. */
const void *prerequisite_pinned(Job *job);

/* Has the request's jobs take turns with all others of this `dataset`. */
void prerequisite_set_dataset(Job *job, uint64_t dataset);

/* For the memory of a value that grows with every batch. A job that asked for a little more at each
 * run would start over for ever. */
uint64_t prerequisite_round_up(uint64_t memory);

/* The rest is for whoever runs the handlers. */

enum { PREREQUISITES_MAX_HELD = 16 };

typedef struct {
    uint64_t key;
    const void *value;
    CacheHandle *handle;
} HeldPrerequisite;

/* One request's progress through its prerequisites. It starts zeroed. */
typedef struct Prerequisites {
    bool is_missing;  /* the last run stopped for want of `key` */
    uint64_t key;     /* equal for requests that want the same value */
    uint64_t dataset; /* the key of the first prerequisite, from which the others derive */
    uint64_t memory;  /* enough for any that has been missing, since it may be dropped again */

    bool is_job, is_making;
    uint64_t in_use; /* of `memory`, by the values that are being made */
    int met;         /* how many this run has asked for */
    int wanted;      /* what `met` was at the missing one */
    /* What a job met stays in memory until the request has run again, so that it gets further. */
    HeldPrerequisite held[PREREQUISITES_MAX_HELD];
    int held_count;
    uint64_t failed_key; /* of a value that could not be made, or 0 */
    Error failure;

    uint64_t since;
    const void *pinned;
    void (*release_pinned)(const void *value);
    int pinned_at; /* what `met` was */
} Prerequisites;

/* Comes before each run of the handler. */
void prerequisites_begin(Prerequisites *self, bool is_job);

/* Takes over what another request has found out about the missing value: that it needs more memory,
 * or that it cannot be made. The next run then fails the same way. */
void prerequisites_learn(Prerequisites *self, const Prerequisites *other);

/* Lets go of what is held. */
void prerequisites_release(Prerequisites *self);

/* And of what is pinned, once the request will not run again. */
void prerequisites_finish(Prerequisites *self);

#endif
