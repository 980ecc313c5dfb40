/* The thread pool, and the Job that carries one caller's work through the engine. */
#ifndef ENGINE_JOB_H
#define ENGINE_JOB_H

#include "engine/error.h"

#include <stddef.h>
#include <stdint.h>

typedef struct Pool Pool;

/* A pool that spreads work over `threads` threads, the caller's included; 0 means one for each
 * usable core. Any number of jobs may use it at once. */
Pool *pool_create(int threads, Error *error);
void pool_destroy(Pool *pool);

enum { JOB_MAX_STAGES = 12 };

typedef struct {
    const char *name; /* a string literal that is an HTTP token */
    double seconds;
} Stage;

/* Belongs to one calling thread. A zeroed Job runs on that thread alone, to the end. */
typedef struct {
    Pool *pool;
    bool urgent; /* idle threads help urgent jobs first */
    /* Optional. Called between tasks, on the calling thread only, at most once a millisecond. */
    bool (*cancelled)(void *context);
    void (*progress)(void *context, const char *stage, double fraction);
    void *context;
    Stage stages[JOB_MAX_STAGES];
    int stage_count;
} Job;

/* The most threads that can work on this job at once. */
int job_slots(const Job *job);

/* One piece of work. No two tasks of a job_run run at once with the same `slot`, which is below
 * job_slots, so it can pick scratch memory. False means that an allocation failed. */
typedef bool (*Task)(void *argument, size_t index, int slot);

/* Runs `task` for each index below `count`, starting them in rising order, and adds the time to
 * `stage`. Fails with ERROR_CANCELLED or ERROR_MEMORY. Tasks must not call job_run. */
bool job_run(Job *job, const char *stage, size_t count, Task task, void *argument, Error *error);

/* Seconds on a monotonic clock. */
double job_clock(void);

/* Adds the time since `started`, a job_clock reading, to `stage`. */
void job_record(Job *job, const char *stage, double started);

/* A number that no other call in this process returns. It names an object in cache keys. */
uint64_t job_serial(void);

#endif
