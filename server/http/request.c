#include "server/http/request.h"

#include "server/http/body.h"

#include <assert.h>

const char *http_header(const HttpRequest *request, const char *name) {
    return exchange_header(exchange_of(request), name);
}

const char *http_base_url(HttpRequest *request) {
    Exchange *exchange = exchange_of(request);
    const HttpServer *server = exchange->server;
    if (server->access.public_url[0])
        return server->access.public_url;
    if (!exchange->host)
        return server->url;
    const char *url = exchange_format(exchange, "http://%s", exchange->host);
    exchange->answer.incomplete |= !url;
    return url ? url : server->url;
}

const char *http_query_token(const HttpRequest *request) {
    return exchange_of(request)->query_token;
}

const HttpRoute *http_routes(const HttpRequest *request, size_t *count) {
    const HttpOptions *options = exchange_of(request)->server->options;
    *count = options->route_count;
    return options->routes;
}

void *http_alloc(HttpRequest *request, size_t size, Error *error) {
    return exchange_alloc(exchange_of(request), size, error);
}

bool http_defer(HttpRequest *request, QueueId id, uint64_t memory, HttpHandler work) {
    Exchange *exchange = exchange_of(request);
    assert(work && id < QUEUE_SHARED);
    exchange->work = work;
    exchange->queue_id = id;
    exchange->memory = memory;
    return true;
}

bool http_require(HttpRequest *request, QueueId id, uint64_t memory, Error *error) {
    Exchange *exchange = exchange_of(request);
    assert(request->job.prerequisites && (id == QUEUE_SMALL || id == QUEUE_LARGE));
    if (exchange->queue_id == id && exchange->memory >= memory)
        return true;
    exchange->queue_id = id;
    exchange->memory = memory;
    return error_set(error, ERROR_DEFERRED, "The request goes on in another queue.");
}

uint64_t http_body_size(const HttpRequest *request) {
    return exchange_of(request)->body_size;
}

Source http_body(HttpRequest *request) {
    return (Source){body_read, exchange_of(request)};
}
