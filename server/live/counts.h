/* Keeps a manifest's counts of lines and points exact, at a cost that follows what comes and what
 * goes rather than what stays. */
#ifndef SERVER_LIVE_COUNTS_H
#define SERVER_LIVE_COUNTS_H

#include "server/live/manifest.h"

typedef struct {
    int64_t added, replaced; /* points */
    int64_t new_lines;
    bool differs; /* some row is not there already, just as it is */
} BatchCounts;

/* Counts the rows of the last segment in. */
void counts_add_last(Manifest *manifest, BatchCounts *counts);

/* Lets the rows expire whose key is below `cutoff`, and removes the segments that have no others.
 * Returns whether there were any. */
bool counts_expire(Manifest *manifest, double cutoff);

/* Counts afresh, where the manifest has one segment and nothing in it has expired. */
void counts_renew(Manifest *manifest);

#endif
