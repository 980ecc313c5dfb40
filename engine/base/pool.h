/* Threads that jobs share. */
#ifndef ENGINE_BASE_POOL_H
#define ENGINE_BASE_POOL_H

#include "engine/base/error.h"

#include <stddef.h>

typedef struct Pool Pool;

/* A pool that spreads work over `threads` threads, the caller's included; 0 means one for each
 * usable core. Any number of callers may use it at once. */
Pool *pool_create(int threads, Error *error);

/* The same, for long work: its threads have called priority_lower. */
Pool *pool_create_low(int threads, Error *error);
void pool_destroy(Pool *pool);

/* The most threads that can work for one caller at once. A NULL pool has only the caller's. */
int pool_slots(const Pool *pool);

/* One piece of work. No two tasks of a pool_run run at once with the same `slot`, which is below
 * pool_slots, so it can pick scratch memory. False means that an allocation failed. */
typedef bool (*Task)(void *argument, size_t index, int slot);

typedef struct {
    Task task; /* is called for each index below `count`, in rising order of their starts */
    void *argument;
    size_t count;
    /* Called on the calling thread after each task of its own, with how many have started on any
     * thread. False drops those that have not. */
    bool (*proceed)(void *context, size_t started);
    void *context;
} Tasks;

/* Returns when no task runs any more. False if one failed, which drops the rest. */
bool pool_run(Pool *pool, const Tasks *tasks);

#endif
