#include "server/routes/answer.h"

#include "engine/clusters/clusters.h"
#include "engine/outlierness/similar.h"
#include "server/cache/prerequisite.h"
#include "server/figure/figure.h"
#include "server/http/answer.h"
#include "server/http/request.h"
#include "server/params/parse.h"
#include "server/params/rules.h"
#include "server/params/write.h"
#include "server/routes/tag.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <xxhash.h>

enum {
    KEY_CAPACITY = 512,   /* enough for most keys in one allocation */
    ROW_BYTES = 300,      /* a line in a list, in a buffer that doubles */
    SEARCH_BYTES = 16,    /* for each line that a list scans: whether it is listed, and its rank */
    ATTRIBUTE_BYTES = 64, /* more for each attribute in it */
    SMALL_LIST_ROWS = 5000,     /* a few milliseconds of writing */
    SMALL_SCAN_POINTS = 1000000 /* and of counting or searching */
};

/* GIS programs add these to the address of any capabilities document. */
static bool is_ogc_name(const char *name) {
    return strcasecmp(name, "service") == 0 || strcasecmp(name, "request") == 0 ||
           strcasecmp(name, "version") == 0 || strcasecmp(name, "acceptversions") == 0;
}

bool route_params(const HttpRequest *request, Params *params, Error *error) {
    const Endpoint *endpoint = request->route->data;
    params_init(params, endpoint->groups);
    params->now = request->received;
    for (size_t i = 0; i < request->query_count; i++) {
        const HttpPair *pair = &request->query[i];
        if (!(endpoint->is_ogc && is_ogc_name(pair->name)) &&
            !params_set(params, pair->name, pair->value, error))
            return false;
    }
    if (endpoint->needs_clusters && !params->clusters)
        return error_set(error, ERROR_PARAMETER,
                         "The parameter clusters is missing: give a number from 2 to %d, or group.",
                         CLUSTERS_MAX);
    return (!endpoint->by_anomaly || params_use_anomaly_score(params, error)) &&
           params_finish(params, error);
}

const CatalogEntry *route_entry(const HttpRequest *request, Error *error) {
    const Service *service = request->context;
    const char *name = request->captures[0];
    return catalog_check_name(name, error) ? catalog_find(service->catalog, name, error) : NULL;
}

static bool parse_index(const char *text, int64_t count, int64_t *index) {
    size_t digits = strspn(text, "0123456789");
    *index = strtoll(text, NULL, 10);
    return digits > 0 && !text[digits] && *index < count;
}

static bool read_tile(const HttpRequest *request, LinesQuery *query, Error *error) {
    const char *const *path = request->captures;
    int64_t zoom;
    if (!parse_index(path[1], PARAMS_MAX_ZOOM + 1, &zoom) ||
        !parse_index(path[2], (int64_t)1 << zoom, &query->tile_x) ||
        !parse_index(path[3], (int64_t)1 << zoom, &query->tile_y))
        return error_set(error, ERROR_NOT_FOUND,
                         "There is no tile %.20s/%.20s/%.20s: z runs from 0 to %d, and x and y "
                         "from 0 to 2^z - 1.",
                         path[1], path[2], path[3], PARAMS_MAX_ZOOM);
    query->params.retina = query->endpoint->variant == 2;
    return params_use_zoom(&query->params, (int)zoom, error);
}

static bool read_query(HttpRequest *request, const Summary *summary, LinesQuery *query,
                       Error *error) {
    const Service *service = request->context;
    query->endpoint = request->route->data;
    query->request = request;
    query->job = &request->job;
    query->memo = service->memo;
    query->dataset = NULL;
    query->summary = summary;
    query->tile_x = query->tile_y = 0;
    return route_params(request, &query->params, error) &&
           (query->endpoint->work != WORK_TILE || read_tile(request, query, error)) &&
           params_bind(&query->params, summary, error);
}

/* Of the lines, and of their scores. */
typedef struct {
    const char *lines, *ranked;
} Versions;

static bool lags(Versions versions) {
    return strcmp(versions.lines, versions.ranked) != 0;
}

/* All that decides the answer's bytes. The dataset's name does not. */
static bool write_key(const LinesQuery *query, Versions versions, Bytes *key, Error *error) {
    bytes_reserve(key, KEY_CAPACITY);
    bytes_format(key, "%s %s %d.%d.%d.%d.%d %" PRId64 "/%" PRId64 "/%" PRId64,
                 query->endpoint->operation, versions.lines, ANSWER_VERSION, RENDER_VERSION,
                 RANKING_METHOD_VERSION, CLUSTERS_METHOD_VERSION, FIGURE_VERSION,
                 query->params.zoom, query->tile_x, query->tile_y);
    if (lags(versions))
        bytes_format(key, " %s", versions.ranked);
    if (query->endpoint->work == WORK_FIGURE) {
        const char *report = query->summary->report; /* holds the default axis labels */
        bytes_format(key, " %" PRIx64, (uint64_t)XXH3_64bits(report, strlen(report)));
    }
    return params_write_key(&query->params, ~(ParamGroups)(PARAMS_VERSION | PARAMS_FRESH), key) ||
           error_memory(error);
}

static bool client_has_it(HttpRequest *request, const LinesQuery *query, Versions versions,
                          const Bytes *key) {
    char tag[ROUTE_TAG_SIZE];
    route_tag(key->data, key->size, tag);
    /* What an immutable URL shows must not change, so a new method needs a new version as well. */
    _Static_assert(RENDER_VERSION == 1 && RANKING_METHOD_VERSION == 1 &&
                       CLUSTERS_METHOD_VERSION == 1,
                   "the version covers the lines alone");
    const Params *params = &query->params;
    return http_not_modified(request, tag,
                             params->version && strcmp(params->version, versions.lines) == 0 &&
                                 !lags(versions) && query->endpoint->is_fixed &&
                                 !params->is_relative && !params_use_anomalies(params));
}

static bool tell_versions(HttpRequest *request, Versions versions) {
    http_set_header(request, "Linelight-Version", versions.lines);
    http_set_header(request, "Linelight-Ranked-Version", versions.ranked);
    return true;
}

void route_picture_headers(HttpRequest *request, const Result *result) {
    if (result->phi[0])
        http_set_header(request, "Linelight-Phi", result->phi);
    if (result->bbox[0]) {
        http_set_header(request, "Linelight-Bbox", result->bbox);
        http_set_header(request, "Linelight-Size", result->size);
    }
}

static void destroy_result(void *value) {
    Result *result = value;
    bytes_clear(&result->body);
    free(result);
}

static void release_handle(void *handle) {
    cache_release(handle);
}

static bool send_result(HttpRequest *request, const Result *result, void (*release)(void *),
                        void *owner) {
    const Endpoint *endpoint = request->route->data;
    route_picture_headers(request, result);
    return http_send(request, 200, endpoint->media, result->body.data, result->body.size, release,
                     owner);
}

static void *make_result(void *argument, size_t *bytes, Error *error) {
    LinesQuery *query = argument;
    Result *result = calloc(1, sizeof *result);
    if (!result) {
        error_memory(error);
        return NULL;
    }
    Bytes *body = &result->body;
    if (!query->endpoint->write(query, result, error) || (body->failed && !error_memory(error))) {
        destroy_result(result);
        return NULL;
    }
    char *fitted = realloc(body->data, body->size + 1);
    if (fitted)
        *body = (Bytes){fitted, body->size, body->size + 1, false};
    *bytes = sizeof *result + body->capacity;
    return result;
}

static bool compute_and_send(HttpRequest *request, LinesQuery *query, const Bytes *key,
                             Error *error) {
    const Service *service = request->context;
    /* Were a shared job to claim the result, others who want it would wait on their workers. */
    if (!query->endpoint->kept || prerequisite_is_job(query->job)) {
        size_t bytes;
        Result *result = make_result(query, &bytes, error);
        return result && send_result(request, result, destroy_result, result);
    }
    MemoRequest wanted = {query->endpoint->kept, key->data, key->size,
                          make_result,           query,     destroy_result};
    CacheHandle *handle;
    const Result *result = cache_acquire(service->cache, &wanted, &handle, error);
    return result && send_result(request, result, release_handle, handle);
}

static const Dataset *open_dataset(HttpRequest *request, Error *error) {
    const Service *service = request->context;
    const Endpoint *endpoint = request->route->data;
    Params params;
    if (!route_params(request, &params, error))
        return NULL;
    CatalogLag lag = {!params.fresh && !endpoint->by_anomaly,
                      !params.fresh && params_use_anomalies(&params)};
    return catalog_open_lagging(service->catalog, request->captures[0], lag, &request->job, error);
}

static bool answer_on_worker(HttpRequest *request, Error *error) {
    const Service *service = request->context;
    const Dataset *dataset = open_dataset(request, error);
    if (!dataset)
        return false;
    /* Names with the same lines share a dataset, but each has a report of its own. */
    Error ignored;
    const CatalogEntry *entry = catalog_find(service->catalog, request->captures[0], &ignored);
    bool current = entry && !entry->live.feed && strcmp(entry->version, dataset->version) == 0;
    Versions versions = {dataset->version, dataset->ranked_version};
    LinesQuery query;
    Bytes key = {0};
    bool ok =
        read_query(request, current ? &entry->summary : &dataset->content.summary, &query, error) &&
        write_key(&query, versions, &key, error);
    query.dataset = dataset;
    ok = ok &&
         (client_has_it(request, &query, versions, &key) ||
          compute_and_send(request, &query, &key, error)) &&
         tell_versions(request, versions);
    bytes_clear(&key);
    record_release(entry);
    dataset_release(dataset);
    return ok;
}

/* A picture of a part of the dataset's width is taken to meet that part of its lines. */
static uint64_t list_bytes(const Summary *summary, const Drawing *drawing) {
    const View *view = &drawing->view;
    double shown = (view->box.x1 - view->box.x0) * drawing->rect.width / (double)view->width;
    double part = fmin(1, shown / fabs(summary->view.x1 - summary->view.x0));
    return (uint64_t)(part * (double)render_list_bytes(summary->point_count, summary->line_count));
}

bool route_view_cost(const LinesQuery *query, const Service *service, uint64_t *memory,
                     Error *error) {
    const Params *params = &query->params;
    Drawing drawing = {.style = &params->style, .memo = query->memo};
    if (!picture_view(query->summary, params, &drawing.view, error))
        return false;
    int64_t width = drawing.view.width, height = drawing.view.height;
    bool tiled = params->zoom >= 0;
    if (!tiled && service->max_pixels && (uint64_t)(width * height) > service->max_pixels)
        return error_set(error, ERROR_PARAMETER,
                         "width times height must be at most %" PRIu64 " on this server, not "
                         "%" PRId64 "x%" PRId64 ".",
                         service->max_pixels, width, height);
    drawing.rect = tiled ? picture_tile(params, 0, 0) : (Rect){0, 0, (int)width, (int)height};
    Figure figure = {.drawing = &drawing, .summary = query->summary};
    /* Two bytes a pixel allow for the PNG, in bands and joined. */
    *memory = query->endpoint->work == WORK_FIGURE
                  ? figure_bytes(&figure)
                  : render_bytes(&drawing) + 2 * (uint64_t)drawing.rect.width * drawing.rect.height;
    if (query->endpoint->work == WORK_SURVEY)
        *memory = render_survey_bytes(&drawing, true, job_slots(query->job));
    *memory += list_bytes(query->summary, &drawing);
    *memory += render_overlay_bytes(&drawing) * ((params->highlight || params->highlight_id_count) +
                                                 2 * params->highlight_flagged + params->context);
    return true;
}

static bool defer(HttpRequest *request, const LinesQuery *query, Error *error) {
    const Params *params = &query->params;
    const Summary *summary = query->summary;
    Work work = query->endpoint->work;
    bool small = work == WORK_TILE || work == WORK_POINT;
    uint64_t memory = 0;
    if (work == WORK_LIST || work == WORK_SEARCH || work == WORK_COUNT) {
        /* Only CSV has no limit by default. */
        int64_t usual = strstr(query->endpoint->media, "csv") ? summary->line_count : USUAL_LIMIT;
        int64_t rows = params->limit < 0 ? usual : params->limit;
        rows = rows < summary->line_count ? rows : summary->line_count;
        bool scans = work == WORK_COUNT || params->search || params->style.only;
        memory = (uint64_t)rows * (ROW_BYTES * (1 + query->endpoint->by_anomaly) +
                                   ATTRIBUTE_BYTES * summary->attribute_count) +
                 (scans ? (uint64_t)summary->line_count * SEARCH_BYTES : 0);
        small = work != WORK_SEARCH && rows <= SMALL_LIST_ROWS &&
                (!scans || summary->point_count <= SMALL_SCAN_POINTS);
    } else if (!route_view_cost(query, request->context, &memory, error)) {
        return false;
    }
    if (work == WORK_SEARCH) {
        RankingGrid grid = summary_grid(summary);
        size_t runs = scene_most_runs(summary->point_count, summary->line_count);
        memory += similar_bytes(&grid, summary->line_count, runs, job_slots(query->job));
    }
    return http_defer(request, small ? QUEUE_SMALL : QUEUE_LARGE, memory, answer_on_worker);
}

static bool send_if_kept(HttpRequest *request, const LinesQuery *query, const Bytes *key) {
    const Service *service = request->context;
    if (!query->endpoint->kept)
        return false;
    double started = clock_seconds();
    CacheHandle *handle;
    const Result *result =
        cache_peek(service->cache, query->endpoint->kept, key->data, key->size, &handle);
    if (!result)
        return false;
    job_record(&request->job, "cache", started);
    return send_result(request, result, release_handle, handle);
}

bool route_lines(HttpRequest *request, Error *error) {
    const CatalogEntry *entry = route_entry(request, error);
    if (!entry)
        return false;
    LinesQuery query;
    Bytes key = {0};
    Versions versions = {entry->version, entry->version};
    bool ok = read_query(request, &entry->summary, &query, error) &&
              write_key(&query, versions, &key, error) &&
              (client_has_it(request, &query, versions, &key) || send_if_kept(request, &query, &key)
                   ? tell_versions(request, versions)
                   : defer(request, &query, error));
    bytes_clear(&key);
    record_release(entry);
    return ok;
}
