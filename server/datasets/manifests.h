/* The segments of live datasets in memory. They are kept in the registry's cache, and loaded again
 * if they leave it. */
#ifndef SERVER_DATASETS_MANIFESTS_H
#define SERVER_DATASETS_MANIFESTS_H

#include "server/datasets/registry.h"
#include "server/live/manifest.h"

/* It lives until cache_release(*handle). ERROR_NOT_FOUND if the store has moved on. */
const Manifest *manifests_acquire(Registry *registry, const Record *record, CacheHandle **handle,
                                  Job *job, Error *error);

/* Keeps a manifest, which it takes, as that of `record`. `old` is the record before, or NULL. */
void manifests_replace(Registry *registry, const Record *old, const Record *record,
                       Manifest *manifest);

/* About the memory of the record's segments. */
size_t manifests_estimate(const Record *record);

#endif
