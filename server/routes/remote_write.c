/* A sender retries after a 5xx, and drops its samples after a 4xx. So whatever may pass must fail
 * with a kind of error that gives a 5xx, and nothing that a sound sender does may fail at all. */
#include "server/routes/remote_write.h"

#include "server/http/answer.h"
#include "server/routes/batches.h"
#include "server/routes/change.h"

static bool write_on_worker(HttpRequest *request, Error *error) {
    Params params;
    if (!route_upload_params(request, &params, error))
        return false;
    params.upload.is_remote_write = true;
    Batch batch = {0};
    const CatalogEntry *entry;
    bool ok = route_add_batch(request, &params, &(Addition){&batch, .retain = params.retain},
                              &entry, error);
    record_release(entry);
    batch_clear(&batch);
    /* The protocol asks for 400, and not 422, where a sample is invalid. */
    if (!ok && error->kind == ERROR_UNREADABLE)
        error->kind = ERROR_PARAMETER;
    return ok && http_send(request, 204, NULL, NULL, 0, NULL, NULL);
}

bool route_remote_write(HttpRequest *request, Error *error) {
    return route_defer_upload(request, write_on_worker, error);
}
