/* The HTTP server: event loops, workers, access rules, limits, the request log and metrics. */
#ifndef SERVER_HTTP_SERVER_H
#define SERVER_HTTP_SERVER_H

#include "server/http/http.h"

/* Whatever this points to must outlive the server. */
typedef struct {
    const HttpRoute *routes;
    size_t route_count;
    void *context; /* given to every handler, and to write_metrics */
    Pool *pool;
    /* Optional. Adds the application's own metrics, on an event loop. */
    void (*write_metrics)(void *context, Bytes *text);
    /* Optional. Tells the names that belong in the query, and so are refused as form fields. */
    bool (*is_parameter)(const char *name);

    const char *listen;             /* "HOST:PORT" */
    const char *token, *read_token; /* or NULL */
    const char *cors;               /* origins with commas between, "*" or NULL */
    const char *public_url;         /* or NULL */
    bool read_only;
    bool log_requests; /* to standard error */

    int max_connections;
    int queue_depth;      /* requests that may wait in each lane */
    int idle_seconds;     /* of silence on a connection; also the time allowed for headers */
    int drain_seconds;    /* how long http_stop lets requests run */
    uint64_t min_rate;    /* bytes a second at which a body must arrive or be taken */
    uint64_t max_body;    /* bytes */
    uint64_t work_memory; /* bytes, for the estimates of all work that runs at once */
} HttpOptions;

typedef struct HttpServer HttpServer;

/* Checks the options and binds the address, but answers nobody yet. A bad option gives
 * ERROR_PARAMETER. `options` is read again by http_start, and may gain its routes until then. */
HttpServer *http_open(const HttpOptions *options, Error *error);

bool http_start(HttpServer *server, Error *error);

/* "http://HOST:PORT", with the port that was bound. */
const char *http_url(const HttpServer *server);

/* Stops accepting, finishes the requests under way and frees the server. Accepts NULL. */
void http_stop(HttpServer *server);

/* For write_metrics. A name that ends in "_total" is a counter, and any other a gauge. */
void http_write_metric(Bytes *text, const char *name, const char *help, uint64_t value);

/* The same for a metric with one label: its heading, then each of its samples. */
void http_write_heading(Bytes *text, const char *name, const char *help);
void http_write_sample(Bytes *text, const char *name, const char *label, const char *label_value,
                       uint64_t value);

#endif
