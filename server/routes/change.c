#include "server/routes/change.h"

#include "server/http/conditions.h"
#include "server/http/request.h"
#include "server/http/reserve.h"
#include "server/routes/answer.h"
#include "server/routes/tag.h"

static bool request_allows(const void *request, const CatalogEntry *current, Error *error) {
    if (!current)
        return http_may_change(request, NULL, error);
    char tag[ROUTE_TAG_SIZE];
    return http_may_change(request, &(HttpState){route_entry_tag(current, tag), current->stored},
                           error);
}

CatalogCondition route_condition(HttpRequest *request) {
    return (CatalogCondition){request_allows, request};
}

/* Points in memory are about as large as their tidy text. */
uint64_t route_body_memory(const HttpRequest *request) {
    return READ_BASE_BYTES + http_body_size(request);
}

bool route_defer_upload(HttpRequest *request, HttpHandler work, Error *error) {
    const Service *service = request->context;
    CatalogCondition condition = route_condition(request);
    Params params;
    return catalog_check_name(request->captures[0], error) &&
           route_params(request, &params, error) &&
           catalog_test(service->catalog, request->captures[0], &condition, error) &&
           http_defer(request, QUEUE_UPLOAD, route_body_memory(request), work);
}

static bool reserve_to_read(void *request, uint64_t bytes, Error *error) {
    return http_reserve_to_read(request, bytes, error);
}

bool route_upload_params(HttpRequest *request, Params *params, Error *error) {
    const Service *service = request->context;
    if (!route_params(request, params, error))
        return false;
    params->upload.max_bytes = service->max_upload_bytes;
    params->upload.expected_bytes = http_body_size(request);
    params->upload.reserve = reserve_to_read;
    params->upload.context = request;
    return true;
}
