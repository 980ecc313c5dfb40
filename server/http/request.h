/* What a handler may ask of its request. A string that is returned lasts as long as the request. */
#ifndef SERVER_HTTP_REQUEST_H
#define SERVER_HTTP_REQUEST_H

#include "server/base/source.h"
#include "server/http/http.h"

/* A request header's value, or NULL. */
const char *http_header(const HttpRequest *request, const char *name);

/* Where clients reach the daemon, with no final slash: --public-url, else from the Host header. */
const char *http_base_url(HttpRequest *request);

/* The read token if the client sent it as "token=", else NULL: for tile URLs given back to it. */
const char *http_query_token(const HttpRequest *request);

/* Every route of the server that has the request. */
const HttpRoute *http_routes(const HttpRequest *request, size_t *count);

/* Zeroed memory that is freed with the request, or NULL. The first 4 KB or so cost no malloc. */
void *http_alloc(HttpRequest *request, size_t size, Error *error);

/* Has `work` run on a worker once this handler has returned and `memory` bytes, an estimate of its
 * peak, fit in the budget. A full queue gives 503. A worker may defer again, to change its queue or
 * estimate, unless it has begun to read the body. Returns true. */
bool http_defer(HttpRequest *request, QueueId id, uint64_t memory, HttpHandler work);

/* For work whose size shows only on a worker. Unless the request was deferred to this queue with
 * this much memory, it fails with ERROR_DEFERRED, and the handler starts over there. */
bool http_require(HttpRequest *request, QueueId id, uint64_t memory, Error *error);

/* The body's declared length in bytes, or 0 if it is chunked or absent. */
uint64_t http_body_size(const HttpRequest *request);

/* The body of a PUT or POST, or the file in it if it is a multipart form. Read it on a worker. A
 * body that is cut short, too slow or too large is an error, never an end. */
Source http_body(HttpRequest *request);

#endif
