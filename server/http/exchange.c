#include "server/http/exchange.h"

#include "server/http/target.h"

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
        .request = {.context = server->options->context, .job.pool = server->options->pool},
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
    prerequisites_release(&exchange->prerequisites);
    for (int i = exchange->cleanup_count - 1; i >= 0; i--)
        exchange->cleanups[i].run(exchange->cleanups[i].argument);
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

bool exchange_is_abandoned(Exchange *exchange) {
    /* Nothing watches a suspended connection, so ask its socket. It is closed only after `gone` is
     * set, so under the lock the descriptor is still this client's. */
    struct pollfd peer = {.fd = exchange->socket, .events = POLLRDHUP};
    pthread_mutex_lock(&exchange->lock);
    bool abandoned = exchange->gone || poll(&peer, 1, 0) > 0;
    pthread_mutex_unlock(&exchange->lock);
    return abandoned;
}
