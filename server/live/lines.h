/* Makes the lines of a live dataset from its segments, by the same steps as an upload's from its
 * rows. */
#ifndef SERVER_LIVE_LINES_H
#define SERVER_LIVE_LINES_H

#include "engine/base/job.h"
#include "server/live/manifest.h"

/* `dataset` is any summary that the dataset has had. The content's own is exact, and has a report.
 * On failure `content` is left zeroed. */
bool live_lines_create(const Manifest *manifest, const Summary *dataset, Content *content, Job *job,
                       Error *error);

#endif
