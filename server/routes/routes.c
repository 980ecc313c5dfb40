/* The table of routes. It drives routing, the checking of parameters, and OpenAPI. */
#include "server/routes/routes.h"

#include "server/figure/figure.h"
#include "server/http/monitoring.h"
#include "server/routes/anomaly_metrics.h"
#include "server/routes/answer.h"
#include "server/routes/batches.h"
#include "server/routes/datasets.h"
#include "server/routes/description.h"
#include "server/routes/histogram.h"
#include "server/routes/lines.h"
#include "server/routes/maps.h"
#include "server/routes/openapi.h"
#include "server/routes/pictures.h"
#include "server/routes/remote_write.h"
#include "server/routes/site.h"

#define DATASET "/v1/datasets/{name}"
#define ENDPOINT(operation_, summary_, ...)                                                        \
    (&(const Endpoint){.operation = (operation_), .summary = (summary_), __VA_ARGS__})
#define JSON(schema_) .media = MEDIA_JSON, .schema = (schema_)
#define KEPT_PICTURE(media_) .media = (media_), .kept = "picture"

enum {
    READ = PARAMS_VERSION | PARAMS_FRESH | PARAMS_TOKEN,
    VIEW_OR_LEVEL = READ | PARAMS_PICTURE | PARAMS_LEVEL | PARAMS_RETINA,
    ONE_LINE = READ | PARAMS_LINE | PARAMS_RANKING | PARAMS_FILTER | PARAMS_CLUSTERS,
    FIGURE = READ | PARAMS_PICTURE | PARAMS_LABELS,
};

// clang-format off
const HttpRoute ROUTES[] = {
    /* The @2x row must come first, since the other's {y} would match it too. */
    {HTTP_GET, DATASET "/tiles/{z}/{x}/{y}@2x.png", "tile", route_lines,
     ENDPOINT("getRetinaTile", "A tile of 512 pixels, with the same ground as that of 256",
              .groups = READ | PARAMS_LOOK, KEPT_PICTURE(MEDIA_PNG), .write = route_write_picture,
              .work = WORK_TILE, .is_fixed = true, .variant = 2)},
    {HTTP_GET, DATASET "/tiles/{z}/{x}/{y}.png", "tile", route_lines,
     ENDPOINT("getTile", "A tile of 256 pixels",
              .groups = READ | PARAMS_LOOK, KEPT_PICTURE(MEDIA_PNG), .write = route_write_picture,
              .work = WORK_TILE, .is_fixed = true, .variant = 1)},
    {HTTP_GET, DATASET "/render.png", "render", route_lines,
     ENDPOINT("getRender", "A full render",
              .groups = READ | PARAMS_PICTURE, KEPT_PICTURE(MEDIA_PNG), .write = route_write_picture,
              .work = WORK_VIEW, .is_fixed = true)},
    {HTTP_GET, DATASET "/figure.png", "figure", route_lines,
     ENDPOINT("getFigurePng", "The render with axes, labels and a colour bar",
              .groups = FIGURE, KEPT_PICTURE(MEDIA_PNG), .write = route_write_figure,
              .work = WORK_FIGURE, .variant = FIGURE_PNG)},
    {HTTP_GET, DATASET "/figure.svg", "figure", route_lines,
     ENDPOINT("getFigureSvg", "The figure as SVG",
              .groups = FIGURE, KEPT_PICTURE("image/svg+xml"), .write = route_write_figure,
              .work = WORK_FIGURE, .variant = FIGURE_SVG)},
    {HTTP_GET, DATASET "/figure.pdf", "figure", route_lines,
     ENDPOINT("getFigurePdf", "The figure as PDF",
              .groups = FIGURE, KEPT_PICTURE("application/pdf"), .write = route_write_figure,
              .work = WORK_FIGURE, .variant = FIGURE_PDF)},
    {HTTP_GET, DATASET "/legend.png", "legend", route_lines,
     ENDPOINT("getLegendPng", "The colour bar of a view or a zoom level",
              .groups = VIEW_OR_LEVEL, KEPT_PICTURE(MEDIA_PNG), .write = route_write_legend_png,
              .work = WORK_VIEW)},
    {HTTP_GET, DATASET "/legend.json", "legend", route_lines,
     ENDPOINT("getLegend", "The colour scale of a view or a zoom level",
              .groups = VIEW_OR_LEVEL, JSON("Legend"), .kept = "answer",
              .write = route_write_legend_json, .work = WORK_VIEW)},
    {HTTP_GET, DATASET "/distortion", "distortion", route_lines,
     ENDPOINT("getDistortion", "How far the shading moves colours from the plain plot",
              .groups = VIEW_OR_LEVEL, JSON("Distortion"), .kept = "answer",
              .write = route_write_distortion, .work = WORK_SURVEY)},
    {HTTP_GET, DATASET "/pick", "pick", route_lines,
     ENDPOINT("getPick", "The density and the lines at a point",
              .groups = VIEW_OR_LEVEL | PARAMS_POINT | PARAMS_LIMIT, JSON("Pick"),
              .write = route_write_pick, .work = WORK_POINT)},
    {HTTP_GET, DATASET "/ranking", "ranking", route_lines,
     ENDPOINT("getRanking", "The lines in order of outlierness",
              .groups = READ | PARAMS_RANKED_LIST, JSON("Ranking"), .write = route_write_ranking,
              .work = WORK_LIST)},
    {HTTP_GET, DATASET "/ranking.csv", "ranking", route_lines,
     ENDPOINT("getRankingCsv", "The ranking as CSV",
              .groups = READ | PARAMS_RANKED_LIST, .media = "text/csv; charset=utf-8",
              .write = route_write_ranking_csv, .work = WORK_LIST)},
    {HTTP_GET, DATASET "/anomalies", "anomalies", route_lines,
     ENDPOINT("getAnomalies", "The oddest lines, each with what is odd about it and where",
              .groups = READ | PARAMS_LIST, .by_anomaly = true, JSON("Anomalies"),
              .write = route_write_anomalies, .work = WORK_LIST)},
    {HTTP_GET, DATASET "/anomalies.csv", "anomalies", route_lines,
     ENDPOINT("getAnomaliesCsv", "The anomalies as CSV",
              .groups = READ | PARAMS_LIST, .by_anomaly = true, .media = "text/csv; charset=utf-8",
              .write = route_write_anomalies_csv, .work = WORK_LIST)},
    {HTTP_GET, DATASET "/metrics", "anomaly_metrics", route_lines,
     ENDPOINT("getAnomalyMetrics", "The top anomaly scores and the flagged count, for Prometheus",
              .groups = READ | PARAMS_LIST, .by_anomaly = true,
              .media = "text/plain; version=0.0.4; charset=utf-8",
              .write = route_write_anomaly_metrics, .work = WORK_LIST)},
    {HTTP_GET, DATASET "/histogram", "histogram", route_lines,
     ENDPOINT("getHistogram", "Counts of lines by an attribute or by time",
              .groups = READ | PARAMS_HISTOGRAM | PARAMS_FILTER | PARAMS_LIMIT, JSON("Histogram"),
              .kept = "answer", .write = route_write_histogram, .work = WORK_COUNT)},
    {HTTP_GET, DATASET "/line", "line", route_lines,
     ENDPOINT("getLine", "One line as a GeoJSON Feature, with its scores",
              .groups = ONE_LINE,
              .media = "application/geo+json", .schema = "Line", .write = route_write_line,
              .work = WORK_LIST)},
    {HTTP_GET, DATASET "/similar", "similar", route_lines,
     ENDPOINT("getSimilar", "The lines most like one line",
              .groups = ONE_LINE | PARAMS_SEARCH | PARAMS_LIMIT, JSON("Similar"),
              .kept = "answer", .write = route_write_similar, .work = WORK_SEARCH)},
    {HTTP_GET, DATASET "/clusters", "clusters", route_lines,
     ENDPOINT("getClusters", "The size and hue of each cluster",
              .groups = READ | PARAMS_CLUSTERS | PARAMS_HUES | PARAMS_FILTER, .needs_clusters = true,
              JSON("Clusters"), .kept = "answer", .write = route_write_clusters, .work = WORK_LIST)},
    {HTTP_GET, DATASET "/tilejson.json", "tilejson", route_layer,
     ENDPOINT("getTileJson", "TileJSON 3.0.0, for geographic data",
              .groups = READ | PARAMS_LOOK | PARAMS_RETINA, JSON("TileJson"))},
    {HTTP_GET, DATASET "/wmts.xml", "wmts", route_layer,
     ENDPOINT("getWmts", "WMTS 1.0.0 capabilities, for geographic data",
              .groups = READ | PARAMS_LOOK | PARAMS_RETINA, .media = "application/xml",
              .is_ogc = true)},

    {HTTP_GET, DATASET, "dataset", route_describe,
     ENDPOINT("getDataset", "A dataset's description", .groups = READ, JSON("Dataset"))},
    {HTTP_PUT, DATASET, "upload", route_put,
     ENDPOINT("putDataset", "Reads lines, ranks them and stores both",
              .groups = PARAMS_UPLOAD | PARAMS_RETAIN, JSON("Dataset"))},
    {HTTP_POST, DATASET "/points", "points", route_add_points,
     ENDPOINT("addPoints", "Adds a batch of points, and makes the dataset if there is none",
              .groups = PARAMS_UPLOAD | PARAMS_RETAIN | PARAMS_FRESH, JSON("Dataset"))},
    {HTTP_POST, DATASET "/remote-write", HTTP_REMOTE_WRITE, route_remote_write,
     ENDPOINT("remoteWrite", "Adds the samples of a Prometheus remote write, as a batch",
              .groups = PARAMS_UPLOAD | PARAMS_RETAIN)},
    {HTTP_DELETE, DATASET "/line", "delete_line", route_delete_line,
     ENDPOINT("deleteLine", "Removes one line", .groups = PARAMS_LINE)},
    {HTTP_DELETE, DATASET, "delete", route_delete,
     ENDPOINT("deleteDataset", "Deletes a dataset", .groups = 0)},
    {HTTP_GET, "/v1/datasets", "datasets", route_list,
     ENDPOINT("listDatasets", "The datasets, by name",
              .groups = PARAMS_PAGE | PARAMS_TOKEN, JSON("DatasetList"))},
    {HTTP_POST, "/v1/render.png", "render_upload", route_render_upload,
     ENDPOINT("renderUpload", "An upload and its picture in one call, with nothing stored",
              .groups = PARAMS_UPLOAD | PARAMS_PICTURE | PARAMS_FIGURE | PARAMS_LABELS,
              .media = MEDIA_PNG, .work = WORK_VIEW, .variant = FIGURE_PNG)},
    {HTTP_GET, "/v1/colormaps", "colormaps", route_colormaps,
     ENDPOINT("listColormaps", "The named colormaps and their stops",
              .groups = PARAMS_TOKEN, JSON("ColormapList"))},

    {HTTP_GET, "/healthz", "healthz", http_healthz,
     ENDPOINT("getHealth", "Whether the daemon is alive", .media = "text/plain")},
    {HTTP_GET, "/metrics", "metrics", http_metrics,
     ENDPOINT("getMetrics", "Metrics for Prometheus", .media = "text/plain")},
    {HTTP_GET, "/openapi.json", "openapi", route_openapi,
     ENDPOINT("getOpenApi", "This document", .media = MEDIA_JSON)},
    {HTTP_GET, "/", "viewer", route_viewer,
     ENDPOINT("getViewer", "The viewer", .media = "text/html")},
    {HTTP_GET, "/viewer/{file}", "viewer", route_viewer,
     ENDPOINT("getViewerFile", "One of the viewer's files", .media = "*/*")},
};
// clang-format on

const size_t ROUTE_COUNT = sizeof ROUTES / sizeof *ROUTES;
