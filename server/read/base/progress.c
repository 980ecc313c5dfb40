#include "server/read/base/progress.h"

static const double POLL_SECONDS = 0.002;

bool read_progress_check(ReadProgress *progress, Error *error) {
    Job *job = progress->job;
    if (progress->reserve && !progress->reserve(progress->context, error))
        return false;
    if (!job->cancelled && !job->progress)
        return true;
    double now = clock_seconds();
    if (now - progress->polled < POLL_SECONDS)
        return true;
    progress->polled = now;
    if (job->progress)
        job->progress(job->context, "read", progress->fraction);
    if (job->cancelled && job->cancelled(job->context))
        return error_set(error, ERROR_CANCELLED, "Reading was cancelled.");
    return true;
}
