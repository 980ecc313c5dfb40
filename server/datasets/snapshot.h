/* A snapshot is one version of a live dataset as ordinary lines, so all that draws or lists treats
 * it like an upload. It is made when it is first needed, and so covers any number of batches at
 * once. */
#ifndef SERVER_DATASETS_SNAPSHOT_H
#define SERVER_DATASETS_SNAPSHOT_H

#include "server/datasets/dataset.h"
#include "server/datasets/feeds.h"

/* The record's version or a later one, with its own scores. ERROR_NOT_FOUND if the dataset has been
 * replaced. It is a prerequisite. */
const Dataset *snapshot_open(Feeds *feeds, const Record *record, Job *job, Error *error);

#endif
