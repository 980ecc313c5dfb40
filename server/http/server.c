/* Starts the parts of the server, and stops them in a safe order. */
#include "server/http/server.h"

#include "server/http/connections.h"
#include "server/http/listen.h"
#include "server/http/log.h"
#include "server/http/metrics.h"
#include "server/http/queues.h"
#include "server/http/response.h"
#include "server/http/wire.h"

#include <stdlib.h>
#include <sys/param.h>
#include <unistd.h>

enum { MAX_LOOPS = 8 };

/* How long the answers of cancelled work get to leave. */
static const double LAST_ANSWERS_SECONDS = 1;

HttpServer *http_open(const HttpOptions *options, Error *error) {
    HttpServer *server = calloc(1, sizeof *server);
    if (!server) {
        error_memory(error);
        return NULL;
    }
    bool on_loopback = false;
    server->options = options;
    server->listener =
        listen_bind(options->listen, server->url, sizeof server->url, &on_loopback, error);
    if (server->listener >= 0 && access_init(&server->access, options, on_loopback, error))
        return server;
    http_stop(server);
    return NULL;
}

bool http_start(HttpServer *server, Error *error) {
    const HttpOptions *options = server->options;
    server->out_of_memory = response_out_of_memory();
    server->empty = MHD_create_response_from_buffer(0, NULL, MHD_RESPMEM_PERSISTENT);
    if (!server->out_of_memory || !server->empty)
        return error_memory(error);
    if (!(server->metrics = metrics_create(options, error)) ||
        (options->log_requests && !(server->log = log_create(error))) ||
        !(server->queues = queues_create(options, error)) ||
        !(server->connections = connections_create(server, error)))
        return false;
    int threads = job_slots(&(Job){.pool = options->pool});
    if (!(server->daemon = wire_start(server, MIN(threads, MAX_LOOPS))))
        return error_set(error, ERROR_INTERNAL, "Cannot start libmicrohttpd.");
    return connections_start(server->connections, error);
}

const char *http_url(const HttpServer *server) {
    return server->url;
}

/* Stopping libmicrohttpd with a connection suspended aborts the process. Only a request that is
 * queued or on a worker is ever suspended, so none is once the queues are closed. */
static void drain(HttpServer *server) {
    server->draining = true;
    connections_drain(server->connections, server->options->drain_seconds);
    server->aborting = true;
    connections_stop_reading(server->connections);
    queues_close(server->queues);
    connections_drain(server->connections, LAST_ANSWERS_SECONDS);
    MHD_stop_daemon(server->daemon);
}

void http_stop(HttpServer *server) {
    if (!server)
        return;
    if (server->daemon)
        drain(server);
    if (server->listener >= 0)
        close(server->listener);
    connections_destroy(server->connections);
    queues_destroy(server->queues);
    log_destroy(server->log);
    metrics_destroy(server->metrics);
    if (server->out_of_memory)
        MHD_destroy_response(server->out_of_memory);
    if (server->empty)
        MHD_destroy_response(server->empty);
    free(server);
}
