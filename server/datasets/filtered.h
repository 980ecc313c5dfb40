/* A dataset under a filter. These are kept in memory only, and like the values of derived.h they
 * live until cache_release(*handle) and may fail with ERROR_DEFERRED. `key` is from
 * filter_write_key. */
#ifndef SERVER_DATASETS_FILTERED_H
#define SERVER_DATASETS_FILTERED_H

#include "server/datasets/dataset.h"
#include "server/filter/selection.h"

const Selection *dataset_selection(const Dataset *dataset, const Filter *filter, const char *key,
                                   CacheHandle **handle, Job *job, Error *error);

/* The dataset's own scene, with only the selection showing. */
const Scene *dataset_mask(const Dataset *dataset, const Selection *selection, const char *key,
                          CacheHandle **handle, Job *job, Error *error);

/* A selection that is not empty as a dataset of its own, from which all is derived afresh. It
 * counts against the memory for datasets. The caller releases it, before `dataset`. */
const Dataset *dataset_subset(const Dataset *dataset, const Selection *selection, const char *key,
                              Job *job, Error *error);

#endif
