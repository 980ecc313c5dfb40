/* Brings the rows of a batch into the form that segments have. */
#ifndef SERVER_LIVE_ROWS_H
#define SERVER_LIVE_ROWS_H

#include "server/live/batch.h"
#include "server/live/inherited.h"
#include "server/live/manifest.h"

/* The flags of a dataset that starts with this batch. */
int64_t rows_choose_flags(const Batch *batch, const Inherited *inherited);

/* Drops the points that cannot be drawn, gives every row a key if the dataset has keys, and sorts
 * each line by them. It refuses what would keep the dataset's lines from being made. */
bool rows_prepare(Batch *batch, const Manifest *manifest, const Inherited *inherited, Job *job,
                  Error *error);

/* The dataset's line that a line of the batch goes on with, if there is one. */
Listing rows_find_line(const Batch *batch, uint32_t line, const Manifest *manifest);

/* Whether the line only has the number of its place in the file, and so is a new one. */
static inline bool rows_is_unnamed(const Batch *batch, uint32_t line) {
    return batch->traits.lists_lines && batch->rows.pending[line].is_numbered;
}

#endif
