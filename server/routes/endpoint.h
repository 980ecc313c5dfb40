/* What handlers work with. Each row of ROUTES has an Endpoint as its data. */
#ifndef SERVER_ROUTES_ENDPOINT_H
#define SERVER_ROUTES_ENDPOINT_H

#include "server/datasets/catalog.h"
#include "server/http/http.h"
#include "server/picture/picture.h"
#include "server/routes/document.h"

#define MEDIA_JSON "application/json"
#define MEDIA_PNG "image/png"

/* Raise it whenever the same data would be written out another way: ETags depend on it. */
enum { ANSWER_VERSION = 2 };

enum { USUAL_LIMIT = 100 };

/* What the handlers take as their context. */
typedef struct {
    Catalog *catalog;
    Cache *cache;              /* with a budget of 0 it still shares work in flight */
    const Memo *memo;          /* the cache's, or NULL when it keeps nothing */
    uint64_t max_upload_bytes; /* after decompression; 0 for no limit */
    uint64_t max_pixels;       /* of a full view; 0 for no limit but that on each side */
} Service;

/* A finished body, with the headers that say what a picture shows. Those are empty elsewhere. */
typedef struct {
    Bytes body;
    char phi[DOCUMENT_NUMBER_SIZE], bbox[4 * DOCUMENT_NUMBER_SIZE], size[DOCUMENT_NUMBER_SIZE];
} Result;

/* One request about the lines of a dataset. */
typedef struct {
    const struct Endpoint *endpoint;
    HttpRequest *request;
    Job *job;
    const Memo *memo;
    const Dataset *dataset; /* NULL on the event loop */
    const Summary *summary;
    int64_t tile_x, tile_y;
    Params params;
} LinesQuery;

/* Decides how a request is read, the queue that it waits in, and its estimate of memory. */
typedef enum {
    WORK_LIST,   /* reads off the ranking */
    WORK_SEARCH, /* goes through many lines on the ranking grid */
    WORK_COUNT,  /* goes through every line or point */
    WORK_POINT,  /* looks at one pixel of a view or a zoom level */
    WORK_TILE,
    WORK_VIEW,   /* goes through a whole view, or takes a zoom level's scale */
    WORK_SURVEY, /* goes through a whole view or a zoom level */
    WORK_FIGURE,
} Work;

typedef struct Endpoint {
    const char *operation, *summary; /* for OpenAPI */
    ParamGroups groups;
    const char *media;  /* of the answer; NULL for one with no body */
    const char *schema; /* of a JSON answer, in schema/components.json */
    bool needs_clusters, by_anomaly, is_ogc;

    /* The rest is for route_lines. */
    bool (*write)(LinesQuery *query, Result *result, Error *error);
    Work work;
    const char *kept; /* the kind under which the cache keeps the result, or NULL */
    /* The lines and the parameters alone decide it, in every release, so it may be immutable. Text
     * also depends on the names of columns and on the fonts, and JSON gains members. */
    bool is_fixed;
    int variant; /* a tile's pixel ratio, or a FigureFormat */
} Endpoint;

#endif
