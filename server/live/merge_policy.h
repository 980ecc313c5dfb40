/* Which segments to merge, so that they stay few and hold little that has expired or been replaced.
 */
#ifndef SERVER_LIVE_MERGE_POLICY_H
#define SERVER_LIVE_MERGE_POLICY_H

#include "server/live/manifest.h"

/* The entries from `first` up to `end`, or false if none are worth merging. */
bool merge_policy_choose(const Manifest *manifest, size_t *first, size_t *end);

#endif
