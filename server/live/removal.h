/* Takes one line out of a manifest. */
#ifndef SERVER_LIVE_REMOVAL_H
#define SERVER_LIVE_REMOVAL_H

#include "engine/base/job.h"
#include "server/live/manifest.h"

/* Rewrites every segment into one, so that the line's points leave the disk with the commit.
 * `manifest` is a copy, and on failure is fit only to be destroyed. `gap` is the dataset's option,
 * under which `id` names the rows between two pauses. */
bool removal_apply(Manifest *manifest, const char *id, double gap, Job *job, Error *error);

#endif
