/* The parts of a running server, which server.c starts and stops. */
#ifndef SERVER_HTTP_STATE_H
#define SERVER_HTTP_STATE_H

#include "server/http/access.h"
#include "server/http/lengths.h"

#include <microhttpd.h>
#include <stdatomic.h>

typedef struct Connections Connections;
typedef struct Queues Queues;
typedef struct Log Log;
typedef struct Metrics Metrics;

typedef struct HttpServer {
    const HttpOptions *options;
    Access access;
    char url[320];
    int listener;
    struct MHD_Daemon *daemon;
    /* Made beforehand, for when there is no memory to make another. */
    struct MHD_Response *out_of_memory, *empty;
    Connections *connections;
    Queues *queues;
    Log *log;
    Metrics *metrics;
    atomic_int in_flight;
    atomic_bool draining; /* answers close their connections */
    atomic_bool aborting; /* work is cancelled */
    Lengths lengths;
} HttpServer;

#endif
