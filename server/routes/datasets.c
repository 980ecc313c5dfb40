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
#include "server/routes/batches.h"
#include "server/routes/change.h"
#include "server/routes/description.h"
#include "server/routes/pictures.h"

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

static bool read_upload(HttpRequest *request, const Params *params, Content *content,
                        Error *error) {
    Source body = http_body(request);
    return read_content(&body, &params->upload, content, &request->job, error);
}

static bool put_on_worker(HttpRequest *request, Error *error) {
    const Service *service = request->context;
    Params params;
    Content content;
    bool replaced;
    if (!route_upload_params(request, &params, error))
        return false;
    if (params.retain > 0)
        return route_answer_batch(request, &params, true, error);
    if (!read_upload(request, &params, &content, error) ||
        !reserve_to_rank(request, &content, 0, error))
        return false;
    CatalogCondition condition = route_condition(request);
    const CatalogEntry *entry = catalog_put(service->catalog, request->captures[0], &condition,
                                            &content, &replaced, &request->job, error);
    bool ok = entry && route_send_change(request, entry, replaced, NULL);
    record_release(entry);
    return ok;
}

bool route_put(HttpRequest *request, Error *error) {
    return route_defer_upload(request, put_on_worker, error);
}

static bool delete_on_worker(HttpRequest *request, Error *error) {
    const Service *service = request->context;
    CatalogCondition condition = route_condition(request);
    return catalog_delete(service->catalog, request->captures[0], &condition, error) &&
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
    if (!route_upload_params(request, &query.params, error) ||
        !read_upload(request, &query.params, &content, error))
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
    return http_defer(request, QUEUE_UPLOAD, route_body_memory(request), render_upload_on_worker);
}
