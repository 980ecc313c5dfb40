/* Adds a batch to a manifest, as its last segment. */
#ifndef SERVER_LIVE_APPEND_H
#define SERVER_LIVE_APPEND_H

#include "server/live/counts.h"
#include "server/live/rows.h"

typedef struct {
    BatchCounts counts;
    int64_t too_old; /* points that had expired before they came */
    int64_t clashes; /* points that gave way to another of the batch, at their time but elsewhere */
    bool is_change;  /* if not, the dataset would answer as before */
    double cutoff;   /* keys below it have expired */
    /* Of its points. */
    Box bounds;
    double first_time, last_time;
} Appended;

/* `manifest` is a copy with room for one more entry, and with the retention that is to hold. On
 * failure it is fit only to be destroyed. The batch's rows are used up. */
bool append_batch(Manifest *manifest, Batch *batch, const Inherited *inherited, Appended *appended,
                  Job *job, Error *error);

#endif
