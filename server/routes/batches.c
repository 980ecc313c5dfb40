#include "server/routes/batches.h"

#include "server/datasets/manifests.h"
#include "server/http/answer.h"
#include "server/http/request.h"
#include "server/http/reserve.h"
#include "server/routes/answer.h"
#include "server/routes/change.h"
#include "server/routes/description.h"

#include <string.h>

/* Making the lines of so many points takes about as long as a commit. */
enum { SMALL_DATASET_POINTS = 50000 };

/* The batch's rows, its segment and that as bytes. The first batch of a plain upload also makes a
 * segment of that, and the very first one makes lines. */
static uint64_t batch_memory(const Batch *batch, const CatalogEntry *entry) {
    return READ_BASE_BYTES + (entry ? 3 : 4) * builder_bytes(&batch->rows) +
           (entry && !entry->live.feed ? manifests_estimate(entry) : 0);
}

static bool has_points(const Builder *rows) {
    for (size_t row = 0; row < rows->count; row++)
        if (!isnan(rows->y[row]))
            return true;
    return false;
}

/* For `entry`, or for a new dataset if that is NULL. Remote write then keeps every label. */
static bool read_body(HttpRequest *request, ReadOptions options, const CatalogEntry *entry,
                      Batch *batch, Error *error) {
    if (options.is_remote_write && !entry && !options.keep)
        options.keep = "all";
    Source body = http_body(request);
    return batch_read(batch, &body, &options, entry ? &entry->summary : NULL, &request->job,
                      error) &&
           http_reserve_to_compute(request, batch_memory(batch, entry), error);
}

bool route_add_batch(HttpRequest *request, const Params *params, Addition *addition,
                     const CatalogEntry **added, Error *error) {
    const Service *service = request->context;
    const char *name = request->captures[0];
    const CatalogEntry *entry = *added = NULL;
    if (!addition->replaces && !(entry = catalog_find(service->catalog, name, error)) &&
        error->kind != ERROR_NOT_FOUND)
        return false;
    bool ok = read_body(request, params->upload, entry, addition->batch, error);
    /* A sender may have only metadata, or stale markers for series from before the dataset. */
    bool is_void = !entry && params->upload.is_remote_write && !has_points(&addition->batch->rows);
    record_release(entry);
    if (!ok || is_void)
        return ok;
    CatalogCondition condition = route_condition(request);
    *added = catalog_add(service->catalog, name, &condition, addition, &request->job, error);
    return *added != NULL;
}

static json_t *batch_json(const Addition *addition) {
    const Appended *appended = &addition->appended;
    const Report *report = &addition->batch->report;
    return json_pack("{sI sI sI sI so so}", "added", (json_int_t)appended->counts.added, "replaced",
                     (json_int_t)appended->counts.replaced, "too_old",
                     (json_int_t)appended->too_old, "new_lines",
                     (json_int_t)appended->counts.new_lines, "skipped", report_skipped(report),
                     "warnings", report->warnings ? json_incref(report->warnings) : json_array());
}

bool route_answer_batch(HttpRequest *request, const Params *params, bool replaces, Error *error) {
    const Service *service = request->context;
    Batch batch = {0};
    Addition addition = {&batch, params->retain, .replaces = replaces};
    const CatalogEntry *entry = NULL;
    if (route_add_batch(request, params, &addition, &entry, error) && entry) {
        bool settles = entry->live.is_provisional &&
                       (params->fresh || entry->summary.point_count <= SMALL_DATASET_POINTS);
        const Dataset *dataset =
            settles ? catalog_open(service->catalog, entry->name, &request->job, &(Error){0})
                    : NULL;
        bool is_settled = dataset && strcmp(dataset->version, entry->version) == 0;
        route_send_change(request, is_settled ? dataset_record(dataset) : entry, addition.existed,
                          batch_json(&addition));
        dataset_release(dataset);
    }
    batch_clear(&batch);
    record_release(entry);
    return entry != NULL;
}

static bool add_on_worker(HttpRequest *request, Error *error) {
    Params params;
    return route_upload_params(request, &params, error) &&
           route_answer_batch(request, &params, false, error);
}

bool route_add_points(HttpRequest *request, Error *error) {
    return route_defer_upload(request, add_on_worker, error);
}

static bool delete_on_worker(HttpRequest *request, Error *error) {
    const Service *service = request->context;
    CatalogCondition condition = route_condition(request);
    Params params;
    return route_params(request, &params, error) &&
           catalog_remove_line(service->catalog, request->captures[0], &condition, params.id,
                               &request->job, error) &&
           http_send(request, 204, NULL, NULL, 0, NULL, NULL);
}

bool route_delete_line(HttpRequest *request, Error *error) {
    const CatalogEntry *entry = route_entry(request, error);
    Params params;
    /* It holds the rows twice more: merged, and as bytes. */
    bool ok = entry && route_params(request, &params, error) &&
              http_defer(request, QUEUE_UPLOAD, 2 * manifests_estimate(entry), delete_on_worker);
    record_release(entry);
    return ok;
}
