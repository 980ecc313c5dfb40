/* Lines that are ready to draw, and what is derived from them.
 *
 * A dataset is immutable and reference-counted, so replacing or deleting one never disturbs a
 * render. Any number of threads may use it at once. */
#ifndef SERVER_DATASETS_DATASET_H
#define SERVER_DATASETS_DATASET_H

#include "engine/render/render.h"
#include "server/cache/cache.h"
#include "server/store/store.h"

typedef struct {
    /* A hash of all of `content` but summary.report, which may differ between two uploads of the
     * same lines. An ETag also needs RENDER_VERSION, RANKING_METHOD_VERSION and
     * CLUSTERS_METHOD_VERSION, and whatever it takes from the report, such as axis labels. */
    char version[STORE_VERSION_SIZE];
    Content content;
    const Scene *scene;
    const Ranking *ranking; /* on summary_grid */
} Dataset;

/* Indexes and ranks the lines, with no store. It takes what `content` owns and leaves it zeroed,
 * on failure too. */
const Dataset *dataset_create(Content *content, Job *job, Error *error);

const Dataset *dataset_retain(const Dataset *dataset);
void dataset_release(const Dataset *dataset);

/* The line with this id, or ERROR_NOT_FOUND. */
bool dataset_find_line(const Dataset *dataset, const char *id, uint32_t *line, Error *error);

/* The grid for ranking within `box`, in data units; NULL means the dataset's view. Its longer side
 * and radius are the dataset's. A series keeps its grid, and other data is true to shape. */
RankingGrid dataset_grid(const Dataset *dataset, const Box *box);

/* How many rankings this process has computed. */
uint64_t dataset_rankings_computed(void);

/* What follows is computed once, then found in the dataset's own memory or else in its store.
 * A result lives until cache_release(*handle), which must come before dataset_release.
 * `*handle` is always set, and may be NULL. */

/* The ranking on dataset_grid(dataset, box). */
const Ranking *dataset_ranking(const Dataset *dataset, const Box *box, CacheHandle **handle,
                               Job *job, Error *error);

enum { DATASET_CLUSTERS_GROUP = -1 };

/* `count` is 2 to CLUSTERS_MAX, or DATASET_CLUSTERS_GROUP, which is an ERROR_PARAMETER for a
 * dataset with no groups. */
const Clusters *dataset_clusters(const Dataset *dataset, int count, CacheHandle **handle, Job *job,
                                 Error *error);

/* render_histogram, for a drawing of a zoom level. `clusters` is the count that gave
 * drawing->clusters, or 0 for none. */
const Histogram *dataset_histogram(const Dataset *dataset, const Drawing *drawing, int clusters,
                                   CacheHandle **handle, Job *job, Error *error);

/* render_auto_phi, for a drawing of a zoom level. `parameters` is a canonical text of all that
 * chose the drawing's style, ranking and clusters. The view and `max_delta_e` are added to it. */
bool dataset_auto_phi(const Dataset *dataset, const Drawing *drawing, const char *parameters,
                      double max_delta_e, double *phi, Job *job, Error *error);

#endif
