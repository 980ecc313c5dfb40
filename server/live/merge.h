/* Joins neighbouring segments into one, without what has expired or been replaced. */
#ifndef SERVER_LIVE_MERGE_H
#define SERVER_LIVE_MERGE_H

#include "engine/base/job.h"
#include "server/live/manifest.h"

/* The entries from `first` up to `end`. It takes time in step with their rows. */
Segment *merge_segments(const Manifest *manifest, size_t first, size_t end, Job *job, Error *error);

#endif
