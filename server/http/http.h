/* What a route sees of HTTP: a parsed request, which it reads through request.h and answers
 * through answer.h.
 *
 * A route's handler first runs on an event loop, where it must not wait or compute. It answers
 * there (a 304, a cached picture), fails, or names another handler with http_defer, which then runs
 * on a worker. One thread has a request at a time. Before any handler runs, the server has checked
 * the Host, the Origin, tokens and --read-only. It also answers HEAD, OPTIONS, 404 and 405. */
#ifndef SERVER_HTTP_HTTP_H
#define SERVER_HTTP_HTTP_H

#include "engine/base/job.h"

#include <stddef.h>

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

/* The name of the route whose bodies are protocol buffers in Snappy. Others take gzip. */
#define HTTP_REMOTE_WRITE "remote_write"

/* Each queue has its own workers, so work in one never waits for work in another. */
typedef enum {
    QUEUE_SMALL,  /* tiles, lists and other work of milliseconds */
    QUEUE_LARGE,  /* large pictures, long lists */
    QUEUE_UPLOAD, /* whatever reads a body or writes a dataset */
    QUEUE_SHARED, /* not for http_defer: requests come here for what cache/prerequisite.h names */
    QUEUE_COUNT
} QueueId;

enum { HTTP_MAX_CAPTURES = 4, HTTP_MAX_PAIRS = 256 };

/* Everything here lasts as long as the request. */
struct HttpRequest {
    const HttpRoute *route;
    void *context;                           /* HttpOptions.context */
    const char *captures[HTTP_MAX_CAPTURES]; /* decoded, in the pattern's order */
    /* In the order sent, with repeats, but without "token" and names that start with "_". */
    const HttpPair *query;
    size_t query_count;
    int64_t received; /* in Unix seconds */
    /* Has a pool, and is cancelled when the client leaves. Its stages
     * become Server-Timing. */
    Job job;
};

#endif
