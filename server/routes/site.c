#include "server/routes/site.h"

#include "engine/colour/colormap.h"
#include "server/http/answer.h"
#include "server/routes/answer.h"
#include "server/viewer/assets.h"

#include <math.h>
#include <string.h>

enum { COLORMAP_STOPS = 33 };

/* The query is the page's own state, and is not looked at. */
bool route_viewer(HttpRequest *request, Error *error) {
    char path[128] = "/", tag[64];
    if (strchr(request->route->pattern, '{'))
        snprintf(path, sizeof path, "/viewer/%s", request->captures[0]);
    const Asset *asset = assets_find(path);
    if (!asset)
        return error_set(error, ERROR_NOT_FOUND, "The viewer has no file %s.", path);
    snprintf(tag, sizeof tag, "%.*s", (int)strlen(asset->etag) - 2, asset->etag + 1);
    http_set_header(request, "Content-Security-Policy", ASSETS_SECURITY_POLICY);
    return http_not_modified(request, tag, false) ||
           http_send(request, 200, asset->type, asset->data, asset->size, NULL, NULL);
}

static json_t *colormap_json(const char *name) {
    Colormap colormap;
    if (!colormap_parse(name, &colormap))
        return NULL;
    json_t *stops = json_array();
    for (int i = 0; i < COLORMAP_STOPS; i++) {
        Rgb colour = colormap_at(&colormap, i / (COLORMAP_STOPS - 1.0));
        stops = document_push(stops, json_sprintf("#%02lx%02lx%02lx", lround(colour.r * 255),
                                                  lround(colour.g * 255), lround(colour.b * 255)));
    }
    return json_pack("{ss sb so}", "name", name, "single_hue", colormap.single_hue, "stops", stops);
}

bool route_colormaps(HttpRequest *request, Error *error) {
    Params params;
    if (!route_params(request, &params, error))
        return false;
    json_t *list = json_array();
    for (size_t i = 0; colormap_name(i); i++)
        list = document_push(list, colormap_json(colormap_name(i)));
    return document_send(request, 200, json_pack("{so}", "colormaps", list), error);
}
