/* What an HTTP server is given: its routes, its access rules and its limits. */
#ifndef SERVER_HTTP_OPTIONS_H
#define SERVER_HTTP_OPTIONS_H

#include "server/base/bytes.h"
#include "server/http/http.h"

/* Whatever this points to must outlive the server. */
typedef struct {
    const HttpRoute *routes;
    size_t route_count;
    void *context; /* given to every handler, and to the functions below */
    Pool *pool;    /* for small requests. The server makes another as large for long work. */
    /* Optional. Adds the application's own metrics, on an event loop. */
    void (*write_metrics)(void *context, Bytes *text);
    /* Optional. Called on a worker that has been given `starting` bytes, of `granted` in all. */
    void (*make_room)(void *context, uint64_t starting, uint64_t granted);
    /* Optional. Tells the names that belong in the query, and so are refused as form fields. */
    bool (*is_parameter)(const char *name);

    const char *listen;             /* "HOST:PORT" */
    const char *token, *read_token; /* or NULL */
    const char *cors;               /* origins with commas between, "*" or NULL */
    const char *public_url;         /* or NULL */
    bool read_only;
    bool log_requests; /* to standard error */

    int max_connections;
    int queue_depth;      /* requests that may wait in each queue */
    int idle_seconds;     /* of silence on a connection; also the time allowed for headers */
    int drain_seconds;    /* how long http_stop lets requests run */
    uint64_t min_rate;    /* bytes a second at which a body must arrive or be taken */
    uint64_t max_body;    /* bytes */
    uint64_t work_memory; /* bytes, for the estimates of all work that runs at once */
} HttpOptions;

#endif
