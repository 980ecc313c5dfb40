#include "server/read/pace.h"

static const double POLL_SECONDS = 0.002;

bool pace_check(Pace *pace, Error *error) {
    Job *job = pace->job;
    if (!job->cancelled && !job->progress)
        return true;
    double now = clock_seconds();
    if (now - pace->polled < POLL_SECONDS)
        return true;
    pace->polled = now;
    if (job->progress)
        job->progress(job->context, "read", pace->fraction);
    if (job->cancelled && job->cancelled(job->context))
        return error_set(error, ERROR_CANCELLED, "Reading was cancelled.");
    return true;
}
