#include "server/routes/datasets.h"

#include "engine/base/minmax.h"
#include "server/http/answer.h"
#include "server/http/conditions.h"
#include "server/http/request.h"
#include "server/http/reserve.h"
#include "server/params/definitions.h"
#include "server/params/rules.h"
#include "server/read/read.h"
#include "server/routes/answer.h"
#include "server/routes/pictures.h"
#include "server/routes/rows.h"
#include "server/routes/tag.h"

#include <time.h>

static const uint64_t DESCRIPTION_BYTES = 16 << 10;

static json_t *links(const char *base, const CatalogEntry *entry) {
    static const struct {
        const char *name, *path;
        bool maps_only;
    } LINKS[] = {
        {"self", "", false},
        {"render", "/render.png", false},
        {"tiles", "/tiles/{z}/{x}/{y}.png", false},
        {"figure", "/figure.png", false},
        {"legend", "/legend.json", false},
        {"ranking", "/ranking", false},
        {"ranking_csv", "/ranking.csv", false},
        {"anomalies", "/anomalies", false},
        {"anomalies_csv", "/anomalies.csv", false},
        {"tilejson", "/tilejson.json", true},
        {"wmts", "/wmts.xml", true},
    };
    json_t *all = json_object();
    for (size_t i = 0; i < sizeof LINKS / sizeof *LINKS; i++) {
        if (!LINKS[i].maps_only || entry->summary.kind == KIND_GEOGRAPHIC)
            all =
                document_put(all, LINKS[i].name,
                             json_sprintf("%s/v1/datasets/%s%s", base, entry->name, LINKS[i].path));
    }
    return all;
}

static bool describe(Bytes *body, const char *base, const CatalogEntry *entry) {
    const Summary *summary = &entry->summary;
    char stored[32] = "", tag[ROUTE_TAG_SIZE];
    struct tm parts;
    if (gmtime_r(&(time_t){entry->stored}, &parts))
        strftime(stored, sizeof stored, "%Y-%m-%dT%H:%M:%SZ", &parts);
    json_t *description = json_pack(
        "{ss ss ss sI sI so so s[ii] si ss ss ss}", "name", entry->name, "version", entry->version,
        "kind", summary_kind_name(summary->kind), "lines", (json_int_t)summary->line_count,
        "points", (json_int_t)summary->point_count, "bounds", document_box(summary->bounds), "view",
        document_box(summary->view), "grid", summary->grid_width, summary->grid_height, "radius",
        summary->radius, "x_type", summary->x_is_time ? "time" : "number", "y_scale",
        summary->y_is_log ? "log" : "linear", "stored", stored);
    description =
        document_put(description, "etag", json_sprintf("\"%s\"", route_entry_tag(entry, tag)));
    TimeRange times = summary_time_range(summary);
    description =
        document_put(description, "time_range",
                     times.kind ? json_pack("[oo]", row_number(times.first), row_number(times.last))
                                : json_null());
    description = document_put(
        description, "time_type",
        !times.kind ? json_null() : json_string(times.kind == TIMES_UNIX ? "time" : "number"));
    if (!summary->attribute_count) /* otherwise they are in the report */
        description = document_put(description, "attributes", json_array());
    if (entry->damaged)
        description = document_put(description, "damaged", json_true());
    return document_join(body, document_put(description, "links", links(base, entry)),
                         summary->report);
}

static bool send_description(HttpRequest *request, int status, const CatalogEntry *entry,
                             Error *error) {
    Bytes body = {0};
    describe(&body, http_base_url(request), entry);
    bytes_text(&body, "\n");
    return http_send_bytes(request, status, MEDIA_JSON, &body, error);
}

static bool list_on_worker(HttpRequest *request, Error *error) {
    const Service *service = request->context;
    Params params;
    CatalogPage page;
    if (!route_params(request, &params, error) ||
        !catalog_list(service->catalog, (size_t)params.offset,
                      params.limit < 0 ? USUAL_LIMIT : (size_t)params.limit, &page, error))
        return false;
    Bytes body = {0};
    bytes_format(&body, "{\"total\":%zu,\"datasets\":[", page.total);
    for (size_t i = 0; i < page.count; i++) {
        bytes_text(&body, i ? "," : "");
        describe(&body, http_base_url(request), page.entries[i]);
    }
    bytes_text(&body, "]}\n");
    catalog_page_clear(&page);
    return http_send_bytes(request, 200, MEDIA_JSON, &body, error);
}

bool route_list(HttpRequest *request, Error *error) {
    (void)error;
    return http_defer(request, QUEUE_SMALL, USUAL_LIMIT * DESCRIPTION_BYTES, list_on_worker);
}

bool route_describe(HttpRequest *request, Error *error) {
    const CatalogEntry *entry = route_entry(request, error);
    if (!entry)
        return false;
    Params params;
    char tag[ROUTE_TAG_SIZE];
    HttpState state = {route_entry_tag(entry, tag), entry->stored};
    bool ok =
        route_params(request, &params, error) && http_may_read(request, &state, error) &&
        (http_not_modified(request, tag, false) || send_description(request, 200, entry, error));
    record_release(entry);
    return ok;
}

/* Points in memory are about as large as their tidy text. The reader asks for more if need be. */
static uint64_t first_memory(const HttpRequest *request) {
    return READ_BASE_BYTES + http_body_size(request);
}

static bool reserve_to_read(void *request, uint64_t bytes, Error *error) {
    return http_reserve_to_read(request, bytes, error);
}

/* For the lines, their index and their ranking, and then `later` bytes in place of what ranking
 * took. On failure it clears `content`. */
static bool reserve_to_rank(HttpRequest *request, Content *content, uint64_t later, Error *error) {
    const Summary *summary = &content->summary;
    RankingGrid grid = summary_grid(summary);
    uint64_t ranking = outlierness_bytes(summary->line_count, &grid, job_slots(&request->job));
    if (http_reserve_to_compute(request, loaded_bytes_of(content) + max(ranking, later), error))
        return true;
    content_clear(content);
    return false;
}

static bool read_upload(HttpRequest *request, Params *params, Content *content, Error *error) {
    const Service *service = request->context;
    if (!route_params(request, params, error))
        return false;
    params->upload.max_bytes = service->max_upload_bytes;
    params->upload.expected_bytes = http_body_size(request);
    params->upload.reserve = reserve_to_read;
    params->upload.context = request;
    Source body = http_body(request);
    return read_content(&body, &params->upload, content, &request->job, error);
}

static bool request_allows(const void *request, const CatalogEntry *current, Error *error) {
    if (!current)
        return http_may_change(request, NULL, error);
    char tag[ROUTE_TAG_SIZE];
    return http_may_change(request, &(HttpState){route_entry_tag(current, tag), current->stored},
                           error);
}

static bool put_on_worker(HttpRequest *request, Error *error) {
    const Service *service = request->context;
    Params params;
    Content content;
    bool replaced;
    if (!read_upload(request, &params, &content, error) ||
        !reserve_to_rank(request, &content, 0, error))
        return false;
    const CatalogEntry *entry = catalog_put(service->catalog, request->captures[0],
                                            &(CatalogCondition){request_allows, request}, &content,
                                            &replaced, &request->job, error);
    if (!entry)
        return false;
    Bytes location = {0};
    if (!replaced &&
        bytes_format(&location, "%s/v1/datasets/%s", http_base_url(request), entry->name))
        http_set_header(request, "Location", location.data);
    bytes_clear(&location);
    int status = replaced ? 200 : 201;
    bool described = send_description(request, status, entry, error);
    record_release(entry);
    /* The lines are stored, so with no memory for a description the answer is still no error. */
    return described || http_send(request, status, NULL, NULL, 0, NULL, NULL);
}

bool route_put(HttpRequest *request, Error *error) {
    const Service *service = request->context;
    Params params;
    return catalog_check_name(request->captures[0], error) &&
           route_params(request, &params, error) &&
           catalog_test(service->catalog, request->captures[0],
                        &(CatalogCondition){request_allows, request}, error) &&
           http_defer(request, QUEUE_UPLOAD, first_memory(request), put_on_worker);
}

static bool delete_on_worker(HttpRequest *request, Error *error) {
    const Service *service = request->context;
    return catalog_delete(service->catalog, request->captures[0],
                          &(CatalogCondition){request_allows, request}, error) &&
           http_send(request, 204, NULL, NULL, 0, NULL, NULL);
}

bool route_delete(HttpRequest *request, Error *error) {
    Params params;
    return catalog_check_name(request->captures[0], error) &&
           route_params(request, &params, error) &&
           http_defer(request, QUEUE_UPLOAD, 0, delete_on_worker);
}

static bool render_upload_on_worker(HttpRequest *request, Error *error) {
    LinesQuery query = {.endpoint = request->route->data, .request = request, .job = &request->job};
    Content content;
    uint64_t memory;
    if (!read_upload(request, &query.params, &content, error))
        return false;
    /* What the summary can refuse is refused before the lines are ranked. */
    query.summary = &content.summary;
    if (!params_bind(&query.params, query.summary, error) ||
        !route_view_cost(&query, request->context, &memory, error)) {
        content_clear(&content);
        return false;
    }
    if (!reserve_to_rank(request, &content, memory, error))
        return false;
    query.dataset = dataset_create(&content, query.job, error);
    if (!query.dataset)
        return false;
    query.summary = &query.dataset->content.summary;
    Result result = {0};
    bool ok =
        (query.params.figure ? route_write_figure : route_write_picture)(&query, &result, error);
    dataset_release(query.dataset);
    route_picture_headers(request, &result);
    ok = ok && http_send_bytes(request, 200, MEDIA_PNG, &result.body, error);
    bytes_clear(&result.body);
    return ok;
}

bool route_render_upload(HttpRequest *request, Error *error) {
    Params params;
    if (!route_params(request, &params, error) || !http_may_change(request, NULL, error))
        return false;
    for (ParamId id = PARAM_TITLE; id <= PARAM_YLABEL; id++) {
        if (params.given[id] && !params.figure)
            return error_set(error, ERROR_PARAMETER, "%s does not apply without figure=true.",
                             PARAM_TABLE[id].name);
    }
    return http_defer(request, QUEUE_UPLOAD, first_memory(request), render_upload_on_worker);
}
