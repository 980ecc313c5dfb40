#include "server/http/connections.h"

#include "server/http/queues.h"

#include <arpa/inet.h>
#include <errno.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <sys/param.h>
#include <sys/resource.h>
#include <unistd.h>

enum {
    SWEEP_MILLISECONDS = 200,
    PAUSE_MILLISECONDS = 5,
    ACCEPTS_PER_TURN = 256,
    SPARE_DESCRIPTORS = 256, /* for the database, the event loops and connections being closed */
};

/* A connection that has been idle this long is unlikely to have a request on its way, so it may be
 * closed to make room or to stop. */
static const double IDLE_WHEN_FULL_SECONDS = 1, IDLE_WHEN_DRAINING_SECONDS = 0.2;

struct Connections {
    HttpServer *server;
    pthread_t thread;
    bool is_accepting;
    int stop; /* an eventfd */
    pthread_mutex_t lock;
    Peer peers;        /* the head of a ring */
    uint64_t arriving; /* accepted, but not yet seen by an event loop */
    ConnectionStats stats;
};

Peer *connections_add(Connections *connections, int socket, const struct sockaddr *address) {
    Peer *peer = calloc(1, sizeof *peer);
    if (!peer)
        return NULL;
    const void *host = address->sa_family == AF_INET
                           ? (const void *)&((const struct sockaddr_in *)address)->sin_addr
                           : (const void *)&((const struct sockaddr_in6 *)address)->sin6_addr;
    inet_ntop(address->sa_family, host, peer->address, sizeof peer->address);
    peer->socket = socket;
    peer->idle_since = clock_seconds();
    peer->deadline = peer->idle_since + connections->server->options->idle_seconds;
    pthread_mutex_lock(&connections->lock);
    peer->previous = &connections->peers;
    peer->next = connections->peers.next;
    peer->previous->next = peer->next->previous = peer;
    connections->arriving -= connections->arriving > 0;
    connections->stats.open++;
    pthread_mutex_unlock(&connections->lock);
    return peer;
}

void connections_remove(Connections *connections, Peer *peer) {
    pthread_mutex_lock(&connections->lock);
    peer->previous->next = peer->next;
    peer->next->previous = peer->previous;
    connections->stats.open -= !peer->is_cut;
    pthread_mutex_unlock(&connections->lock);
    free(peer);
}

ConnectionStats connections_stats(Connections *connections) {
    pthread_mutex_lock(&connections->lock);
    ConnectionStats stats = connections->stats;
    pthread_mutex_unlock(&connections->lock);
    return stats;
}

/* Its event loop sees the end of the stream, and closes it. Called with the lock held. */
static void cut(Connections *connections, Peer *peer) {
    peer->is_cut = true;
    connections->stats.open--;
    shutdown(peer->socket, SHUT_RDWR);
}

/* Cuts those past their deadline, and those that have been idle for `idle_seconds`. */
static void sweep(Connections *connections, double idle_seconds) {
    double now = clock_seconds();
    pthread_mutex_lock(&connections->lock);
    for (Peer *peer = connections->peers.next; peer != &connections->peers; peer = peer->next) {
        double deadline = peer->deadline, idle_since = peer->idle_since;
        bool is_late = deadline > 0 && now > deadline;
        if (peer->is_cut || !(is_late || (idle_since > 0 && now - idle_since > idle_seconds)))
            continue;
        cut(connections, peer);
    }
    pthread_mutex_unlock(&connections->lock);
}

void connections_stop_reading(Connections *connections) {
    pthread_mutex_lock(&connections->lock);
    for (Peer *peer = connections->peers.next; peer != &connections->peers; peer = peer->next)
        if (peer->deadline > 0)
            shutdown(peer->socket, SHUT_RD);
    pthread_mutex_unlock(&connections->lock);
}

/* Finds room for one more, if need be at the cost of the connection that has been idle longest. */
static bool reserve_place(Connections *connections) {
    pthread_mutex_lock(&connections->lock);
    bool has_room = connections->stats.open + connections->arriving < connections->stats.limit;
    Peer *oldest = NULL;
    double oldest_since = clock_seconds() - IDLE_WHEN_FULL_SECONDS;
    for (Peer *peer = connections->peers.next; !has_room && peer != &connections->peers;
         peer = peer->next) {
        double since = peer->idle_since;
        if (!peer->is_cut && since > 0 && since < oldest_since) {
            oldest = peer;
            oldest_since = since;
        }
    }
    if (oldest)
        cut(connections, oldest);
    has_room |= oldest != NULL;
    connections->arriving += has_room;
    connections->stats.refused += !has_room;
    pthread_mutex_unlock(&connections->lock);
    return has_room;
}

static void turn_away(int socket) {
    static const char problem[] =
        "{\"type\":\"about:blank\",\"title\":\"Service Unavailable\",\"status\":503,"
        "\"detail\":\"There are too many connections. Try again shortly.\"}\n";
    char text[4096];
    int size = snprintf(text, sizeof text,
                        "HTTP/1.1 503 Service Unavailable\r\nConnection: close\r\n"
                        "Retry-After: 1\r\nContent-Type: application/problem+json\r\n"
                        "Content-Length: %zu\r\n\r\n%s",
                        sizeof problem - 1, problem);
    /* Closing with the request unread would send a reset, which can overtake the answer. */
    if (send(socket, text, (size_t)size, MSG_NOSIGNAL) == size)
        recv(socket, text, sizeof text, 0);
    close(socket);
}

/* Returns whether more may be waiting. */
static bool accept_some(Connections *connections) {
    for (int i = 0; i < ACCEPTS_PER_TURN; i++) {
        struct sockaddr_storage storage;
        struct sockaddr *address = (struct sockaddr *)&storage;
        socklen_t size = sizeof storage;
        int socket =
            accept4(connections->server->listener, address, &size, SOCK_NONBLOCK | SOCK_CLOEXEC);
        if (socket < 0) {
            /* Out of descriptors, the listener stays readable and this thread would spin. */
            if (errno != EAGAIN && errno != ECONNABORTED)
                poll(NULL, 0, PAUSE_MILLISECONDS);
            return false;
        }
        if (reserve_place(connections))
            MHD_add_connection(connections->server->daemon, socket, address, size);
        else
            turn_away(socket);
    }
    return true;
}

static void *accept_and_sweep(void *argument) {
    Connections *connections = argument;
    HttpServer *server = connections->server;
    struct pollfd events[] = {{server->listener, POLLIN, 0}, {connections->stop, POLLIN, 0}};
    for (double swept = clock_seconds(); !events[1].revents;) {
        if (poll(events, 2, SWEEP_MILLISECONDS) > 0 && events[0].revents)
            accept_some(connections);
        if (clock_seconds() - swept < SWEEP_MILLISECONDS * 1e-3)
            continue;
        swept = clock_seconds();
        /* libmicrohttpd does not tell of a connection that it drops for lack of memory. */
        pthread_mutex_lock(&connections->lock);
        connections->arriving = 0;
        pthread_mutex_unlock(&connections->lock);
        sweep(connections, server->options->idle_seconds);
        queues_prune(server->queues);
    }
    return NULL;
}

static bool is_finished(Connections *connections, bool await_arrivals) {
    pthread_mutex_lock(&connections->lock);
    bool finished = !connections->stats.open && !(await_arrivals && connections->arriving);
    pthread_mutex_unlock(&connections->lock);
    return finished && !connections->server->in_flight;
}

void connections_drain(Connections *connections, double seconds) {
    HttpServer *server = connections->server;
    double started = clock_seconds();
    if (connections->is_accepting) {
        eventfd_write(connections->stop, 1);
        pthread_join(connections->thread, NULL);
        connections->is_accepting = false;
        for (int taken = 0; taken < SOMAXCONN && accept_some(connections);)
            taken += ACCEPTS_PER_TURN;
        close(server->listener);
        server->listener = -1;
    }
    for (double waited = 0; waited < seconds && !is_finished(connections, waited < 1);
         waited = clock_seconds() - started) {
        sweep(connections, IDLE_WHEN_DRAINING_SECONDS);
        queues_prune(server->queues);
        poll(NULL, 0, PAUSE_MILLISECONDS);
    }
}

/* Raises the limit on descriptors as far as need be, and returns how many connections fit. */
static uint64_t make_room(uint64_t wanted) {
    struct rlimit limit;
    if (getrlimit(RLIMIT_NOFILE, &limit) != 0 || limit.rlim_cur >= wanted + SPARE_DESCRIPTORS)
        return wanted;
    struct rlimit raised = {MIN(limit.rlim_max, wanted + SPARE_DESCRIPTORS), limit.rlim_max};
    uint64_t most = setrlimit(RLIMIT_NOFILE, &raised) == 0 ? raised.rlim_cur : limit.rlim_cur;
    return MIN(wanted, most - MIN(most / 2, SPARE_DESCRIPTORS));
}

Connections *connections_create(HttpServer *server, Error *error) {
    Connections *connections = calloc(1, sizeof *connections);
    if (!connections) {
        error_memory(error);
        return NULL;
    }
    connections->server = server;
    connections->stop = -1;
    connections->peers.next = connections->peers.previous = &connections->peers;
    connections->stats.limit = make_room((uint64_t)server->options->max_connections);
    pthread_mutex_init(&connections->lock, NULL);
    return connections;
}

bool connections_start(Connections *connections, Error *error) {
    connections->stop = eventfd(0, EFD_CLOEXEC);
    if (connections->stop < 0 || listen(connections->server->listener, SOMAXCONN) != 0)
        return error_set(error, ERROR_STORAGE, "Cannot listen on %s: %m.",
                         connections->server->options->listen);
    connections->is_accepting =
        pthread_create(&connections->thread, NULL, accept_and_sweep, connections) == 0;
    return connections->is_accepting || error_set(error, ERROR_MEMORY, "Cannot start a thread.");
}

void connections_destroy(Connections *connections) {
    if (!connections)
        return;
    if (connections->stop >= 0)
        close(connections->stop);
    pthread_mutex_destroy(&connections->lock);
    free(connections);
}
