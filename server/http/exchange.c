#include "server/http/exchange.h"

#include "server/http/target.h"

#include <poll.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <time.h>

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

void *exchange_alloc(Exchange *exchange, size_t size, Error *error) {
    void *memory = allocate(exchange, size);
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
        .request = {.context = server->options->context,
                    .received = time(NULL),
                    .job.pool = server->options->pool},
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

void exchange_clear_answer(Exchange *exchange) {
    Answer *answer = &exchange->answer;
    if (answer->release)
        answer->release(answer->owner);
    *answer = (Answer){0};
}

void exchange_destroy(Exchange *exchange) {
    HttpServer *server = exchange->server;
    exchange_clear_answer(exchange);
    prerequisites_finish(&exchange->prerequisites);
    if (exchange->held_memory)
        exchange->release_memory(exchange);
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

const char *exchange_header(const Exchange *exchange, const char *name) {
    for (size_t i = 0; i < exchange->header_count; i++)
        if (strcasecmp(exchange->headers[i].name, name) == 0)
            return exchange->headers[i].value;
    return NULL;
}

/* A client that has left and one that has only closed its sending half (RFC 9112, 9.6) look the
 * same until something is sent: the first then resets the connection. So a read that takes a while
 * sends an interim answer, which any client of HTTP/1.1 skips. A change is simply carried out. */
static bool may_probe(const Exchange *exchange) {
    static const double PATIENCE_SECONDS = 0.05;
    HttpMethod method = exchange->request.route->method;
    return !exchange->is_probed && exchange->suspended && exchange->pipe.ended &&
           !exchange->is_http_1_0 && method != HTTP_PUT && method != HTTP_DELETE &&
           clock_seconds() - exchange->started > PATIENCE_SECONDS;
}

static void probe(Exchange *exchange) {
    static const char INTERIM[] = "HTTP/1.1 100 Continue\r\n\r\n";
    ssize_t sent = send(exchange->socket, INTERIM, sizeof INTERIM - 1, MSG_NOSIGNAL);
    exchange->is_probed = sent > 0;
    if (sent > 0 && (size_t)sent < sizeof INTERIM - 1)
        shutdown(exchange->socket, SHUT_RDWR);
}

bool exchange_is_abandoned(Exchange *exchange) {
    /* Nothing watches a suspended connection, so ask its socket. It is closed only after `gone` is
     * set, so under the lock the descriptor is still this client's. */
    struct pollfd peer = {.fd = exchange->socket, .events = POLLRDHUP};
    pthread_mutex_lock(&exchange->lock);
    if (!exchange->gone && poll(&peer, 1, 0) > 0 && may_probe(exchange)) {
        probe(exchange);
        poll(&peer, 1, 0);
    }
    bool abandoned = exchange->gone || (peer.revents & (POLLERR | POLLHUP));
    pthread_mutex_unlock(&exchange->lock);
    return abandoned;
}
