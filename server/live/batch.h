/* The points that one request adds to a dataset, once they are read. */
#ifndef SERVER_LIVE_BATCH_H
#define SERVER_LIVE_BATCH_H

#include "server/live/inherited.h"

typedef struct {
    /* Each line's rows lie together. A row is a point, or with a y of NaN a missing value. */
    Builder rows;
    Traits traits;
    Summary summary; /* only its kind, x_is_time, y_is_log and times */
    Report report;
} Batch;

/* Reads it as `dataset` was read, or if that is NULL as an upload. The caller clears `batch`,
 * always. */
bool batch_read(Batch *batch, const Source *source, const ReadOptions *options,
                const Summary *dataset, Job *job, Error *error);
void batch_clear(Batch *batch);

/* Fails with ERROR_UNREADABLE, and the cause, unless its points are like the dataset's. If it was
 * read for another dataset of that name, or for none, it may fail with ERROR_BUSY. */
bool batch_check_fit(const Batch *batch, const Summary *dataset, const Inherited *inherited,
                     Error *error);

/* Fails with ERROR_UNREADABLE. `cause` follows "The batch does not fit the dataset: ". */
bool batch_refuse(const char *cause, Error *error);

#endif
