#include "server/datasets/filtered.h"

#include "engine/geometry/mask.h"
#include "server/cache/prerequisite.h"
#include "server/filter/subset.h"

#include <stdlib.h>
#include <string.h>

/* A selection of up to this many steps takes a few milliseconds. It is made in line, so that a
 * slider never waits behind a long job. */
enum { QUICK_STEPS = 2000000 };

typedef struct {
    const LoadedLines *loaded;
    const Filter *filter;
    const Selection *selection;
    Job *job;
} Request;

static SelectionSource source_of(const LoadedLines *loaded) {
    return (SelectionSource){&loaded->content, loaded->scene, loaded->times_rise};
}

static void *make_selection(void *argument, size_t *bytes, Error *error) {
    const Request *request = argument;
    SelectionSource source = source_of(request->loaded);
    *bytes = selection_bytes(source.content->lines.count);
    return selection_create(&source, request->filter, request->job, error);
}

const Selection *dataset_selection(const Dataset *dataset, const Filter *filter, const char *key,
                                   CacheHandle **handle, Job *job, Error *error) {
    const LoadedLines *loaded = dataset_loaded(dataset);
    SelectionSource source = source_of(loaded);
    MemoRequest request = {
        "selection", key, strlen(key), make_selection, &(Request){loaded, filter, NULL, job}, free};
    uint64_t cost;
    *handle = NULL;
    if (!selection_cost(&source, filter, &cost, error))
        return NULL;
    if (cost <= QUICK_STEPS)
        return cache_acquire(loaded->derived, &request, handle, error);
    return prerequisite_acquire(loaded->derived, &request, selection_work_bytes(&source, filter),
                                handle, job, error);
}

static void *make_mask(void *argument, size_t *bytes, Error *error) {
    const Request *request = argument;
    Scene *scene = mask_scene(request->loaded->scene, &request->loaded->content.lines,
                              request->selection->ranges, request->job, error);
    *bytes = scene ? scene_bytes(scene) : 0;
    return scene;
}

static void destroy_mask(void *scene) {
    scene_destroy(scene);
}

const Scene *dataset_mask(const Dataset *dataset, const Selection *selection, const char *key,
                          CacheHandle **handle, Job *job, Error *error) {
    const LoadedLines *loaded = dataset_loaded(dataset);
    MemoRequest request = {
        "mask",      key, strlen(key), make_mask, &(Request){loaded, NULL, selection, job},
        destroy_mask};
    return cache_acquire(loaded->derived, &request, handle, error);
}

static size_t estimate_subset(const Content *whole, const Selection *selection) {
    Summary summary = whole->summary;
    const Names *texts = &whole->attributes.texts;
    summary.line_count = selection->count;
    summary.point_count = selection->points;
    return loaded_estimate(&summary) +
           (texts->count ? texts->offset[texts->count] + 4 * (size_t)texts->count : 0);
}

static void *make_subset(void *argument, size_t *bytes, Error *error) {
    const Request *request = argument;
    const LoadedLines *whole = request->loaded;
    if (whole->provider.datasets)
        cache_make_room(whole->provider.datasets,
                        estimate_subset(&whole->content, request->selection));
    double started = clock_seconds();
    Content content;
    if (!subset_create(&whole->content, request->selection, &content, error)) {
        content_clear(&content);
        return NULL;
    }
    job_record(request->job, "filter", started);
    LoadedLines *subset =
        loaded_create(whole->version, &content, (StoreProvider){0}, request->job, error);
    *bytes = subset ? loaded_bytes(subset) : 0;
    return subset;
}

const Dataset *dataset_subset(const Dataset *dataset, const Selection *selection, const char *key,
                              Job *job, Error *error) {
    const LoadedLines *loaded = dataset_loaded(dataset), *subset = NULL;
    Cache *cache = loaded->provider.datasets ? loaded->provider.datasets : loaded->derived;
    CacheHandle *handle = NULL;
    Bytes name = {0};
    if (bytes_format(&name, "%s%s", loaded->version, key)) {
        MemoRequest request = {"subset",
                               name.data,
                               name.size,
                               make_subset,
                               &(Request){loaded, NULL, selection, job},
                               loaded_destroy};
        subset = prerequisite_acquire(cache, &request, estimate_subset(&loaded->content, selection),
                                      &handle, job, error);
    } else {
        error_memory(error);
    }
    bytes_clear(&name);
    return subset ? dataset_wrap(subset, handle, NULL, error) : NULL;
}
