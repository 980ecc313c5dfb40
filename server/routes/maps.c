#include "server/routes/maps.h"

#include "server/http/answer.h"
#include "server/http/request.h"
#include "server/params/rules.h"
#include "server/params/write.h"
#include "server/routes/answer.h"

#include <math.h>
#include <string.h>

/* Web Mercator's half width in metres, and the size that WMTS assumes for a pixel. */
static const double HALF_WORLD = 20037508.342789244, PIXEL_METRES = 0.00028;

/* GDAL crops a layer to its box, which would cut the lines along the edges. */
static const double WMTS_MARGIN = 0.02;

typedef struct {
    HttpRequest *request;
    const CatalogEntry *entry;
    Params params;
} Layer;

/* Clients ask for no tile outside this box, so it must hold every line. Lines that span more than
 * half the globe may take a step across the antimeridian, and get all of it. `margin` is a share of
 * the longer side. */
static Box layer_bounds(const Summary *summary, double margin) {
    const double least_size = 1e-4;
    Box box = summary->bounds;
    double turn = box.x0 >= 180 ? -360 : box.x1 <= -180 ? 360 : 0;
    double pad = margin * fmax(box.x1 - box.x0, box.y1 - box.y0);
    double pad_x = pad + (box.x1 > box.x0 ? 0 : least_size);
    double pad_y = pad + (box.y1 > box.y0 ? 0 : least_size);
    box = (Box){box.x0 + turn - pad_x, box.y0 - pad_y, box.x1 + turn + pad_x, box.y1 + pad_y};
    if (box.x0 < -180 || box.x1 > 180 || box.x1 - box.x0 > 180) {
        box.x0 = -180;
        box.x1 = 180;
    }
    box.y0 = fmax(-VIEW_MAX_LATITUDE, fmin(box.y0, VIEW_MAX_LATITUDE - least_size));
    box.y1 = fmin(VIEW_MAX_LATITUDE, fmax(box.y1, least_size - VIEW_MAX_LATITUDE));
    return box;
}

/* The middle of the default view, and the deepest zoom at which it fits in two tiles. */
static json_t *layer_centre(const Summary *summary, Box bounds) {
    View view = view_of_box(PROJECTION_MERCATOR, summary->view, 2, 2);
    Point centre = view_to_data(&view, (Point){1, 1});
    double span = fmax(view.box.x1 - view.box.x0, view.box.y1 - view.box.y0);
    int zoom = (int)fmax(0, fmin(log2(2 * 360 / span), PARAMS_MAX_ZOOM));
    return json_pack("[ffi]", fmax(bounds.x0, fmin(remainder(centre.x, 360), bounds.x1)),
                     fmax(bounds.y0, fmin(centre.y, bounds.y1)), zoom);
}

/* `indices` is how the kind of document writes {z}/{x}/{y}. */
static bool write_tile_url(const Layer *layer, const char *indices, Bytes *url) {
    bytes_format(url, "%s/v1/datasets/%s/tiles/%s%s.png", http_base_url(layer->request),
                 layer->entry->name, indices, layer->params.retina ? "@2x" : "");
    size_t path_size = url->size;
    params_write_query(&layer->params, PARAMS_LOOK | PARAMS_VERSION | PARAMS_FRESH, url);
    const char *token = http_query_token(layer->request);
    if (token) {
        bytes_text(url, url->size > path_size ? "&token=" : "?token=");
        params_escape(url, token);
    }
    return !url->failed;
}

static bool send_tilejson(const Layer *layer, Error *error) {
    const Summary *summary = &layer->entry->summary;
    Box bounds = layer_bounds(summary, 0);
    Bytes url = {0};
    json_t *document = NULL;
    if (write_tile_url(layer, "{z}/{x}/{y}", &url))
        document =
            json_pack("{ss ss ss ss s[s] si si si so so}", "tilejson", "3.0.0", "name",
                      layer->entry->name, "scheme", "xyz", "format", "png", "tiles", url.data,
                      "tileSize", PICTURE_TILE_SIZE, "minzoom", 0, "maxzoom", PARAMS_MAX_ZOOM,
                      "bounds", document_box(bounds), "center", layer_centre(summary, bounds));
    bytes_clear(&url);
    return document_send(layer->request, 200, document, error);
}

static void write_xml_text(Bytes *xml, const char *text) {
    for (; *text; text++) {
        if (*text == '&')
            bytes_text(xml, "&amp;");
        else if (strchr("<>\"'", *text))
            bytes_format(xml, "&#%d;", *text);
        else
            bytes_append(xml, text, 1);
    }
}

static void write_wmts_layer(const Layer *layer, const char *set, Bytes *xml) {
    const char *name = layer->entry->name; /* has no character that XML treats specially */
    Box box = layer_bounds(&layer->entry->summary, WMTS_MARGIN);
    char edges[4][DOCUMENT_NUMBER_SIZE];
    bytes_format(
        xml,
        "    <Layer>\n"
        "      <ows:Title>%s</ows:Title>\n"
        "      <ows:WGS84BoundingBox>\n"
        "        <ows:LowerCorner>%s %s</ows:LowerCorner>\n"
        "        <ows:UpperCorner>%s %s</ows:UpperCorner>\n"
        "      </ows:WGS84BoundingBox>\n"
        "      <ows:Identifier>%s</ows:Identifier>\n"
        "      <Style isDefault=\"true\"><ows:Identifier>default</ows:Identifier></Style>\n"
        "      <Format>image/png</Format>\n"
        "      <TileMatrixSetLink><TileMatrixSet>%s</TileMatrixSet></TileMatrixSetLink>\n"
        "      <ResourceURL format=\"image/png\" resourceType=\"tile\" template=\"",
        name, document_number(box.x0, edges[0]), document_number(box.y0, edges[1]),
        document_number(box.x1, edges[2]), document_number(box.y1, edges[3]), name, set);
    Bytes url = {0};
    if (write_tile_url(layer, "{TileMatrix}/{TileCol}/{TileRow}", &url))
        write_xml_text(xml, url.data);
    else
        xml->failed = true;
    bytes_clear(&url);
    bytes_text(xml, "\"/>\n    </Layer>\n");
}

static void write_wmts_grid(const char *set, int tile_size, Bytes *xml) {
    bytes_format(xml,
                 "    <TileMatrixSet>\n"
                 "      <ows:Identifier>%s</ows:Identifier>\n"
                 "      <ows:SupportedCRS>urn:ogc:def:crs:EPSG::3857</ows:SupportedCRS>\n",
                 set);
    for (int zoom = 0; zoom <= PARAMS_MAX_ZOOM; zoom++) {
        int tiles = 1 << zoom;
        bytes_format(xml,
                     "      <TileMatrix>\n"
                     "        <ows:Identifier>%d</ows:Identifier>\n"
                     "        <ScaleDenominator>%.17g</ScaleDenominator>\n"
                     "        <TopLeftCorner>%.17g %.17g</TopLeftCorner>\n"
                     "        <TileWidth>%d</TileWidth>\n"
                     "        <TileHeight>%d</TileHeight>\n"
                     "        <MatrixWidth>%d</MatrixWidth>\n"
                     "        <MatrixHeight>%d</MatrixHeight>\n"
                     "      </TileMatrix>\n",
                     zoom, 2 * HALF_WORLD / tiles / tile_size / PIXEL_METRES, -HALF_WORLD,
                     HALF_WORLD, tile_size, tile_size, tiles, tiles);
    }
    bytes_text(xml, "    </TileMatrixSet>\n");
}

static bool send_wmts(const Layer *layer, Error *error) {
    const char *set = layer->params.retina ? "WebMercatorQuad2x" : "WebMercatorQuad";
    Bytes xml = {0};
    bytes_text(&xml, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
                     "<Capabilities xmlns=\"http://www.opengis.net/wmts/1.0\"\n"
                     "    xmlns:ows=\"http://www.opengis.net/ows/1.1\" version=\"1.0.0\">\n"
                     "  <ows:ServiceIdentification>\n"
                     "    <ows:Title>linelight</ows:Title>\n"
                     "    <ows:ServiceType>OGC WMTS</ows:ServiceType>\n"
                     "    <ows:ServiceTypeVersion>1.0.0</ows:ServiceTypeVersion>\n"
                     "  </ows:ServiceIdentification>\n"
                     "  <Contents>\n");
    write_wmts_layer(layer, set, &xml);
    write_wmts_grid(set, picture_tile(&layer->params, 0, 0).width, &xml);
    bytes_text(&xml, "  </Contents>\n</Capabilities>\n");
    return http_send_bytes(layer->request, 200, "application/xml", &xml, error);
}

static bool read_layer(Layer *layer, Error *error) {
    const Summary *summary = &layer->entry->summary;
    if (summary->kind != KIND_GEOGRAPHIC)
        return error_set(error, ERROR_PARAMETER,
                         "This document applies to geographic data only, and the kind of \"%s\" is "
                         "%s. Its tiles are on a grid of their own.",
                         layer->entry->name, summary_kind_name(summary->kind));
    return route_params(layer->request, &layer->params, error) &&
           params_use_zoom(&layer->params, 0, error) && params_bind(&layer->params, summary, error);
}

/* A map client shows no reason for tiles that fail, so the style is refused here instead. */
static bool check_against_lines(const Layer *layer, Error *error) {
    const Service *service = layer->request->context;
    Job *job = &layer->request->job;
    const Dataset *dataset = catalog_open(service->catalog, layer->entry->name, job, error);
    Params params = layer->params;
    params_drop_surveys(&params);
    Picture picture;
    bool ok = dataset && params_bind(&params, &dataset->content.summary, error) &&
              picture_open(&picture, dataset, &params, NULL, job, error);
    if (ok)
        picture_close(&picture);
    dataset_release(dataset);
    return ok;
}

static bool send_layer(HttpRequest *request, bool with_lines, Error *error) {
    const Endpoint *endpoint = request->route->data;
    Layer layer = {.request = request, .entry = route_entry(request, error)};
    bool ok = layer.entry && read_layer(&layer, error) &&
              (!with_lines || check_against_lines(&layer, error)) &&
              (endpoint->is_ogc ? send_wmts : send_tilejson)(&layer, error);
    record_release(layer.entry);
    return ok;
}

static bool send_layer_on_worker(HttpRequest *request, Error *error) {
    return send_layer(request, true, error);
}

bool route_layer(HttpRequest *request, Error *error) {
    Params params;
    if (!route_params(request, &params, error))
        return false;
    if (params.clusters || params.highlight_id_count || params.filter.where || params.group_by ||
        params.score == SCORE_ATTRIBUTE)
        return http_defer(request, QUEUE_SMALL, 0, send_layer_on_worker);
    return send_layer(request, false, error);
}
