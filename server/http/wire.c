/* libmicrohttpd's callbacks, all of which run on a connection's event loop.
 *
 * The library calls on_request once with the headers, once for each piece of the body, and then
 * with no data until it has an answer. An answer in the first call closes the connection, and
 * suspending there repeats that call, so both are left to the last. */
#include "server/http/wire.h"

#include "server/http/admit.h"
#include "server/http/body.h"
#include "server/http/connections.h"
#include "server/http/lifecycle.h"
#include "server/http/problem.h"
#include "server/http/queues.h"
#include "server/http/request.h"
#include "server/http/response.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <sys/param.h>

enum {
    /* Up to this much of a refused body is read before answering, to keep the connection. */
    SHORT_BODY = 256 << 10,
    STATUS_CLIENT_LEFT = 499, /* in the log and the metrics only, as in nginx */
};

static Peer *peer_of(struct MHD_Connection *connection) {
    return MHD_get_connection_info(connection, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context;
}

/* The only callback that sees the target as it was sent. */
static void *on_target(void *context, const char *target, struct MHD_Connection *connection) {
    HttpServer *server = context;
    Peer *peer = peer_of(connection);
    Exchange *exchange = peer ? exchange_create(server, target ? target : "") : NULL;
    if (!exchange)
        return NULL;
    /* The library would go on to make a record of each parameter, and drop the connection when they
     * fill its memory. It has no option against that, so its copy of the query is emptied. */
    char *query = target ? strchr(target, '?') : NULL;
    if (query)
        query[1] = '\0';
    exchange->connection = connection;
    exchange->peer = peer;
    exchange->socket = peer->socket;
    memcpy(exchange->client, peer->address, sizeof exchange->client);
    peer->exchange = exchange;
    peer->idle_since = 0;
    peer->deadline = exchange->started + server->options->idle_seconds;
    return exchange;
}

static size_t leave_escaped(void *context, struct MHD_Connection *connection, char *text) {
    (void)context, (void)connection;
    return strlen(text);
}

/* Gives the client its idle time from now, and the time that `size` bytes may take. */
static void allow_time(Exchange *exchange, uint64_t size) {
    const HttpOptions *options = exchange->server->options;
    exchange->peer->deadline =
        clock_seconds() + options->idle_seconds + (double)size / (double)options->min_rate;
}

/* Each byte of a body buys time at the lowest rate, but no more than the idle time can be saved. */
static void credit_time(Exchange *exchange, size_t size) {
    const HttpOptions *options = exchange->server->options;
    double most = clock_seconds() + options->idle_seconds, deadline = exchange->peer->deadline;
    deadline = deadline > 0 ? deadline + (double)size / (double)options->min_rate : most;
    exchange->peer->deadline = MIN(deadline, most);
}

static void note_sent(Exchange *exchange, int status, size_t size) {
    exchange->sent_status = status;
    exchange->sent_size =
        status == MHD_HTTP_NOT_MODIFIED || strcmp(exchange->method, "HEAD") == 0 ? 0 : size;
    allow_time(exchange, exchange->sent_size);
}

/* A change that has been stored keeps its status, for a 5xx tells that nothing was changed. */
static enum MHD_Result send_without_memory(Exchange *exchange) {
    const HttpServer *server = exchange->server;
    const HttpRoute *route = exchange->request.route;
    bool is_stored = route && (route->method == HTTP_PUT || route->method == HTTP_DELETE) &&
                     exchange->answer.status < MHD_HTTP_MULTIPLE_CHOICES;
    error_memory(&exchange->error);
    note_sent(exchange, is_stored ? exchange->answer.status : MHD_HTTP_SERVICE_UNAVAILABLE, 0);
    return MHD_queue_response(exchange->connection, (unsigned)exchange->sent_status,
                              is_stored ? server->empty : server->out_of_memory);
}

static enum MHD_Result send_answer(Exchange *exchange) {
    struct MHD_Response *response = response_build(exchange);
    if (!response)
        return send_without_memory(exchange);
    note_sent(exchange, exchange->answer.status, exchange->answer.size);
    enum MHD_Result result =
        MHD_queue_response(exchange->connection, (unsigned)exchange->answer.status, response);
    MHD_destroy_response(response);
    return result;
}

static enum MHD_Result append_header(void *text, enum MHD_ValueKind kind, const char *name,
                                     const char *value) {
    (void)kind;
    if (strcasecmp(name, "Connection") != 0)
        bytes_format(text, "%s: %s\r\n", name, value);
    return MHD_YES;
}

/* The library can queue no answer in the middle of a body, yet nobody should send gigabytes to
 * learn that row 2 was bad. So the refusal goes straight to the socket, on which nothing else is
 * being written. curl stops on seeing it. Browsers read only once they have sent everything, so the
 * rest is dropped for the idle time before the connection is closed. */
static void refuse_early(Exchange *exchange) {
    const Answer *answer = &exchange->answer;
    struct MHD_Response *response = response_build(exchange);
    if (!response)
        return;
    Bytes text = {0};
    bytes_format(&text, "HTTP/1.1 %d %s\r\nConnection: close\r\nContent-Length: %zu\r\n",
                 answer->status, MHD_get_reason_phrase_for((unsigned)answer->status), answer->size);
    MHD_get_response_headers(response, append_header, &text);
    MHD_destroy_response(response);
    bytes_text(&text, "\r\n");
    if (bytes_append(&text, answer->data, answer->size) &&
        send(exchange->socket, text.data, text.size, MSG_NOSIGNAL) > 0) {
        exchange->is_lingering = true;
        note_sent(exchange, answer->status, answer->size);
    }
    bytes_clear(&text);
}

/* Drops a piece of the body of a request that has its answer. */
static enum MHD_Result drop_body(Exchange *exchange, size_t size) {
    exchange->pipe.received += size;
    if (exchange->is_lingering)
        return MHD_YES;
    bool is_long = exchange->is_chunked || exchange->body_size > SHORT_BODY;
    if (is_long && exchange->answer.status >= MHD_HTTP_BAD_REQUEST)
        refuse_early(exchange);
    else
        credit_time(exchange, size);
    bool is_endless = exchange->pipe.received > exchange->server->options->max_body + SHORT_BODY;
    return is_endless && !exchange->is_lingering ? MHD_NO : MHD_YES;
}

/* Runs the route's handler. True if it deferred work. */
static bool dispatch(Exchange *exchange) {
    exchange->is_dispatched = true;
    lifecycle_run(exchange, admit_request);
    return exchange->work != NULL;
}

/* True if the work was queued. */
static bool submit(Exchange *exchange) {
    if (exchange->has_body && !body_open(exchange, &exchange->error)) {
        problem_answer(exchange, 0);
        return false;
    }
    /* An upload takes a worker only once its pipe is full, so a trickle occupies none. */
    exchange->awaits_body = exchange->has_body;
    exchange->is_ready = !exchange->has_body;
    exchange->working = true;
    if (queues_submit(exchange->server->queues, exchange))
        return true;
    exchange->working = exchange->awaits_body = false;
    return false;
}

static void set_ready(Exchange *exchange) {
    if (exchange->awaits_body)
        queues_set_ready(exchange->server->queues, exchange);
    exchange->awaits_body = false;
}

/* Called with the lock held, while `working`, so that somebody is bound to resume it. */
static void suspend(Exchange *exchange) {
    exchange->suspended = true;
    exchange->peer->deadline = 0;
    MHD_suspend_connection(exchange->connection);
}

static enum MHD_Result on_headers(Exchange *exchange, const char *method, const char *version) {
    exchange->has_headers = true;
    exchange->is_http_1_0 = strcmp(version, MHD_HTTP_VERSION_1_0) == 0;
    *(char *)mempcpy(exchange->method, method, strnlen(method, sizeof exchange->method - 1)) = '\0';
    if (!admit_headers(exchange))
        return send_answer(exchange);
    if (!exchange->has_body)
        return MHD_YES;
    allow_time(exchange, 0);
    if (dispatch(exchange) && submit(exchange))
        return MHD_YES;
    const char *expect = http_header(&exchange->request, "Expect");
    if (expect && strcasecmp(expect, "100-continue") == 0)
        return send_answer(exchange);
    return drop_body(exchange, 0);
}

static enum MHD_Result on_body(Exchange *exchange, const char *data, size_t *size) {
    pthread_mutex_lock(&exchange->lock);
    bool working = exchange->working;
    size_t taken = working ? body_offer(exchange, data, *size) : *size;
    *size -= taken;
    if (*size)
        suspend(exchange);
    pthread_mutex_unlock(&exchange->lock);
    if (!working)
        return drop_body(exchange, taken);
    pthread_cond_signal(&exchange->changed);
    if (*size)
        set_ready(exchange);
    else
        credit_time(exchange, taken);
    return MHD_YES;
}

static enum MHD_Result on_end(Exchange *exchange) {
    if (exchange->is_lingering)
        return MHD_NO;
    if (!exchange->is_dispatched && !dispatch(exchange))
        return send_answer(exchange);
    /* A connection that is suspended now is resumed as one that wants to read, and the end of its
     * stream would close it unanswered. After one call with no answer it reads no more. */
    if (!exchange->is_whole) {
        exchange->is_whole = true;
        return MHD_YES;
    }
    if (!exchange->has_body && !exchange->pipe.ended && !submit(exchange))
        return send_answer(exchange);
    pthread_mutex_lock(&exchange->lock);
    bool working = exchange->working;
    exchange->pipe.ended = true;
    if (working)
        suspend(exchange);
    pthread_mutex_unlock(&exchange->lock);
    if (!working)
        return send_answer(exchange);
    pthread_cond_signal(&exchange->changed);
    set_ready(exchange);
    return MHD_YES;
}

static enum MHD_Result on_request(void *context, struct MHD_Connection *connection, const char *url,
                                  const char *method, const char *version, const char *data,
                                  size_t *size, void **state) {
    (void)url;
    HttpServer *server = context;
    Exchange *exchange = *state;
    if (!exchange)
        return MHD_queue_response(connection, MHD_HTTP_SERVICE_UNAVAILABLE, server->out_of_memory);
    if (!exchange->has_headers)
        return on_headers(exchange, method, version);
    return *size ? on_body(exchange, data, size) : on_end(exchange);
}

/* What to log for a request that this code never answered. */
static int unanswered_status(const Exchange *exchange, enum MHD_RequestTerminationCode cause) {
    if (cause == MHD_REQUEST_TERMINATED_TIMEOUT_REACHED || exchange->peer->is_cut)
        return MHD_HTTP_REQUEST_TIMEOUT;
    bool is_parsing = !exchange->has_headers || (exchange->is_chunked && !exchange->pipe.ended);
    bool is_malformed = cause == MHD_REQUEST_TERMINATED_WITH_ERROR && is_parsing;
    return is_malformed ? MHD_HTTP_BAD_REQUEST : STATUS_CLIENT_LEFT;
}

static void complete(Exchange *exchange, enum MHD_RequestTerminationCode cause) {
    if (!exchange->sent_status)
        exchange->sent_status = unanswered_status(exchange, cause);
    exchange->peer->exchange = NULL;
    exchange->peer->idle_since = clock_seconds();
    allow_time(exchange, 0);
    set_ready(exchange);
    pthread_mutex_lock(&exchange->lock);
    bool working = exchange->working;
    exchange->gone = true;
    pthread_cond_signal(&exchange->changed);
    pthread_mutex_unlock(&exchange->lock);
    if (!working)
        lifecycle_finish(exchange);
}

static void on_completed(void *context, struct MHD_Connection *connection, void **state,
                         enum MHD_RequestTerminationCode cause) {
    (void)context, (void)connection;
    if (*state)
        complete(*state, cause);
    *state = NULL;
}

static void on_connection(void *context, struct MHD_Connection *connection, void **state,
                          enum MHD_ConnectionNotificationCode event) {
    HttpServer *server = context;
    Peer *peer = *state;
    if (event == MHD_CONNECTION_NOTIFY_STARTED) {
        *state = connections_add(
            server->connections,
            MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd,
            MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CLIENT_ADDRESS)->client_addr);
    } else if (peer) {
        /* After two errors of its own in one request, the library skips on_completed. */
        if (peer->exchange)
            complete(peer->exchange, MHD_REQUEST_TERMINATED_WITH_ERROR);
        connections_remove(server->connections, peer);
    }
}

struct MHD_Daemon *wire_start(HttpServer *server, int loops) {
    /* With epoll, version 0.9.75 stalls when exactly 128 or 256 connections are ready at once. */
    unsigned flags = MHD_USE_POLL_INTERNAL_THREAD | MHD_ALLOW_SUSPEND_RESUME | MHD_USE_ITC |
                     MHD_USE_NO_LISTEN_SOCKET;
    struct MHD_OptionItem numbers[] = {
        {MHD_OPTION_CONNECTION_LIMIT, INT_MAX, NULL},
        {MHD_OPTION_CONNECTION_MEMORY_LIMIT, EXCHANGE_CONNECTION_BYTES, NULL},
        {MHD_OPTION_CONNECTION_TIMEOUT, server->options->idle_seconds, NULL},
        {loops > 1 ? MHD_OPTION_THREAD_POOL_SIZE : MHD_OPTION_END, loops, NULL},
        {MHD_OPTION_END, 0, NULL},
    };
    // clang-format off
    return MHD_start_daemon(flags, 0, NULL, NULL, on_request, server,
                            MHD_OPTION_NOTIFY_CONNECTION, on_connection, server,
                            MHD_OPTION_URI_LOG_CALLBACK, on_target, server,
                            MHD_OPTION_UNESCAPE_CALLBACK, leave_escaped, server,
                            MHD_OPTION_NOTIFY_COMPLETED, on_completed, server,
                            MHD_OPTION_ARRAY, numbers, MHD_OPTION_END);
    // clang-format on
}
