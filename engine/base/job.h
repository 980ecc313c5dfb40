/* A Job carries one caller's work through the engine: its threads, its cancellation, its progress
 * and the time that each stage took. */
#ifndef ENGINE_BASE_JOB_H
#define ENGINE_BASE_JOB_H

#include "engine/base/clock.h"
#include "engine/base/pool.h"

#include <stddef.h>
#include <stdint.h>

enum { JOB_MAX_STAGES = 12 };

typedef struct {
    const char *name; /* a string literal that is an HTTP token */
    double seconds;
} Stage;

/* Belongs to one calling thread. A zeroed Job runs on that thread alone, to the end. */
typedef struct {
    Pool *pool;
    /* Optional. Called between tasks, on the calling thread only, at most once a millisecond. */
    bool (*cancelled)(void *context);
    void (*progress)(void *context, const char *stage, double fraction);
    void *context;
    struct Prerequisites *prerequisites; /* optional, and the host's own: the engine never looks */
    Stage stages[JOB_MAX_STAGES];
    int stage_count;
} Job;

/* The most threads that can work on this job at once. */
int job_slots(const Job *job);

/* Runs `task` for each index below `count`, starting them in rising order, and adds the time to
 * `stage`. Fails with ERROR_CANCELLED or ERROR_MEMORY. Tasks must not call job_run. */
bool job_run(Job *job, const char *stage, size_t count, Task task, void *argument, Error *error);

/* Adds the time since `started`, a clock_seconds reading, to `stage`. */
void job_record(Job *job, const char *stage, double started);

#endif
