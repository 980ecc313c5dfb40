/* Reports a read's progress to its Job, and learns from it when to stop. */
#ifndef SERVER_READ_PACE_H
#define SERVER_READ_PACE_H

#include "engine/base/job.h"

typedef struct {
    Job *job;
    double fraction; /* of the source that has been read */
    double polled;   /* a clock_seconds reading */
} Pace;

/* Fails with ERROR_CANCELLED. It reads the clock, so call it for a block of work, not a point. */
bool pace_check(Pace *pace, Error *error);

#endif
