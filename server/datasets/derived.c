/* Each derived value has a recipe, and all are found the same way: in the dataset's memory, else
 * in the store, else by computing them. A fresh value is decoded from the bytes that get stored,
 * so it cannot differ from one that is loaded later. */
#include "engine/clusters/clusters.h"
#include "server/datasets/body.h"
#include "server/store/layout.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct Need Need;

typedef struct {
    const char *kind;
    /* Fills `bytes` with memory from malloc. */
    bool (*compute)(const Need *need, Bytes *bytes, Error *error);
    /* May take what `bytes` owns. ERROR_DAMAGED if they are malformed. */
    void *(*decode)(const Need *need, Bytes *bytes, size_t *size, Error *error);
    void (*destroy)(void *value);
} Recipe;

struct Need {
    const Recipe *recipe;
    const Body *body;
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
    const Need *need = argument;
    const Recipe *recipe = need->recipe;
    const Shelf *shelf = &need->body->shelf;
    Store *store = shelf->retain ? shelf->retain(shelf->context) : NULL;
    DerivedKey key = {need->body->version, recipe->kind, need->options, need->method};
    Bytes bytes = {0};
    void *value = NULL;
    error->kind = ERROR_NONE;
    if (store && !need->ignore_store && store_fetch(store, &key, &bytes, error))
        value = recipe->decode(need, &bytes, size, error);
    bytes_clear(&bytes);
    if (!value && error->kind != ERROR_MEMORY && recipe->compute(need, &bytes, error)) {
        if (store)
            store_offer(store, &key, bytes.data, bytes.size);
        value = recipe->decode(need, &bytes, size, error);
    }
    bytes_clear(&bytes);
    store_release(store);
    return value;
}

static const void *acquire(Need *need, CacheHandle **handle, Error *error) {
    MemoRequest request = {need->recipe->kind, need->options, strlen(need->options),
                           make_value,         need,          need->recipe->destroy};
    return cache_acquire(need->body->derived, &request, handle, error);
}

/* Flat values stay as they were stored. A histogram is such bytes and nothing more. */
typedef Histogram Flat;

static void *decode_flat(const Need *need, Bytes *bytes, size_t *size, Error *error) {
    (void)need;
    Flat *flat = malloc(sizeof *flat);
    if (!flat) {
        error_memory(error);
        return NULL;
    }
    *flat = (Flat){(uint8_t *)bytes->data, bytes->size};
    *size = bytes->size;
    *bytes = (Bytes){0};
    return flat;
}

static void destroy_flat(void *value) {
    free(((Flat *)value)->bytes);
    free(value);
}

static void *fail_malformed(const Need *need, Error *error) {
    error_set(error, ERROR_DAMAGED, "A %s is malformed.", need->recipe->kind);
    return NULL;
}

static bool compute_ranking(const Need *need, Bytes *bytes, Error *error) {
    Ranking *ranking = body_rank(need->body->scene, &need->grid, need->job, error);
    bool ok = ranking && layout_encode_ranking(ranking, bytes, error);
    ranking_destroy(ranking);
    return ok;
}

static void *decode_ranking(const Need *need, Bytes *bytes, size_t *size, Error *error) {
    uint32_t count = need->body->content.lines.count;
    *size = (size_t)count * BODY_RANKING_BYTES_PER_LINE;
    Ranking *ranking = layout_decode_ranking(bytes, count, error);
    if (!ranking || outlierness_leave_out_absent(ranking, need->body->scene, &need->grid, error))
        return ranking;
    ranking_destroy(ranking);
    return NULL;
}

static void destroy_ranking(void *value) {
    ranking_destroy(value);
}

const Ranking *dataset_ranking(const Dataset *dataset, const Box *box, CacheHandle **handle,
                               Job *job, Error *error) {
    static const Recipe recipe = {"ranking", compute_ranking, decode_ranking, destroy_ranking};
    *handle = NULL;
    if (body_is_home(dataset, box))
        return dataset->ranking;
    char options[LAYOUT_OPTIONS_SIZE];
    Need need = {&recipe, body_of(dataset), options, .job = job,
                 .grid = dataset_grid(dataset, box)};
    const RankingGrid *grid = &need.grid;
    layout_ranking_options(box, (int)grid->view.width, (int)grid->view.height, grid->radius,
                           options);
    snprintf(need.method, sizeof need.method, "ranking=%d", RANKING_METHOD_VERSION);
    return acquire(&need, handle, error);
}

static bool compute_tree(const Need *need, Bytes *bytes, Error *error) {
    ClusterTree tree = {0};
    if (!clusters_grow_tree(need->body->scene, &need->grid.view, &tree, need->job, error))
        return false;
    *bytes = (Bytes){.data = (char *)tree.bytes, .size = tree.size};
    return true;
}

static Clusters *cut_tree(Need *need, Error *error) {
    CacheHandle *handle;
    const Flat *flat = acquire(need, &handle, error);
    if (!flat)
        return NULL;
    Clusters *clusters =
        clusters_cut(need->body->scene, &need->grid.view, &(ClusterTree){flat->bytes, flat->size},
                     need->cluster_count, need->job, error);
    cache_release(handle);
    return clusters;
}

static void *make_clusters(void *argument, size_t *size, Error *error) {
    Need *need = argument;
    const Content *content = &need->body->content;
    *size = sizeof(Clusters) + content->lines.count;
    if (need->cluster_count == DATASET_CLUSTERS_GROUP)
        return clusters_of_groups(need->body->scene, &need->grid.view, content->group_of_line,
                                  content->groups.count, need->job, error);
    Clusters *clusters = cut_tree(need, error);
    if (clusters || error->kind != ERROR_DAMAGED)
        return clusters;
    /* Only cutting a stored tree shows whether it is well formed. */
    cache_forget(need->body->derived, need->recipe->kind, "", 0);
    need->ignore_store = true;
    return cut_tree(need, error);
}

static void destroy_clusters(void *value) {
    clusters_destroy(value);
}

const Clusters *dataset_clusters(const Dataset *dataset, int count, CacheHandle **handle, Job *job,
                                 Error *error) {
    static const Recipe recipe = {"tree", compute_tree, decode_flat, destroy_flat};
    *handle = NULL;
    if (count == DATASET_CLUSTERS_GROUP && dataset->content.groups.count == 0) {
        error_set(error, ERROR_PARAMETER,
                  "clusters=group does not apply: the lines have no groups. Upload them with "
                  "group=COLUMN, or ask for 2 to %d clusters.",
                  CLUSTERS_MAX);
        return NULL;
    }
    Need need = {&recipe,
                 body_of(dataset),
                 "",
                 .job = job,
                 .grid = dataset_grid(dataset, NULL),
                 .cluster_count = count};
    snprintf(need.method, sizeof need.method, "clusters=%d", CLUSTERS_METHOD_VERSION);
    MemoRequest request = {"clusters",    &count, sizeof count,
                           make_clusters, &need,  destroy_clusters};
    return cache_acquire(need.body->derived, &request, handle, error);
}

static void describe_view(Bytes *options, const View *view) {
    const Box *box = &view->box;
    bytes_format(options, "view=%.17g,%.17g,%.17g,%.17g&size=%" PRId64 "x%" PRId64, box->x0 + 0.0,
                 box->y0 + 0.0, box->x1 + 0.0, box->y1 + 0.0, view->width, view->height);
}

/* Clears `options`. */
static const Flat *acquire_for_drawing(Need *need, Bytes *options, CacheHandle **handle,
                                       Error *error) {
    snprintf(need->method, sizeof need->method, "render=%d&ranking=%d&clusters=%d", RENDER_VERSION,
             RANKING_METHOD_VERSION, CLUSTERS_METHOD_VERSION);
    need->options = options->data;
    *handle = NULL;
    const Flat *flat = NULL;
    if (options->failed)
        error_memory(error);
    else
        flat = acquire(need, handle, error);
    bytes_clear(options);
    return flat;
}

static bool compute_histogram(const Need *need, Bytes *bytes, Error *error) {
    Histogram histogram = {0};
    if (!render_histogram(need->drawing, &histogram, need->job, error))
        return false;
    *bytes = (Bytes){.data = (char *)histogram.bytes, .size = histogram.size};
    return true;
}

static void *decode_histogram(const Need *need, Bytes *bytes, size_t *size, Error *error) {
    if (!histogram_is_valid(&(Histogram){(uint8_t *)bytes->data, bytes->size}))
        return fail_malformed(need, error);
    return decode_flat(need, bytes, size, error);
}

const Histogram *dataset_histogram(const Dataset *dataset, const Drawing *drawing, int clusters,
                                   CacheHandle **handle, Job *job, Error *error) {
    static const Recipe recipe = {"histogram", compute_histogram, decode_histogram, destroy_flat};
    static const char *const weights[] = {
        [WEIGHT_COUNT] = "count", [WEIGHT_CDE] = "cde", [WEIGHT_COLUMN] = "column"};
    const Style *style = drawing->style;
    Bytes options = {0};
    describe_view(&options, &drawing->view);
    bytes_format(&options, "&kernel=%d&weight=%s", style->kernel, weights[style->weight]);
    if (drawing->clusters && style->only)
        bytes_format(&options, "&clusters=%d&only=%" PRIu32, clusters, style->only);
    Need need = {&recipe, body_of(dataset), .job = job, .drawing = drawing};
    return acquire_for_drawing(&need, &options, handle, error);
}

static bool compute_phi(const Need *need, Bytes *bytes, Error *error) {
    double phi;
    return render_auto_phi(need->drawing, need->max_delta_e, &phi, need->job, error) &&
           (bytes_append(bytes, &phi, sizeof phi) || error_memory(error));
}

static void *decode_phi(const Need *need, Bytes *bytes, size_t *size, Error *error) {
    double phi = 1;
    if (bytes->size == sizeof phi)
        memcpy(&phi, bytes->data, sizeof phi);
    if (!(phi >= -100 && phi <= 0))
        return fail_malformed(need, error);
    return decode_flat(need, bytes, size, error);
}

bool dataset_auto_phi(const Dataset *dataset, const Drawing *drawing, const char *parameters,
                      double max_delta_e, double *phi, Job *job, Error *error) {
    static const Recipe recipe = {"phi", compute_phi, decode_phi, destroy_flat};
    Bytes options = {0};
    describe_view(&options, &drawing->view);
    bytes_format(&options, "&max_delta_e=%.17g&%s", max_delta_e, parameters);
    Need need = {&recipe, body_of(dataset), .job = job, .drawing = drawing,
                 .max_delta_e = max_delta_e};
    CacheHandle *handle;
    const Flat *flat = acquire_for_drawing(&need, &options, &handle, error);
    if (flat)
        memcpy(phi, flat->bytes, sizeof *phi);
    cache_release(handle);
    return flat != NULL;
}
