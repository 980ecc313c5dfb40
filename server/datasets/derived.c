/* Each derived value has a recipe, and all are found the same way: in the dataset's memory, else
 * in the store, else by computing them. A fresh value is decoded from the bytes that get stored,
 * so it cannot differ from one that is loaded later. */
#include "server/datasets/derived.h"

#include "engine/clusters/clusters.h"
#include "server/cache/prerequisite.h"
#include "server/store/layout.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A ranking, as SQLite reads it, as it is stored and as it is used. */
enum { FETCH_BYTES_PER_LINE = 16 + 16 + LOADED_RANKING_BYTES_PER_LINE };

typedef struct Derivation Derivation;

typedef struct {
    const char *kind;
    /* Fills `bytes` with memory from malloc. */
    bool (*compute)(const Derivation *derivation, Bytes *bytes, Error *error);
    /* May take what `bytes` owns. ERROR_DAMAGED if they are malformed. */
    void *(*decode)(const Derivation *derivation, Bytes *bytes, size_t *size, Error *error);
    void (*destroy)(void *value);
    /* The most that computing it takes. With this the daemon makes it a shared job, and without it
     * the value is computed in line. */
    size_t (*memory)(const Derivation *derivation);
} Recipe;

/* One value to derive: its recipe, its key and its inputs. */
struct Derivation {
    const Recipe *recipe;
    const LoadedLines *loaded;
    const char *options;
    char method[64];
    bool ignore_store;
    Job *job;
    /* Each recipe uses its own among these. */
    RankingGrid grid;
    const Drawing *drawing;
    double max_delta_e;
    int cluster_count;
};

static void *make_value(void *argument, size_t *size, Error *error) {
    const Derivation *derivation = argument;
    const Recipe *recipe = derivation->recipe;
    const StoreProvider *provider = &derivation->loaded->provider;
    Store *store = provider->retain ? provider->retain(provider->context) : NULL;
    DerivedKey key = {derivation->loaded->version, recipe->kind, derivation->options,
                      derivation->method};
    Bytes bytes = {0};
    void *value = NULL;
    error->kind = ERROR_NONE;
    if (store && !derivation->ignore_store && store_fetch(store, &key, &bytes, error))
        value = recipe->decode(derivation, &bytes, size, error);
    bytes_clear(&bytes);
    if (!value && error->kind != ERROR_MEMORY && error->kind != ERROR_DEFERRED &&
        (!recipe->memory ||
         prerequisite_needs(derivation->job, recipe->memory(derivation), error)) &&
        recipe->compute(derivation, &bytes, error)) {
        if (store)
            store_offer(store, &key, bytes.data, bytes.size);
        value = recipe->decode(derivation, &bytes, size, error);
    }
    bytes_clear(&bytes);
    store_release(store);
    return value;
}

static const void *acquire(Derivation *derivation, CacheHandle **handle, Error *error) {
    MemoRequest request = {derivation->recipe->kind,
                           derivation->options,
                           strlen(derivation->options),
                           make_value,
                           derivation,
                           derivation->recipe->destroy};
    Cache *cache = derivation->loaded->derived;
    if (!derivation->recipe->memory)
        return cache_acquire(cache, &request, handle, error);
    /* The job starts with enough to fetch the value, so one that is stored waits for no heavy job.
     */
    size_t memory = (size_t)derivation->loaded->content.lines.count * FETCH_BYTES_PER_LINE;
    return prerequisite_acquire(cache, &request, memory, handle, derivation->job, error);
}

/* A value that is used as the bytes that were stored. A Histogram is just such a pointer and size.
 */
typedef Histogram Blob;

static void *decode_blob(const Derivation *derivation, Bytes *bytes, size_t *size, Error *error) {
    (void)derivation;
    Blob *blob = malloc(sizeof *blob);
    if (!blob) {
        error_memory(error);
        return NULL;
    }
    *blob = (Blob){(uint8_t *)bytes->data, bytes->size};
    *size = bytes->size;
    *bytes = (Bytes){0};
    return blob;
}

static void destroy_blob(void *value) {
    free(((Blob *)value)->bytes);
    free(value);
}

static void *fail_malformed(const Derivation *derivation, Error *error) {
    error_set(error, ERROR_DAMAGED, "A %s is malformed.", derivation->recipe->kind);
    return NULL;
}

static bool compute_ranking(const Derivation *derivation, Bytes *bytes, Error *error) {
    Ranking *ranking =
        loaded_rank(derivation->loaded->scene, &derivation->grid, derivation->job, error);
    bool ok = ranking && layout_encode_ranking(ranking, bytes, error);
    ranking_destroy(ranking);
    return ok;
}

/* Within the dataset's own view the scores are known, and only the absent lines have to go. */
static bool copy_ranking(const Derivation *derivation, Bytes *bytes, Error *error) {
    return layout_encode_ranking(derivation->loaded->ranking, bytes, error);
}

static void *decode_ranking(const Derivation *derivation, Bytes *bytes, size_t *size,
                            Error *error) {
    uint32_t count = derivation->loaded->content.lines.count;
    *size = (size_t)count * LOADED_RANKING_BYTES_PER_LINE;
    Ranking *ranking = layout_decode_ranking(bytes, count, error);
    if (!ranking ||
        outlierness_leave_out_absent(ranking, derivation->loaded->scene, &derivation->grid, error))
        return ranking;
    ranking_destroy(ranking);
    return NULL;
}

static void destroy_ranking(void *value) {
    ranking_destroy(value);
}

static size_t ranking_memory(const Derivation *derivation) {
    return outlierness_bytes(derivation->loaded->content.lines.count, &derivation->grid,
                             job_slots(derivation->job));
}

const Ranking *dataset_ranking(const Dataset *dataset, const Box *box, CacheHandle **handle,
                               Job *job, Error *error) {
    static const Recipe recipe = {"ranking", compute_ranking, decode_ranking, destroy_ranking,
                                  ranking_memory};
    static const Recipe of_view = {"ranking", copy_ranking, decode_ranking, destroy_ranking,
                                   ranking_memory};
    *handle = NULL;
    if (!box)
        return dataset->ranking;
    char options[LAYOUT_OPTIONS_SIZE];
    Derivation derivation = {dataset_is_default_window(dataset, box) ? &of_view : &recipe,
                             dataset_loaded(dataset), options, .job = job,
                             .grid = dataset_grid(dataset, box)};
    const RankingGrid *grid = &derivation.grid;
    layout_ranking_options(box, (int)grid->view.width, (int)grid->view.height, grid->radius,
                           options);
    snprintf(derivation.method, sizeof derivation.method, "ranking=%d", RANKING_METHOD_VERSION);
    return acquire(&derivation, handle, error);
}

static bool compute_tree(const Derivation *derivation, Bytes *bytes, Error *error) {
    ClusterTree tree = {0};
    if (!clusters_grow_tree(derivation->loaded->scene, &derivation->grid.view, &tree,
                            derivation->job, error))
        return false;
    *bytes = (Bytes){.data = (char *)tree.bytes, .size = tree.size};
    return true;
}

static Clusters *cut_tree(Derivation *derivation, Error *error) {
    CacheHandle *handle;
    const Blob *blob = acquire(derivation, &handle, error);
    if (!blob)
        return NULL;
    Clusters *clusters = clusters_cut(derivation->loaded->scene, &derivation->grid.view,
                                      &(ClusterTree){blob->bytes, blob->size},
                                      derivation->cluster_count, derivation->job, error);
    cache_release(handle);
    return clusters;
}

static void *make_clusters(void *argument, size_t *size, Error *error) {
    Derivation *derivation = argument;
    const Content *content = &derivation->loaded->content;
    *size = sizeof(Clusters) + content->lines.count;
    if (derivation->cluster_count == DATASET_CLUSTERS_GROUP)
        return clusters_of_groups(derivation->loaded->scene, &derivation->grid.view,
                                  content->group_of_line, content->groups.count, derivation->job,
                                  error);
    Clusters *clusters = cut_tree(derivation, error);
    if (clusters || error->kind != ERROR_DAMAGED)
        return clusters;
    /* Only cutting a stored tree shows whether it is well formed. */
    cache_forget(derivation->loaded->derived, derivation->recipe->kind, "", 0);
    derivation->ignore_store = true;
    return cut_tree(derivation, error);
}

static void destroy_clusters(void *value) {
    clusters_destroy(value);
}

const Clusters *dataset_clusters(const Dataset *dataset, int count, CacheHandle **handle, Job *job,
                                 Error *error) {
    /* The tree is grown in the job that cuts it. */
    static const Recipe recipe = {"tree", compute_tree, decode_blob, destroy_blob, NULL};
    *handle = NULL;
    if (count == DATASET_CLUSTERS_GROUP && dataset->content.groups.count == 0) {
        error_set(error, ERROR_PARAMETER,
                  "clusters=group does not apply: the lines have no groups. Upload them with "
                  "group=COLUMN, or ask for 2 to %d clusters.",
                  CLUSTERS_MAX);
        return NULL;
    }
    Derivation derivation = {&recipe,
                             dataset_loaded(dataset),
                             "",
                             .job = job,
                             .grid = dataset_grid(dataset, NULL),
                             .cluster_count = count};
    snprintf(derivation.method, sizeof derivation.method, "clusters=%d", CLUSTERS_METHOD_VERSION);
    MemoRequest request = {"clusters",    &count,      sizeof count,
                           make_clusters, &derivation, destroy_clusters};
    size_t memory =
        clusters_bytes(dataset->content.lines.count, &derivation.grid.view, job_slots(job));
    return prerequisite_acquire(derivation.loaded->derived, &request, memory, handle, job, error);
}

static void describe_view(Bytes *options, const View *view) {
    const Box *box = &view->box;
    bytes_format(options, "view=%.17g,%.17g,%.17g,%.17g&size=%" PRId64 "x%" PRId64, box->x0 + 0.0,
                 box->y0 + 0.0, box->x1 + 0.0, box->y1 + 0.0, view->width, view->height);
}

/* Clears `options`. */
static const Blob *acquire_for_drawing(Derivation *derivation, Bytes *options, CacheHandle **handle,
                                       Error *error) {
    snprintf(derivation->method, sizeof derivation->method, "render=%d&ranking=%d&clusters=%d",
             RENDER_VERSION, RANKING_METHOD_VERSION, CLUSTERS_METHOD_VERSION);
    derivation->options = options->data;
    *handle = NULL;
    const Blob *blob = NULL;
    if (options->failed)
        error_memory(error);
    else
        blob = acquire(derivation, handle, error);
    bytes_clear(options);
    return blob;
}

static bool compute_histogram(const Derivation *derivation, Bytes *bytes, Error *error) {
    Histogram histogram = {0};
    if (!render_histogram(derivation->drawing, &histogram, derivation->job, error))
        return false;
    *bytes = (Bytes){.data = (char *)histogram.bytes, .size = histogram.size};
    return true;
}

static void *decode_histogram(const Derivation *derivation, Bytes *bytes, size_t *size,
                              Error *error) {
    if (!histogram_is_valid(&(Histogram){(uint8_t *)bytes->data, bytes->size}))
        return fail_malformed(derivation, error);
    return decode_blob(derivation, bytes, size, error);
}

static size_t survey_memory(const Derivation *derivation, bool shaded) {
    const Summary *summary = &derivation->loaded->content.summary;
    return render_survey_bytes(derivation->drawing, shaded, job_slots(derivation->job)) +
           render_list_bytes(summary->point_count, summary->line_count);
}

static size_t histogram_memory(const Derivation *derivation) {
    return survey_memory(derivation, false);
}

const Histogram *dataset_histogram(const Dataset *dataset, const Drawing *drawing, int clusters,
                                   CacheHandle **handle, Job *job, Error *error) {
    static const Recipe recipe = {"histogram", compute_histogram, decode_histogram, destroy_blob,
                                  histogram_memory};
    static const char *const weights[] = {
        [WEIGHT_COUNT] = "count", [WEIGHT_CDE] = "cde", [WEIGHT_COLUMN] = "column"};
    const Style *style = drawing->style;
    Bytes options = {0};
    describe_view(&options, &drawing->view);
    bytes_format(&options, "&kernel=%d&weight=%s", style->kernel, weights[style->weight]);
    if (drawing->clusters && style->only)
        bytes_format(&options, "&clusters=%d&only=%" PRIu32, clusters, style->only);
    Derivation derivation = {&recipe, dataset_loaded(dataset), .job = job, .drawing = drawing};
    return acquire_for_drawing(&derivation, &options, handle, error);
}

static bool compute_phi(const Derivation *derivation, Bytes *bytes, Error *error) {
    double phi;
    return render_auto_phi(derivation->drawing, derivation->max_delta_e, &phi, derivation->job,
                           error) &&
           (bytes_append(bytes, &phi, sizeof phi) || error_memory(error));
}

static void *decode_phi(const Derivation *derivation, Bytes *bytes, size_t *size, Error *error) {
    double phi = 1;
    if (bytes->size == sizeof phi)
        memcpy(&phi, bytes->data, sizeof phi);
    if (!(phi >= -100 && phi <= 0))
        return fail_malformed(derivation, error);
    return decode_blob(derivation, bytes, size, error);
}

static size_t phi_memory(const Derivation *derivation) {
    return survey_memory(derivation, true);
}

bool dataset_auto_phi(const Dataset *dataset, const Drawing *drawing, const char *parameters,
                      double max_delta_e, double *phi, Job *job, Error *error) {
    static const Recipe recipe = {"phi", compute_phi, decode_phi, destroy_blob, phi_memory};
    Bytes options = {0};
    describe_view(&options, &drawing->view);
    bytes_format(&options, "&max_delta_e=%.17g&%s", max_delta_e, parameters);
    Derivation derivation = {&recipe, dataset_loaded(dataset), .job = job, .drawing = drawing,
                             .max_delta_e = max_delta_e};
    CacheHandle *handle;
    const Blob *blob = acquire_for_drawing(&derivation, &options, &handle, error);
    if (blob)
        memcpy(phi, blob->bytes, sizeof *phi);
    cache_release(handle);
    return blob != NULL;
}
