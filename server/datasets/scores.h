/* The anomaly score of a dataset, and the orders of its lines. Like the values of derived.h, they
 * live until cache_release(*handle) and may fail with ERROR_DEFERRED. */
#ifndef SERVER_DATASETS_SCORES_H
#define SERVER_DATASETS_SCORES_H

#include "engine/anomaly/anomaly.h"
#include "server/datasets/dataset.h"
#include "server/filter/selection.h"
#include "server/model/attribute.h"

/* Within `box`, or if that is NULL of the whole lines. It is kept in the store. */
const Anomalies *dataset_anomalies(const Dataset *dataset, const Box *box, CacheHandle **handle,
                                   Job *job, Error *error);

/* The lines in the order of an attribute, or if that is NULL of `anomalies`, which are those of
 * `box`. Lines that do not enter a box are left out. */
const Ranking *dataset_order(const Dataset *dataset, const Attribute *attribute,
                             const Anomalies *anomalies, const Box *box, CacheHandle **handle,
                             Job *job, Error *error);

/* A ranking of the dataset, less the lines that the selection with this key hides. */
const Ranking *dataset_order_within(const Dataset *dataset, const Ranking *ranking,
                                    const Selection *selection, const char *key,
                                    CacheHandle **handle, Error *error);

/* Masks of the dataset's scene. */
typedef struct {
    Scene *lines, *stretches;
} Flagged;

/* The flagged lines of `anomalies`, which are those of `box`, as far as the selection shows them.
 * Without a selection, `key` is empty. */
const Flagged *dataset_flagged(const Dataset *dataset, const Anomalies *anomalies, const Box *box,
                               const Selection *selection, const char *key, CacheHandle **handle,
                               Job *job, Error *error);

#endif
