/* Reports a read's progress to its Job, and learns from it when to stop. */
#ifndef SERVER_READ_BASE_PROGRESS_H
#define SERVER_READ_BASE_PROGRESS_H

#include "engine/base/job.h"

typedef struct {
    Job *job;
    double fraction; /* of the source that has been read */
    double polled;   /* a clock_seconds reading */
    /* Optional. Has memory set aside for what has been read so far, and for the next block. */
    bool (*reserve)(void *context, Error *error);
    void *context;
} ReadProgress;

/* Fails with ERROR_CANCELLED. It reads the clock, so call it for a block of work, not a point. */
bool read_progress_check(ReadProgress *progress, Error *error);

#endif
