/* What is derived from a dataset. Each value is computed once, then found in the dataset's own
 * memory or else in its store. A result lives until cache_release(*handle), which must come before
 * dataset_release. `*handle` is always set, and may be NULL.
 *
 * These are prerequisites (cache/prerequisite.h), so in the daemon they may fail with
 * ERROR_DEFERRED. */
#ifndef SERVER_DATASETS_DERIVED_H
#define SERVER_DATASETS_DERIVED_H

#include "server/datasets/dataset.h"
#include "server/model/grouping.h"

/* The ranking on dataset_grid(dataset, box). */
const Ranking *dataset_ranking(const Dataset *dataset, const Box *box, CacheHandle **handle,
                               Job *job, Error *error);

/* `count` is 2 to CLUSTERS_MAX. */
const Clusters *dataset_clusters(const Dataset *dataset, int count, CacheHandle **handle, Job *job,
                                 Error *error);

const Grouping *dataset_grouping(const Dataset *dataset, const Attribute *attribute,
                                 CacheHandle **handle, Job *job, Error *error);

/* `name` is that of the grouping's attribute, or empty for the upload's own groups. */
const Clusters *dataset_group_clusters(const Dataset *dataset, const Grouping *grouping,
                                       const char *name, CacheHandle **handle, Job *job,
                                       Error *error);

/* render_histogram, for a drawing of a zoom level. `shown` is a canonical text of what hides some
 * of its lines, and is empty if nothing does. */
const Histogram *dataset_histogram(const Dataset *dataset, const Drawing *drawing,
                                   const char *shown, CacheHandle **handle, Job *job, Error *error);

/* render_auto_phi, for a drawing of a zoom level. `parameters` is a canonical text of all that
 * chose the drawing's style, ranking and clusters. The view and `max_delta_e` are added to it. */
bool dataset_auto_phi(const Dataset *dataset, const Drawing *drawing, const char *parameters,
                      double max_delta_e, double *phi, Job *job, Error *error);

#endif
