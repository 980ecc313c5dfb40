#include "server/routes/openapi.h"

#include "server/http/answer.h"
#include "server/http/request.h"
#include "server/params/write.h"
#include "server/routes/answer.h"
#include "server/routes/batches.h"
#include "server/routes/datasets.h"
#include "server/routes/description.h"
#include "server/routes/pictures.h"
#include "server/routes/remote_write.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { DOCUMENT_BYTES = 4 << 20, NAME_SIZE = 48 };

static const unsigned char COMPONENTS[] = {
#include "server/routes/components.inc"
    0};

static const char ABOUT[] =
    "Illuminated density plots and map tiles of trajectories and time series. Every GET also "
    "answers HEAD. Parameters that start with _ are ignored, and any other unknown one is refused.";

static json_t *reference(const char *section, const char *name) {
    return json_pack("{ss++}", "$ref", "#/components/", section, name);
}

static json_t *number_schema(const Param *param, bool whole) {
    json_t *schema = json_pack("{ss}", "type", whole ? "integer" : "number");
    if (param->low > -DBL_MAX)
        schema = document_put(schema, param->above_low ? "exclusiveMinimum" : "minimum",
                              whole ? json_integer((json_int_t)param->low) : json_real(param->low));
    if (param->high < DBL_MAX)
        schema =
            document_put(schema, "maximum",
                         whole ? json_integer((json_int_t)param->high) : json_real(param->high));
    return schema;
}

static json_t *number_or_word(const Param *param, bool whole, const char *word) {
    return json_pack("{s[o{ss}]}", "oneOf", number_schema(param, whole), "const", word);
}

static json_t *choice_schema(const Param *param) {
    json_t *choices = json_array();
    for (const char *const *choice = param->choices; *choice; choice++)
        choices = document_push(choices, json_string(*choice));
    return json_pack("{ss so}", "type", "string", "enum", choices);
}

static json_t *value_schema(ParamId id) {
    const Param *param = &PARAM_TABLE[id];
    if (id == PARAM_PHI)
        return number_or_word(param, false, "auto");
    if (id == PARAM_CLUSTERS)
        return number_or_word(param, true, "group");
    if (id == PARAM_HIGHLIGHT)
        return number_or_word(param, true, "flagged");
    if (id == PARAM_KERNEL)
        return document_put(number_schema(param, true), "not", json_pack("{si}", "multipleOf", 2));
    if (id == PARAM_HIGHLIGHT_ID || id == PARAM_THROUGH || id == PARAM_AVOID)
        return json_pack("{ss s{ss}}", "type", "array", "items", "type", "string");
    if (param->type == TYPE_NUMBER || param->type == TYPE_INTEGER)
        return number_schema(param, param->type == TYPE_INTEGER);
    if (param->type == TYPE_CHOICE)
        return choice_schema(param);
    return json_pack("{ss}", "type", param->type == TYPE_SWITCH ? "boolean" : "string");
}

static json_t *default_value(const Param *param) {
    char *end;
    double number = strtod(param->fallback, &end);
    if (param->type == TYPE_SWITCH)
        return json_boolean(strcmp(param->fallback, "true") == 0);
    if (*end)
        return json_string(param->fallback);
    return number == floor(number) ? json_integer((json_int_t)number) : json_real(number);
}

/* `name` is not ended by a NUL. */
static json_t *path_parameter(const char *name, int length) {
    const char *description = "The file's name.";
    json_t *schema;
    if (*name == 'n') {
        description = "The dataset's name.";
        schema = reference("schemas/", "Name");
    } else if (*name == 'z') {
        description = "The zoom level.";
        schema = number_schema(&PARAM_TABLE[PARAM_Z], true);
    } else if (*name == 'x' || *name == 'y') {
        description =
            *name == 'x' ? "The tile's column, from the left." : "The tile's row, from the top.";
        schema = json_pack("{ss si}", "type", "integer", "minimum", 0);
    } else {
        schema = json_pack("{ss}", "type", "string");
    }
    return json_pack("{ss# ss sb ss so}", "name", name, length, "in", "path", "required", true,
                     "description", description, "schema", schema);
}

static json_t *parameter(ParamId id, const char *name, bool required) {
    const Param *param = &PARAM_TABLE[id];
    json_t *schema = value_schema(id);
    if (param->fallback)
        schema = document_put(schema, "default", default_value(param));
    Bytes text = {0};
    json_t *json = json_pack("{ss ss sb ss so}", "name", name, "in", "query", "required", required,
                             "description", params_describe(param, &text) ? text.data : NULL,
                             "schema", schema);
    bytes_clear(&text);
    return json;
}

/* Defines the parameter among the components, if it is not there yet, and refers to it. */
static json_t *shared_parameter(json_t *shared, ParamId id, const char *name) {
    const Param *param = &PARAM_TABLE[id];
    char key[NAME_SIZE];
    snprintf(key, sizeof key, "%s%s", param->group == PARAMS_UPLOAD ? "upload." : "", name);
    if (!json_object_get(shared, key) &&
        json_object_set_new(shared, key, parameter(id, name, param->required)) != 0)
        return NULL;
    return reference("parameters/", key);
}

static bool is_change(const HttpRoute *route) {
    return route->method != HTTP_GET && route->handler != route_render_upload;
}

static bool has_etag(const HttpRoute *route) {
    const Endpoint *endpoint = route->data;
    return endpoint->write || route->handler == route_describe;
}

static json_t *push_conditions(json_t *list) {
    static const char *const HEADERS[][2] = {
        {"If-Match", "Only if the description has one of these ETags, or with * if there is one."},
        {"If-None-Match", "Only if it has none of them, or with * if the name is free."},
        {"If-Unmodified-Since", "Only if the dataset was stored no later than this HTTP date."},
    };
    for (size_t i = 0; i < sizeof HEADERS / sizeof *HEADERS; i++)
        list = document_push(list, json_pack("{ss ss sb ss s{ss}}", "name", HEADERS[i][0], "in",
                                             "header", "required", false, "description",
                                             HEADERS[i][1], "schema", "type", "string"));
    return list;
}

static json_t *parameters(const HttpRoute *route, json_t *shared) {
    const Endpoint *endpoint = route->data;
    char name[NAME_SIZE];
    json_t *list = json_array();
    for (const char *brace = route->pattern; (brace = strchr(brace, '{')); brace++)
        list = document_push(list, path_parameter(brace + 1, (int)strcspn(brace + 1, "}")));
    for (ParamId id = 0; id < PARAM_COUNT; id++) {
        if (!param_is_taken(id, endpoint->groups))
            continue;
        if (id == PARAM_CLUSTER_LIGHT) {
            for (int cluster = 1; cluster <= CLUSTERS_MAX; cluster++) {
                snprintf(name, sizeof name, "light.%d", cluster);
                list = document_push(list, shared_parameter(shared, id, name));
            }
        } else if (id == PARAM_CLUSTERS && endpoint->needs_clusters) {
            list = document_push(list, parameter(id, PARAM_TABLE[id].name, true));
        } else {
            list = document_push(list, shared_parameter(shared, id, PARAM_TABLE[id].name));
        }
    }
    return is_change(route) ? push_conditions(list) : list;
}

static json_t *headers(const HttpRoute *route) {
    const Endpoint *endpoint = route->data;
    bool drawn = endpoint->write == route_write_picture || endpoint->write == route_write_figure ||
                 route->handler == route_render_upload;
    bool framed = drawn && endpoint->work != WORK_TILE;
    const struct {
        const char *name;
        bool sent;
    } all[] = {{"ETag", has_etag(route)},
               {"Linelight-Version", endpoint->write},
               {"Linelight-Ranked-Version", endpoint->write},
               {"Linelight-Phi", drawn},
               {"Linelight-Bbox", framed},
               {"Linelight-Size", framed}};
    json_t *json = json_object();
    for (size_t i = 0; i < sizeof all / sizeof *all; i++) {
        if (all[i].sent)
            json = document_put(json, all[i].name, reference("headers/", all[i].name));
    }
    return json;
}

static json_t *success(const HttpRoute *route, const char *description) {
    const Endpoint *endpoint = route->data;
    char media[NAME_SIZE];
    snprintf(media, sizeof media, "%.*s", (int)strcspn(endpoint->media, ";"), endpoint->media);
    json_t *content = endpoint->schema
                          ? json_pack("{so}", "schema", reference("schemas/", endpoint->schema))
                          : json_object();
    return json_pack("{ss so s{so}}", "description", description, "headers", headers(route),
                     "content", media, content);
}

static json_t *responses(const HttpRoute *route) {
    const Endpoint *endpoint = route->data;
    json_t *all;
    if (!endpoint->media)
        all = json_pack("{s{ss}}", "204", "description",
                        route->method == HTTP_DELETE ? "Deleted" : "Stored");
    else if (route->method == HTTP_PUT || route->handler == route_add_points)
        all = json_pack("{so so}", "200",
                        success(route, route->method == HTTP_PUT ? "Replaced" : "Added"), "201",
                        success(route, "Created"));
    else
        all = json_pack("{so}", "200", success(route, endpoint->summary));
    if (is_change(route))
        all = document_put(all, "412", reference("responses/", "Problem"));
    if (has_etag(route))
        all = document_put(all, "304", reference("responses/", "NotModified"));
    return document_put(all, "default", reference("responses/", "Problem"));
}

static json_t *operation(const HttpRoute *route, json_t *shared) {
    const Endpoint *endpoint = route->data;
    json_t *json =
        json_pack("{ss ss so so}", "operationId", endpoint->operation, "summary", endpoint->summary,
                  "parameters", parameters(route, shared), "responses", responses(route));
    if (endpoint->groups & PARAMS_UPLOAD)
        json =
            document_put(json, "requestBody",
                         reference("requestBodies/",
                                   route->handler == route_remote_write ? "RemoteWrite" : "Lines"));
    if (strncmp(route->pattern, "/v1/", 4) != 0)
        json = document_put(json, "security", json_array());
    return json;
}

static json_t *paths(const HttpRequest *request, json_t *shared) {
    static const char *const METHODS[] = {
        [HTTP_GET] = "get", [HTTP_PUT] = "put", [HTTP_POST] = "post", [HTTP_DELETE] = "delete"};
    json_t *all = json_object();
    size_t count;
    const HttpRoute *routes = http_routes(request, &count);
    for (const HttpRoute *route = routes; route < routes + count; route++) {
        json_t *path = json_incref(json_object_get(all, route->pattern));
        path = document_put(path ? path : json_object(), METHODS[route->method],
                            operation(route, shared));
        all = document_put(all, route->pattern, path);
    }
    return all;
}

static bool send_document(HttpRequest *request, Error *error) {
    json_t *shared = json_object();
    json_t *document =
        json_pack("{ss s{ss ss ss} s[{ss}] s[{}{s[]}] so}", "openapi", "3.1.0", "info", "title",
                  "linelight", "version", "1", "description", ABOUT, "servers", "url",
                  http_base_url(request), "security", "bearer", "paths", paths(request, shared));
    Bytes body = {0};
    document_join(&body, document, "{\"components\":");
    document_join(&body, json_pack("{so}", "parameters", shared), (const char *)COMPONENTS);
    bytes_text(&body, "}\n");
    return http_send_bytes(request, 200, MEDIA_JSON, &body, error);
}

bool route_openapi(HttpRequest *request, Error *error) {
    Params params;
    return route_params(request, &params, error) &&
           http_defer(request, QUEUE_SMALL, DOCUMENT_BYTES, send_document);
}
