/* Lines that are ready to draw.
 *
 * A dataset is immutable and reference-counted, so replacing or deleting one never disturbs a
 * render. Any number of threads may use it at once. */
#ifndef SERVER_DATASETS_DATASET_H
#define SERVER_DATASETS_DATASET_H

#include "engine/anomaly/anomaly.h"
#include "engine/render/render.h"
#include "server/datasets/loaded.h"

typedef struct {
    /* A hash of all of `content` but summary.report, which may differ between two uploads of the
     * same lines. An ETag also needs RENDER_VERSION, RANKING_METHOD_VERSION and
     * CLUSTERS_METHOD_VERSION, and whatever it takes from the report, such as axis labels. */
    char version[STORE_VERSION_SIZE];
    Content content;
    const Scene *scene;
    /* The version whose scores it has: its own, unless a live dataset's lag. Keys need it too. */
    char ranked_version[STORE_VERSION_SIZE];
    /* NULL unless they are stored or lag: see dataset_ranking and dataset_anomalies. */
    const Ranking *ranking;
    const Anomalies *anomalies;
} Dataset;

/* Indexes the lines, with no store. It takes what `content` owns and leaves it zeroed,
 * on failure too. */
const Dataset *dataset_create(Content *content, Job *job, Error *error);

const Dataset *dataset_retain(const Dataset *dataset);
void dataset_release(const Dataset *dataset);

/* The grid for ranking within `box`, in data units; NULL means the dataset's view. Its longer side
 * and radius are the dataset's. A series keeps its grid, and other data its pixels' shape. */
RankingGrid dataset_grid(const Dataset *dataset, const Box *box);

/* A dataset of lines that `handle` keeps alive, with the summary of the record if there is one. It
 * takes the handle and the record, on failure too. With neither, it takes `loaded` itself. */
const Dataset *dataset_wrap(const LoadedLines *loaded, CacheHandle *handle, const Record *record,
                            Error *error);
const LoadedLines *dataset_loaded(const Dataset *dataset);
const Record *dataset_record(const Dataset *dataset);

/* For a dataset that no other thread has yet. It takes the handle, which keeps the scores alive. */
void dataset_lend_scores(const Dataset *dataset, const char *version, const Ranking *ranking,
                         const Anomalies *anomalies, CacheHandle *handle);

bool dataset_lags(const Dataset *dataset);

/* Whether `box` is NULL or the dataset's own ranking window. */
bool dataset_is_default_window(const Dataset *dataset, const Box *box);

#endif
