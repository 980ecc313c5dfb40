/* A sender retries after a 5xx, and drops its samples after a 4xx. So whatever may pass must fail
 * with a kind of error that gives a 5xx, and nothing that a sound sender does may fail at all. */
#include "server/routes/remote_write.h"

#include "server/http/answer.h"
#include "server/routes/batches.h"
#include "server/routes/change.h"

/* A sender may have only metadata, or stale markers for series from before the dataset. */
static bool is_worth_adding(const Builder *rows, bool has_dataset) {
    for (size_t row = 0; row < rows->count; row++)
        if (has_dataset || !isnan(rows->y[row]))
            return true;
    return false;
}

static bool store_samples(HttpRequest *request, Params *params, Batch *batch, Error *error) {
    const Service *service = request->context;
    const char *name = request->captures[0];
    const CatalogEntry *entry = catalog_find(service->catalog, name, error);
    bool has_dataset = entry != NULL;
    params->upload.is_remote_write = true;
    if (!has_dataset && !params->upload.keep)
        params->upload.keep = "all";
    bool ok = (has_dataset || error->kind == ERROR_NOT_FOUND) &&
              route_read_batch(request, &params->upload, entry, batch, error);
    record_release(entry);
    if (!ok || !is_worth_adding(&batch->rows, has_dataset))
        return ok;
    CatalogCondition condition = route_condition(request);
    entry =
        catalog_add(service->catalog, name, &condition,
                    &(Addition){.batch = batch, .retain = params->retain}, &request->job, error);
    record_release(entry);
    return entry != NULL;
}

static bool write_on_worker(HttpRequest *request, Error *error) {
    Params params;
    Batch batch = {0};
    bool ok = route_upload_params(request, &params, error) &&
              store_samples(request, &params, &batch, error);
    batch_clear(&batch);
    /* The protocol asks for 400, and not 422, where a sample is invalid. */
    if (!ok && error->kind == ERROR_UNREADABLE)
        error->kind = ERROR_PARAMETER;
    return ok && http_send(request, 204, NULL, NULL, 0, NULL, NULL);
}

bool route_remote_write(HttpRequest *request, Error *error) {
    return route_defer_upload(request, write_on_worker, error);
}
