/* What a route sees of HTTP: a parsed request, and ways to answer it.
 *
 * A route's handler first runs on an event loop, where it must not wait or compute. It answers
 * there (a 304, a cached picture), fails, or names another handler with http_defer, which then runs
 * on a worker. One thread has a request at a time. Before any handler runs, the server has checked
 * the Host, the Origin, tokens and --read-only. It also answers HEAD, OPTIONS, 404 and 405. */
#ifndef SERVER_HTTP_HTTP_H
#define SERVER_HTTP_HTTP_H

#include "engine/job.h"
#include "server/base/bytes.h"
#include "server/base/source.h"

/* A HEAD request is routed as HTTP_GET. */
typedef enum { HTTP_GET, HTTP_PUT, HTTP_POST, HTTP_DELETE } HttpMethod;

/* Percent-decoded, valid UTF-8 and never NULL: a name without "=" has the value "". */
typedef struct {
    const char *name, *value;
} HttpPair;

typedef struct HttpRequest HttpRequest;

/* True after one call of http_send*, a true http_not_modified or http_defer. False after filling
 * `error`, which is sent as problem+json in place of any answer and headers given so far. */
typedef bool (*HttpHandler)(HttpRequest *request, Error *error);

typedef struct {
    HttpMethod method;
    /* Such as "/v1/datasets/{name}/tiles/{z}/{x}/{y}@2x.png". A segment is literal, or a {capture}
     * of at least one character and then a literal ending. The first row that matches wins. */
    const char *pattern;
    const char *name; /* the "route" label in /metrics; rows may share one */
    HttpHandler handler;
    const void *data; /* for the handler's own use */
} HttpRoute;

enum { HTTP_MAX_CAPTURES = 4, HTTP_MAX_PAIRS = 256 };

/* Everything here, and every string that a function below returns, lasts as long as the request. */
struct HttpRequest {
    const HttpRoute *route;
    void *context;                           /* HttpOptions.context */
    const char *captures[HTTP_MAX_CAPTURES]; /* decoded, in the pattern's order */
    /* In the order sent, with repeats, but without "token" and names that start with "_". */
    const HttpPair *query;
    size_t query_count;
    /* Has the pool, is urgent in LANE_SMALL, and is cancelled when the client leaves. Its stages
     * become Server-Timing. */
    Job job;
    void *state; /* NULL at first; for handlers to pass things on */
};

/* A request header's value, or NULL. */
const char *http_header(const HttpRequest *request, const char *name);

/* Where clients reach the daemon, with no final slash: --public-url, else from the Host header. */
const char *http_base_url(HttpRequest *request);

/* The read token if the client sent it as "token=", else NULL: for tile URLs given back to it. */
const char *http_query_token(const HttpRequest *request);

/* Zeroed memory that is freed with the request, or NULL. The first 4 KB or so cost no malloc. */
void *http_alloc(HttpRequest *request, size_t size, Error *error);

/* Calls `cleanup(argument)` when the request ends in any way, on any thread, even if deferred work
 * never ran. At most four for a request; the last given runs first. */
void http_on_end(HttpRequest *request, void (*cleanup)(void *argument), void *argument);

/* Each lane has its own workers and queue, so work in one never waits for work in another. */
typedef enum {
    LANE_SMALL,  /* tiles, lists and other work of milliseconds */
    LANE_LARGE,  /* large pictures, rankings */
    LANE_UPLOAD, /* whatever reads a body or writes a dataset */
    LANE_COUNT
} Lane;

/* Has `work` run on a worker once this handler has returned and `memory` bytes, an estimate of its
 * peak, fit in the budget. A full queue gives 503. A worker may defer again, to change its lane or
 * estimate, unless it has begun to read the body. Returns true. */
bool http_defer(HttpRequest *request, Lane lane, uint64_t memory, HttpHandler work);

/* The body's declared length in bytes, or 0 if it is chunked or absent. */
uint64_t http_body_size(const HttpRequest *request);

/* The body of a PUT or POST, or the file in it if it is a multipart form. Read it on a worker. A
 * body that is cut short, too slow or too large is an error, never an end. */
Source http_body(HttpRequest *request);

/* Adds a response header; both strings are copied. Control characters in `value` become spaces. A
 * failed allocation turns the answer into an error. The server adds Server-Timing, CORS headers,
 * X-Content-Type-Options and, unless they are given, Cache-Control (no-cache) and, for HTML, SVG
 * and XML, a Content-Security-Policy that allows no script. */
void http_set_header(HttpRequest *request, const char *name, const char *value);

/* Gives the answer an ETag (`tag`, without quotes) and a Cache-Control to match. True if the client
 * has this version, in which case 304 is the answer and the handler is done. A later call replaces
 * what an earlier one set. */
bool http_not_modified(HttpRequest *request, const char *tag, bool immutable);

/* Answers with `data`, which is not copied. `release(owner)`, unless NULL, is called on some thread
 * when the bytes are no longer needed, whatever happens. `type` is a string literal, or NULL with
 * no body. Returns true. */
bool http_send(HttpRequest *request, int status, const char *type, const void *data, size_t size,
               void (*release)(void *owner), void *owner);

/* Answers with `body`, which it takes and leaves zeroed. Fails if `body->failed`. */
bool http_send_bytes(HttpRequest *request, int status, const char *type, Bytes *body, Error *error);

/* The handlers of GET /healthz and GET /metrics. */
bool http_healthz(HttpRequest *request, Error *error);
bool http_metrics(HttpRequest *request, Error *error);

#endif
