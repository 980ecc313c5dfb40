#include "server/http/body.h"

#include "server/http/form.h"

#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/param.h>

/* Many uploads may wait, each with a full pipe. Only one whose long body is being read gets the
 * wide one, with which the worker seldom has to wait for the event loop to wake. */
enum { PIPE_CAPACITY = 256 << 10, WIDE_CAPACITY = 2 << 20, LONG_BODY = 16 << 20 };

bool body_open(Exchange *exchange, Error *error) {
    Pipe *pipe = &exchange->pipe;
    bool fits = !exchange->is_chunked && exchange->body_size <= PIPE_CAPACITY;
    pipe->reserve = fits ? 0 : EXCHANGE_CONNECTION_BYTES;
    pipe->capacity = fits ? exchange->body_size : PIPE_CAPACITY + pipe->reserve;
    pipe->ring = malloc(pipe->capacity);
    return pipe->ring || error_memory(error);
}

bool body_too_large(const Exchange *exchange, Error *error) {
    return error_set(error, ERROR_TOO_LARGE,
                     "The body is larger than %llu MB, the limit that --max-upload-mb sets.",
                     (unsigned long long)(exchange->server->options->max_body >> 20));
}

/* Whether the library may have read all that the client has to send. */
static bool may_be_last(const Exchange *exchange, size_t size) {
    int unread;
    return exchange->is_chunked ? ioctl(exchange->socket, FIONREAD, &unread) == 0 && unread == 0
                                : exchange->pipe.received + size == exchange->body_size;
}

/* The end of a body must not be left with the library. Once resumed it would read on first, and
 * take a client that has closed its sending half for one that broke off. */
static size_t room_for(const Exchange *exchange, size_t size) {
    const Pipe *pipe = &exchange->pipe;
    size_t room = pipe->capacity - pipe->size, usual = room - MIN(room, pipe->reserve);
    return size > usual && may_be_last(exchange, size) ? room : usual;
}

size_t body_offer(Exchange *exchange, const char *data, size_t size) {
    Pipe *pipe = &exchange->pipe;
    pipe->too_large |= size > exchange->body_limit - pipe->received;
    size_t taken = pipe->too_large ? 0 : MIN(size, room_for(exchange, size));
    size_t end = (pipe->start + pipe->size) % pipe->capacity;
    size_t before_wrap = MIN(taken, pipe->capacity - end);
    memcpy(pipe->ring + end, data, before_wrap);
    memcpy(pipe->ring, data + before_wrap, taken - before_wrap);
    pipe->size += taken;
    pipe->received += taken;
    return taken;
}

static size_t take(Pipe *pipe, char *buffer, size_t size) {
    size_t taken = MIN(size, pipe->size), before_wrap = MIN(taken, pipe->capacity - pipe->start);
    memcpy(buffer, pipe->ring + pipe->start, before_wrap);
    memcpy(buffer + before_wrap, pipe->ring, taken - before_wrap);
    pipe->start = (pipe->start + taken) % pipe->capacity;
    pipe->size -= taken;
    return taken;
}

/* Without the memory, it stays as it is. */
static void widen(Pipe *pipe) {
    char *ring = malloc(WIDE_CAPACITY);
    if (!ring)
        return;
    size_t size = take(pipe, ring, pipe->size);
    free(pipe->ring);
    pipe->ring = ring;
    pipe->start = 0;
    pipe->size = size;
    pipe->capacity = WIDE_CAPACITY;
}

/* Called with the lock held. Afterwards an empty pipe means the end of the body. */
static bool wait_for_data(Exchange *exchange, Error *error) {
    const Pipe *pipe = &exchange->pipe;
    for (;;) {
        if (exchange->gone || exchange->server->aborting)
            return error_set(error, ERROR_CANCELLED, "The body was cut short.");
        if (pipe->too_large)
            return body_too_large(exchange, error);
        if (pipe->size || pipe->ended)
            return true;
        pthread_cond_wait(&exchange->changed, &exchange->lock);
    }
}

static ssize_t read_pipe(void *context, void *buffer, size_t size, Error *error) {
    Exchange *exchange = context;
    Pipe *pipe = &exchange->pipe;
    if (!exchange->has_body)
        return 0;
    pthread_mutex_lock(&exchange->lock);
    ssize_t taken = wait_for_data(exchange, error) ? (ssize_t)take(pipe, buffer, size) : -1;
    if (taken > 0 && pipe->received > LONG_BODY && pipe->capacity < WIDE_CAPACITY)
        widen(pipe);
    /* Waiting until half is free spares a wake-up for every small read. */
    bool resume =
        taken > 0 && exchange->suspended && !pipe->ended && pipe->size <= pipe->capacity / 2;
    if (resume)
        exchange->suspended = false;
    pthread_mutex_unlock(&exchange->lock);
    if (resume)
        MHD_resume_connection(exchange->connection);
    return taken;
}

ssize_t body_read(void *context, void *buffer, size_t size, Error *error) {
    Exchange *exchange = context;
    if (!exchange->body.read) {
        Source raw = {read_pipe, exchange};
        const char *type = exchange_header(exchange, "Content-Type");
        if (form_is_multipart(type)) {
            Form *form = exchange_alloc(exchange, sizeof *form, error);
            if (!form)
                return -1;
            raw = form_open(form, raw, type, exchange->server->options->is_parameter);
        }
        exchange->body = raw;
    }
    return exchange->body.read(exchange->body.context, buffer, size, error);
}
