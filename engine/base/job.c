#include "engine/base/job.h"

#include <string.h>

static const double POLL_SECONDS = 1e-3;

void job_record(Job *job, const char *stage, double started) {
    int i = 0;
    while (i < job->stage_count && strcmp(job->stages[i].name, stage) != 0)
        i++;
    if (i == JOB_MAX_STAGES)
        return;
    if (i == job->stage_count)
        job->stages[job->stage_count++] = (Stage){stage, 0};
    job->stages[i].seconds += clock_seconds() - started;
}

int job_slots(const Job *job) {
    return pool_slots(job->pool);
}

/* One call of job_run. */
typedef struct {
    const Job *job;
    const char *stage;
    size_t count;
    double polled;
    bool cancelled;
} Progress;

static bool proceed(void *context, size_t started) {
    Progress *progress = context;
    const Job *job = progress->job;
    if ((!job->cancelled && !job->progress) || clock_seconds() - progress->polled < POLL_SECONDS)
        return true;
    progress->polled = clock_seconds();
    if (job->progress && started < progress->count)
        job->progress(job->context, progress->stage, (double)started / (double)progress->count);
    progress->cancelled = job->cancelled && job->cancelled(job->context);
    return !progress->cancelled;
}

bool job_run(Job *job, const char *stage, size_t count, Task task, void *argument, Error *error) {
    double started = clock_seconds();
    Progress progress = {job, stage, count, started, false};
    bool done = pool_run(job->pool, &(Tasks){task, argument, count, proceed, &progress});
    job_record(job, stage, started);
    if (progress.cancelled)
        return error_set(error, ERROR_CANCELLED, "The work was cancelled.");
    return done || error_memory(error);
}
