/* Accepts connections up to a limit, shares them out among the event loops, and cuts those that
 * are too slow. libmicrohttpd's own timeout sees only silence, which one byte now and then ends. */
#ifndef SERVER_HTTP_CONNECTIONS_H
#define SERVER_HTTP_CONNECTIONS_H

#include "server/http/exchange.h"

/* One open connection. Its event loop writes it, and the accepting thread reads it. */
typedef struct Peer {
    struct Peer *previous, *next;
    int socket;
    char address[INET6_ADDRSTRLEN];
    Exchange *exchange; /* its current request, or NULL */
    /* Readings of clock_seconds, or 0. */
    _Atomic double deadline;   /* when it is cut, unless this is moved first */
    _Atomic double idle_since; /* while it has no request */
    atomic_bool is_cut;
} Peer;

Connections *connections_create(HttpServer *server, Error *error);

/* Listens, and starts the thread that accepts. */
bool connections_start(Connections *connections, Error *error);

/* For a server that is draining: takes in those who wait, and closes the listener. Returns when
 * every connection has finished, or after `seconds`. */
void connections_drain(Connections *connections, double seconds);

/* Ends every request that is still arriving, so that no worker waits for a body. */
void connections_stop_reading(Connections *connections);

/* Every peer must have been removed. Accepts NULL. */
void connections_destroy(Connections *connections);

/* NULL without memory. A peer is removed before its socket is closed. */
Peer *connections_add(Connections *connections, int socket, const struct sockaddr *address);
void connections_remove(Connections *connections, Peer *peer);

typedef struct {
    uint64_t open, limit, refused;
} ConnectionStats;

ConnectionStats connections_stats(Connections *connections);

#endif
