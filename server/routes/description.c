#include "server/routes/description.h"

#include "server/http/answer.h"
#include "server/http/conditions.h"
#include "server/http/request.h"
#include "server/routes/answer.h"
#include "server/routes/rows.h"
#include "server/routes/tag.h"

#include <math.h>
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

static bool describe(Bytes *body, const char *base, const CatalogEntry *entry, json_t *batch) {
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
    description = document_put(description, "live", json_boolean(entry->live.feed));
    description = document_put(description, "retain",
                               entry->live.feed && isfinite(entry->live.retain)
                                   ? row_number(entry->live.retain)
                                   : json_null());
    if (entry->live.is_provisional)
        description = document_put(description, "provisional", json_true());
    if (batch)
        description = document_put(description, "batch", batch);
    if (entry->damaged)
        description = document_put(description, "damaged", json_true());
    return document_join(body, document_put(description, "links", links(base, entry)),
                         summary->report);
}

static bool send_description(HttpRequest *request, int status, const CatalogEntry *entry,
                             json_t *batch, Error *error) {
    Bytes body = {0};
    describe(&body, http_base_url(request), entry, batch);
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
        describe(&body, http_base_url(request), page.entries[i], NULL);
    }
    bytes_text(&body, "]}\n");
    catalog_page_clear(&page);
    return http_send_bytes(request, 200, MEDIA_JSON, &body, error);
}

bool route_list(HttpRequest *request, Error *error) {
    (void)error;
    return http_defer(request, QUEUE_SMALL, USUAL_LIMIT * DESCRIPTION_BYTES, list_on_worker);
}

static bool describe_on_worker(HttpRequest *request, Error *error);

static bool send_current(HttpRequest *request, const CatalogEntry *entry, Error *error) {
    char tag[ROUTE_TAG_SIZE];
    HttpState state = {route_entry_tag(entry, tag), entry->stored};
    if (!http_may_read(request, &state, error))
        return false;
    if (http_not_modified(request, tag, false))
        return true;
    return entry->live.is_provisional
               ? http_defer(request, QUEUE_SMALL, DESCRIPTION_BYTES, describe_on_worker)
               : send_description(request, 200, entry, NULL, error);
}

/* Only its lines give a live dataset an exact summary. */
static bool describe_on_worker(HttpRequest *request, Error *error) {
    const Service *service = request->context;
    const Dataset *dataset =
        catalog_open(service->catalog, request->captures[0], &request->job, error);
    bool ok = dataset && send_current(request, dataset_record(dataset), error);
    dataset_release(dataset);
    return ok;
}

bool route_describe(HttpRequest *request, Error *error) {
    const CatalogEntry *entry = route_entry(request, error);
    Params params;
    bool ok = entry && route_params(request, &params, error) && send_current(request, entry, error);
    record_release(entry);
    return ok;
}

bool route_send_change(HttpRequest *request, const CatalogEntry *entry, bool existed,
                       json_t *batch) {
    Bytes location = {0};
    if (!existed &&
        bytes_format(&location, "%s/v1/datasets/%s", http_base_url(request), entry->name))
        http_set_header(request, "Location", location.data);
    bytes_clear(&location);
    int status = existed ? 200 : 201;
    return send_description(request, status, entry, batch, &(Error){0}) ||
           http_send(request, status, NULL, NULL, 0, NULL, NULL);
}
