/* The life of a request, and the memory that it owns. */
#include "server/http/exchange.h"

#include "server/http/lanes.h"
#include "server/http/log.h"
#include "server/http/metrics.h"
#include "server/http/target.h"

#include <assert.h>
#include <poll.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

typedef struct Block {
    struct Block *next;
    alignas(max_align_t) char data[];
} Block;

static void *allocate(Exchange *exchange, size_t size) {
    if (size <= EXCHANGE_ARENA_SIZE - exchange->arena_used) {
        void *memory = exchange->arena + exchange->arena_used;
        exchange->arena_used += (size + alignof(max_align_t) - 1) & -alignof(max_align_t);
        return memory;
    }
    Block *block = size < SIZE_MAX / 2 ? malloc(sizeof *block + size) : NULL;
    if (!block)
        return NULL;
    block->next = exchange->blocks;
    exchange->blocks = block;
    return block->data;
}

void *http_alloc(HttpRequest *request, size_t size, Error *error) {
    void *memory = allocate(exchange_of(request), size);
    if (!memory) {
        error_memory(error);
        return NULL;
    }
    return memset(memory, 0, size);
}

char *exchange_copy(Exchange *exchange, const char *text) {
    size_t size = strlen(text) + 1;
    char *copy = allocate(exchange, size);
    return copy ? memcpy(copy, text, size) : NULL;
}

char *exchange_format(Exchange *exchange, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    char *text = length < 0 ? NULL : allocate(exchange, (size_t)length + 1);
    if (!text)
        return NULL;
    va_start(arguments, format);
    vsnprintf(text, (size_t)length + 1, format, arguments);
    va_end(arguments);
    return text;
}

Exchange *exchange_create(HttpServer *server, const char *target) {
    /* One byte past the limit shows that the target is too long. */
    size_t length = strnlen(target, TARGET_MAX_SIZE + 1);
    Exchange *exchange = malloc(sizeof *exchange + EXCHANGE_ARENA_SIZE + length + 1);
    if (!exchange)
        return NULL;
    *exchange = (Exchange){
        .request = {.context = server->options->context},
        .server = server,
        .method = "-",
        .target = memcpy(exchange->arena + EXCHANGE_ARENA_SIZE, target, length),
        .started = clock_seconds(),
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .changed = PTHREAD_COND_INITIALIZER,
    };
    exchange->target[length] = '\0';
    server->in_flight++;
    return exchange;
}

void exchange_destroy(Exchange *exchange) {
    HttpServer *server = exchange->server;
    double seconds = clock_seconds() - exchange->started;
    metrics_count(server->metrics, exchange, seconds);
    if (server->log)
        log_request(server->log, exchange, seconds);
    answer_clear(&exchange->answer);
    for (int i = exchange->cleanup_count - 1; i >= 0; i--)
        exchange->cleanups[i].run(exchange->cleanups[i].argument);
    if (exchange->held_memory)
        lanes_release(server->lanes, exchange->lane, exchange->held_memory);
    for (Block *next, *block = exchange->blocks; block; block = next) {
        next = block->next;
        free(block);
    }
    free(exchange->pipe.ring);
    pthread_cond_destroy(&exchange->changed);
    pthread_mutex_destroy(&exchange->lock);
    free(exchange);
    server->in_flight--;
}

void exchange_run(Exchange *exchange, HttpHandler handler) {
    exchange->work = NULL;
    bool ok = handler(&exchange->request, &exchange->error);
    if (ok && !exchange->work && !exchange->answer.status)
        ok = error_set(&exchange->error, ERROR_INTERNAL, "The route gave no answer.");
    if (ok)
        return;
    if (exchange->error.kind == ERROR_CANCELLED && exchange->server->aborting)
        error_set(&exchange->error, ERROR_BUSY, "The daemon is stopping. Try again.");
    answer_problem(exchange, 0);
}

bool exchange_is_abandoned(Exchange *exchange) {
    /* Nothing watches a suspended connection, so ask its socket. It is closed only after `gone` is
     * set, so under the lock the descriptor is still this client's. */
    struct pollfd peer = {.fd = exchange->socket, .events = POLLRDHUP};
    pthread_mutex_lock(&exchange->lock);
    bool abandoned = exchange->gone || poll(&peer, 1, 0) > 0;
    pthread_mutex_unlock(&exchange->lock);
    return abandoned;
}

void exchange_hand_back(Exchange *exchange) {
    pthread_mutex_lock(&exchange->lock);
    struct MHD_Connection *suspended = exchange->suspended ? exchange->connection : NULL;
    bool gone = exchange->gone;
    exchange->working = exchange->suspended = false;
    pthread_mutex_unlock(&exchange->lock);
    if (gone)
        exchange_destroy(exchange);
    else if (suspended)
        MHD_resume_connection(suspended);
}

static bool is_cancelled(void *context) {
    Exchange *exchange = context;
    return exchange->server->aborting || exchange_is_abandoned(exchange);
}

bool http_defer(HttpRequest *request, Lane lane, uint64_t memory, HttpHandler work) {
    Exchange *exchange = exchange_of(request);
    exchange->work = work;
    exchange->lane = lane;
    exchange->memory = memory;
    request->job.pool = exchange->server->options->pool;
    request->job.urgent = lane == LANE_SMALL;
    request->job.cancelled = is_cancelled;
    request->job.context = exchange;
    return true;
}

void http_on_end(HttpRequest *request, void (*cleanup)(void *argument), void *argument) {
    Exchange *exchange = exchange_of(request);
    assert(exchange->cleanup_count < EXCHANGE_MAX_CLEANUPS);
    exchange->cleanups[exchange->cleanup_count].run = cleanup;
    exchange->cleanups[exchange->cleanup_count++].argument = argument;
}

const char *http_header(const HttpRequest *request, const char *name) {
    const Exchange *exchange = exchange_of(request);
    for (size_t i = 0; i < exchange->header_count; i++)
        if (strcasecmp(exchange->headers[i].name, name) == 0)
            return exchange->headers[i].value;
    return NULL;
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

bool http_healthz(HttpRequest *request, Error *error) {
    (void)error;
    http_set_header(request, "Cache-Control", "no-store");
    return http_send(request, MHD_HTTP_OK, "text/plain; charset=utf-8", "ok\n", 3, NULL, NULL);
}
