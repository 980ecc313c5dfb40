#include "server/datasets/derived.h"

#include "engine/clusters/clusters.h"
#include "engine/density/sampling.h"
#include "engine/render/sample.h"
#include "server/cache/prerequisite.h"
#include "server/datasets/derivation.h"
#include "server/store/layout.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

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
    if (!ranking || !derivation->box ||
        outlierness_leave_out_absent(ranking, derivation->loaded->scene, &derivation->grid, error))
        return ranking;
    ranking_destroy(ranking);
    return NULL;
}

static size_t ranking_memory(const Derivation *derivation) {
    return outlierness_bytes(derivation->loaded->content.lines.count, &derivation->grid,
                             job_slots(derivation->job));
}

const Ranking *dataset_ranking(const Dataset *dataset, const Box *box, CacheHandle **handle,
                               Job *job, Error *error) {
    static const Recipe recipe = {"ranking", compute_ranking, decode_ranking,
                                  derivation_destroy_ranking, ranking_memory};
    static const Recipe of_view = {"ranking", copy_ranking, decode_ranking,
                                   derivation_destroy_ranking, ranking_memory};
    *handle = NULL;
    if (!box && dataset->ranking)
        return dataset->ranking;
    char options[LAYOUT_OPTIONS_SIZE] = "";
    bool is_known = dataset_loaded(dataset)->ranking && dataset_is_default_window(dataset, box);
    Derivation derivation = {
        is_known ? &of_view : &recipe,     dataset_loaded(dataset), options, .job = job, .box = box,
        .grid = dataset_grid(dataset, box)};
    const RankingGrid *grid = &derivation.grid;
    if (box)
        layout_ranking_options(box, (int)grid->view.width, (int)grid->view.height, grid->radius,
                               options);
    snprintf(derivation.method, sizeof derivation.method, "ranking=%d", RANKING_METHOD_VERSION);
    return derivation_acquire(&derivation, handle, error);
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
    const Blob *blob = derivation_acquire(derivation, &handle, error);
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
    if (derivation->grouping)
        return clusters_of_groups(derivation->loaded->scene, &derivation->grid.view,
                                  derivation->grouping->of_line, derivation->grouping->names.count,
                                  derivation->job, error);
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

static const Clusters *acquire_clusters(Derivation *derivation, const char *kind, const void *key,
                                        size_t key_size, CacheHandle **handle, Error *error) {
    MemoRequest request = {kind, key, key_size, make_clusters, derivation, destroy_clusters};
    size_t memory = clusters_bytes(derivation->loaded->content.lines.count, &derivation->grid.view,
                                   job_slots(derivation->job));
    return prerequisite_acquire(derivation->loaded->derived, &request, memory, handle,
                                derivation->job, error);
}

const Clusters *dataset_clusters(const Dataset *dataset, int count, CacheHandle **handle, Job *job,
                                 Error *error) {
    /* The tree is grown in the job that cuts it. */
    static const Recipe recipe = {"tree", compute_tree, decode_blob, destroy_blob, NULL};
    Derivation derivation = {&recipe,
                             dataset_loaded(dataset),
                             "",
                             .job = job,
                             .grid = dataset_grid(dataset, NULL),
                             .cluster_count = count};
    snprintf(derivation.method, sizeof derivation.method, "clusters=%d", CLUSTERS_METHOD_VERSION);
    *handle = NULL;
    return acquire_clusters(&derivation, "clusters", &count, sizeof count, handle, error);
}

const Clusters *dataset_group_clusters(const Dataset *dataset, const Grouping *grouping,
                                       const char *name, CacheHandle **handle, Job *job,
                                       Error *error) {
    Derivation derivation = {.loaded = dataset_loaded(dataset),
                             .job = job,
                             .grid = dataset_grid(dataset, NULL),
                             .grouping = grouping};
    *handle = NULL;
    return acquire_clusters(&derivation, "group clusters", name, strlen(name), handle, error);
}

typedef struct {
    const Content *content;
    const Attribute *attribute;
} GroupingRequest;

static void destroy_grouping(void *grouping) {
    grouping_clear(grouping);
    free(grouping);
}

static void *make_grouping(void *argument, size_t *size, Error *error) {
    const GroupingRequest *request = argument;
    uint32_t count = request->content->lines.count;
    Grouping *grouping = malloc(sizeof *grouping);
    if (!grouping) {
        error_memory(error);
    } else if (grouping_create(request->content, request->attribute, NULL, count, grouping,
                               error)) {
        *size =
            (size_t)count * 2 * sizeof(uint32_t) + grouping->names.offset[grouping->names.count];
        return grouping;
    } else {
        destroy_grouping(grouping);
    }
    return NULL;
}

const Grouping *dataset_grouping(const Dataset *dataset, const Attribute *attribute,
                                 CacheHandle **handle, Job *job, Error *error) {
    enum { LINE_BYTES = 80 }; /* to sort it, and for its group's number and name */
    MemoRequest request = {"grouping",
                           attribute->name,
                           strlen(attribute->name),
                           make_grouping,
                           &(GroupingRequest){&dataset->content, attribute},
                           destroy_grouping};
    *handle = NULL;
    return prerequisite_acquire(dataset_loaded(dataset)->derived, &request,
                                (size_t)dataset->content.lines.count * LINE_BYTES, handle, job,
                                error);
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
    SamplingStyle sampling = sampling_style(derivation->drawing);
    if (sampling.strictness > 0)
        bytes_format(options, "&sampled=%.17g,%.17g", sampling.ceiling, sampling.strictness);
    if (sample_takes_patches(derivation->drawing))
        bytes_text(options, "&patches");
    if (drawing_has_long_series(derivation->drawing))
        bytes_text(options, "&envelopes");
    derivation->options = options->data;
    derivation->is_passing |= derivation->drawing->scene != derivation->loaded->scene;
    *handle = NULL;
    const Blob *blob = NULL;
    if (options->failed)
        error_memory(error);
    else
        blob = derivation_acquire(derivation, handle, error);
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
        return derivation_fail_malformed(derivation, error);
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

const Histogram *dataset_histogram(const Dataset *dataset, const Drawing *drawing,
                                   const char *shown, CacheHandle **handle, Job *job,
                                   Error *error) {
    static const Recipe recipe = {"histogram", compute_histogram, decode_histogram, destroy_blob,
                                  histogram_memory};
    static const char *const weights[] = {
        [WEIGHT_COUNT] = "count", [WEIGHT_CDE] = "cde", [WEIGHT_COLUMN] = "column"};
    const Style *style = drawing->style;
    Bytes options = {0};
    describe_view(&options, &drawing->view);
    bytes_format(&options, "&kernel=%d&weight=%s", style->kernel, weights[style->weight]);
    bytes_text(&options, shown);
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
        return derivation_fail_malformed(derivation, error);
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
    if (dataset_lags(dataset))
        bytes_format(&options, "&ranked=%s", dataset->ranked_version);
    Derivation derivation = {
        &recipe,    dataset_loaded(dataset), .is_passing = dataset_lags(dataset),
        .job = job, .drawing = drawing,      .max_delta_e = max_delta_e};
    CacheHandle *handle;
    const Blob *blob = acquire_for_drawing(&derivation, &options, &handle, error);
    if (blob)
        memcpy(phi, blob->bytes, sizeof *phi);
    cache_release(handle);
    return blob != NULL;
}
