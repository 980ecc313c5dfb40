/* Reads a live dataset. A snapshot is one version as ordinary lines, so all that draws or lists
 * treats it like an upload. It is made when it is first needed, and so covers any number of batches
 * at once. */
#ifndef SERVER_DATASETS_SNAPSHOT_H
#define SERVER_DATASETS_SNAPSHOT_H

#include "server/datasets/dataset.h"
#include "server/datasets/feeds.h"
#include "server/live/manifest.h"

/* The record's manifest, loaded if need be. It lives until cache_release(*handle). ERROR_NOT_FOUND
 * if the store has moved on. */
const Manifest *snapshot_manifest(Registry *registry, const Record *record, CacheHandle **handle,
                                  Job *job, Error *error);

/* Keeps a manifest, which it takes, as the record's. */
void snapshot_keep_manifest(Registry *registry, const Record *record, Manifest *manifest);

/* About the memory of the record's segments. */
size_t snapshot_manifest_bytes(const Record *record);

/* The record's version or a later one, with its own scores. ERROR_NOT_FOUND if the dataset has been
 * replaced. It is a prerequisite. */
const Dataset *snapshot_open(Feeds *feeds, const Record *record, Job *job, Error *error);

/* Unless a snapshot has the scores that are wanted, lends it the latest that there are. */
bool snapshot_lend_scores(Feeds *feeds, const Dataset *dataset, bool ranking, bool anomalies,
                          Job *job, Error *error);

/* Keeps a dataset's scores as the latest of the record's feed. Without `job` it takes only those
 * that are known already, and with one it computes both. */
bool snapshot_keep_scores(Feeds *feeds, const Record *record, const Dataset *dataset, Job *job,
                          Error *error);

#endif
