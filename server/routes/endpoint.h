/* What the files of this folder share. Each row of ROUTES has an Endpoint as its data. */
#ifndef SERVER_ROUTES_ENDPOINT_H
#define SERVER_ROUTES_ENDPOINT_H

#include "server/picture/picture.h"
#include "server/routes/document.h"
#include "server/routes/routes.h"

#define MEDIA_JSON "application/json"
#define MEDIA_PNG "image/png"

/* Raise it whenever the same data would be written out another way: ETags depend on it. */
enum { ANSWER_VERSION = 1 };

enum { USUAL_LIMIT = 100 };

/* A finished body, with the headers that say what a picture shows. Those are empty elsewhere. */
typedef struct {
    Bytes body;
    char phi[DOCUMENT_NUMBER_SIZE], bbox[4 * DOCUMENT_NUMBER_SIZE], size[DOCUMENT_NUMBER_SIZE];
} Result;

/* One request about the lines of a dataset. */
typedef struct {
    const struct Endpoint *endpoint;
    Job *job;
    const Memo *memo;
    const Dataset *dataset; /* NULL on the event loop */
    const Summary *summary;
    int64_t tile_x, tile_y;
    Params params;
} Ask;

/* Decides how a request is read, the queue that it waits in, and its estimate of memory. */
typedef enum {
    WORK_LIST,   /* reads off the ranking */
    WORK_SEARCH, /* goes through many lines on the ranking grid */
    WORK_POINT,  /* looks at one pixel of a view or a zoom level */
    WORK_TILE,
    WORK_VIEW, /* goes through a whole view or a zoom level */
    WORK_FIGURE,
} Work;

typedef struct Endpoint {
    const char *operation, *summary; /* for OpenAPI */
    ParamGroups groups;
    const char *media;  /* of the answer; NULL for one with no body */
    const char *schema; /* of a JSON answer, in schema/components.json */
    bool needs_clusters, is_ogc;

    /* The rest is for route_lines. */
    bool (*write)(Ask *ask, Result *result, Error *error);
    Work work;
    const char *kept; /* the kind under which the cache keeps the result, or NULL */
    int variant;      /* a tile's pixel ratio, or a FigureFormat */
} Endpoint;

/* answer.c */

/* Reads the query as the route's endpoint says. */
bool route_params(const HttpRequest *request, Params *params, Error *error);

/* The entry that the path names. The caller releases it. */
const CatalogEntry *route_entry(const HttpRequest *request, Error *error);

/* Refuses a view that is invalid or has too many pixels, and otherwise estimates its memory. */
bool route_view_cost(const Ask *ask, const Service *service, uint64_t *memory, Error *error);

void route_picture_headers(HttpRequest *request, const Result *result);

/* The handler of every endpoint that has `write`. */
bool route_lines(HttpRequest *request, Error *error);

/* datasets.c */
bool route_list(HttpRequest *request, Error *error);
bool route_describe(HttpRequest *request, Error *error);
bool route_put(HttpRequest *request, Error *error);
bool route_delete(HttpRequest *request, Error *error);
bool route_render_upload(HttpRequest *request, Error *error);

/* pictures.c */
bool route_write_picture(Ask *ask, Result *result, Error *error);
bool route_write_figure(Ask *ask, Result *result, Error *error);
bool route_write_legend_png(Ask *ask, Result *result, Error *error);
bool route_write_legend_json(Ask *ask, Result *result, Error *error);
bool route_write_distortion(Ask *ask, Result *result, Error *error);
bool route_write_pick(Ask *ask, Result *result, Error *error);

/* lines.c */
bool route_write_ranking(Ask *ask, Result *result, Error *error);
bool route_write_ranking_csv(Ask *ask, Result *result, Error *error);
bool route_write_line(Ask *ask, Result *result, Error *error);
bool route_write_similar(Ask *ask, Result *result, Error *error);
bool route_write_clusters(Ask *ask, Result *result, Error *error);

/* maps.c */
bool route_layer(HttpRequest *request, Error *error);

/* site.c */
bool route_viewer(HttpRequest *request, Error *error);
bool route_colormaps(HttpRequest *request, Error *error);

/* openapi.c */
bool route_openapi(HttpRequest *request, Error *error);

#endif
