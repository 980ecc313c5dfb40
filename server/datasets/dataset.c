#include "server/datasets/dataset.h"

#include "server/store/layout.h"

#include <assert.h>
#include <math.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

/* A Dataset, and the references that keep what it points to alive. */
typedef struct {
    Dataset dataset;
    atomic_size_t references;
    const LoadedLines *loaded;
    CacheHandle *handle;
    const Record *record;
    CacheHandle *scores; /* or NULL */
} DatasetRef;

static void release_parts(const LoadedLines *loaded, CacheHandle *handle, const Record *record) {
    record_release(record);
    if (handle)
        cache_release(handle);
    else
        loaded_destroy((LoadedLines *)loaded);
}

const Dataset *dataset_wrap(const LoadedLines *loaded, CacheHandle *handle, const Record *record,
                            Error *error) {
    assert(handle || !record);
    DatasetRef *ref = malloc(sizeof *ref);
    if (!ref) {
        release_parts(loaded, handle, record);
        error_memory(error);
        return NULL;
    }
    *ref = (DatasetRef){
        {.content = loaded->content, .scene = loaded->scene, .ranking = loaded->ranking},
        1,
        loaded,
        handle,
        record,
        NULL};
    memcpy(ref->dataset.version, loaded->version, sizeof loaded->version);
    memcpy(ref->dataset.ranked_version, loaded->version, sizeof loaded->version);
    if (record)
        ref->dataset.content.summary = record->summary;
    return &ref->dataset;
}

const LoadedLines *dataset_loaded(const Dataset *dataset) {
    return ((const DatasetRef *)dataset)->loaded;
}

const Record *dataset_record(const Dataset *dataset) {
    return ((const DatasetRef *)dataset)->record;
}

void dataset_lend_scores(const Dataset *dataset, const char *version, const Ranking *ranking,
                         const Anomalies *anomalies, CacheHandle *handle) {
    DatasetRef *ref = (DatasetRef *)dataset;
    assert(ref->references == 1 && !ref->scores);
    memcpy(ref->dataset.ranked_version, version, sizeof ref->dataset.ranked_version);
    ref->dataset.ranking = ranking;
    ref->dataset.anomalies = anomalies;
    ref->scores = handle;
}

bool dataset_lags(const Dataset *dataset) {
    return strcmp(dataset->version, dataset->ranked_version) != 0;
}

const Dataset *dataset_create(Content *content, Job *job, Error *error) {
    char version[STORE_VERSION_SIZE];
    if (!layout_version(content, version, error)) {
        content_clear(content);
        return NULL;
    }
    const LoadedLines *loaded = loaded_create(version, content, (StoreProvider){0}, job, error);
    return loaded ? dataset_wrap(loaded, NULL, NULL, error) : NULL;
}

const Dataset *dataset_retain(const Dataset *dataset) {
    ((DatasetRef *)dataset)->references++;
    return dataset;
}

void dataset_release(const Dataset *dataset) {
    DatasetRef *ref = (DatasetRef *)dataset;
    if (!ref || --ref->references > 0)
        return;
    cache_release(ref->scores);
    release_parts(ref->loaded, ref->handle, ref->record);
    free(ref);
}

bool dataset_is_default_window(const Dataset *dataset, const Box *box) {
    const Box *window = &dataset->content.summary.view;
    return !box || (box->x0 == window->x0 && box->y0 == window->y0 && box->x1 == window->x1 &&
                    box->y1 == window->y1);
}

/* The width over the height of a pixel of the dataset's grid. One that is square but for the
 * rounding of the grid counts as square. */
static double pixel_aspect(const Summary *summary) {
    double width = summary->grid_width, height = summary->grid_height;
    double aspect = view_aspect(summary_projection(summary), summary->view);
    bool is_square = fabs(width / aspect - height) <= 0.5 || fabs(height * aspect - width) <= 0.5;
    return is_square ? 1 : aspect * height / width;
}

RankingGrid dataset_grid(const Dataset *dataset, const Box *box) {
    Summary local = dataset->content.summary;
    if (dataset_is_default_window(dataset, box))
        return summary_grid(&local);
    local.view = *box;
    if (local.kind != KIND_SERIES) {
        int longer = local.grid_width > local.grid_height ? local.grid_width : local.grid_height;
        double aspect =
            view_aspect(summary_projection(&local), *box) / pixel_aspect(&dataset->content.summary);
        local.grid_width = (int)fmax(1, round(longer * fmin(1, aspect)));
        local.grid_height = (int)fmax(1, round(longer * fmin(1, 1 / aspect)));
    }
    return summary_grid(&local);
}
