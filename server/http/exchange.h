/* One request and its answer, as the files of this folder share them.
 *
 * An exchange belongs to its connection's event loop until it is queued, and again once `working`
 * is false. Meanwhile the loop touches only what `lock` guards. Whichever of the two lets go last
 * frees it. The lanes' lock is taken before an exchange's, never after. */
#ifndef SERVER_HTTP_EXCHANGE_H
#define SERVER_HTTP_EXCHANGE_H

#include "server/http/access.h"
#include "server/http/server.h"

#include <microhttpd.h>
#include <netinet/in.h>
#include <pthread.h>
#include <stdalign.h>
#include <stdatomic.h>
#include <stddef.h>

typedef struct Connections Connections;
typedef struct Lanes Lanes;
typedef struct Log Log;
typedef struct Metrics Metrics;

struct HttpServer {
    const HttpOptions *options;
    Access access;
    char url[320];
    int listener;
    struct MHD_Daemon *daemon;
    /* Made beforehand, for when there is no memory to make another. */
    struct MHD_Response *out_of_memory, *empty;
    Connections *connections;
    Lanes *lanes;
    Log *log;
    Metrics *metrics;
    atomic_int in_flight;
    atomic_bool draining; /* answers close their connections */
    atomic_bool aborting; /* work is cancelled */
};

/* The part of a body that has arrived but has not been read. */
typedef struct {
    char *ring;
    size_t capacity, start, size;
    uint64_t received;
    bool ended, too_large;
} Pipe;

enum { ANSWER_MAX_HEADERS = 16, EXCHANGE_MAX_CLEANUPS = 4, EXCHANGE_ARENA_SIZE = 6144 };

typedef struct {
    int status; /* 0 until there is an answer */
    const char *type;
    const void *data;
    size_t size;
    void (*release)(void *owner);
    void *owner;
    HttpPair headers[ANSWER_MAX_HEADERS];
    int header_count;
    bool incomplete;  /* an allocation for it failed */
    const char *etag; /* with its quotes, or NULL */
    bool immutable;
} Answer;

typedef struct Exchange {
    HttpRequest request; /* first, so that one pointer is both */
    HttpServer *server;
    struct MHD_Connection *connection; /* these three are valid until `gone` */
    struct Peer *peer;
    int socket;
    char client[INET6_ADDRSTRLEN], method[16];
    char *target; /* as it was sent */
    double started;

    HttpPair *headers;
    size_t header_count;
    const char *host, *query_token;
    const char *allowed_origin; /* the value of Access-Control-Allow-Origin, or NULL */
    bool is_private, has_body, is_chunked;
    uint64_t body_size, body_limit;
    Source body;

    /* The event loop's own. */
    bool has_headers, is_dispatched;
    bool awaits_body;  /* it is queued, but not ready */
    bool is_lingering; /* the answer went out early, and the rest of the body is being dropped */
    int sent_status;
    uint64_t sent_size;

    /* What http_defer asked for; in a queue, the lanes' lock guards these. */
    HttpHandler work;
    Lane lane;
    uint64_t memory;
    struct Exchange *next;
    double queued;
    bool is_ready;        /* a worker would not start by waiting for the body */
    uint64_t held_memory; /* of the lane's budget, for the answer until it is sent */

    pthread_mutex_t lock;
    pthread_cond_t changed;
    bool working, suspended, gone;
    Pipe pipe;

    Answer answer;
    Error error;
    struct {
        void (*run)(void *argument);
        void *argument;
    } cleanups[EXCHANGE_MAX_CLEANUPS];
    int cleanup_count;

    struct Block *blocks; /* what did not fit in the arena */
    size_t arena_used;
    alignas(max_align_t) char arena[];
} Exchange;

static inline Exchange *exchange_of(const HttpRequest *request) {
    return (Exchange *)request;
}

/* exchange.c */

Exchange *exchange_create(HttpServer *server, const char *target);

/* Logs and counts the request, and frees all that it owns. */
void exchange_destroy(Exchange *exchange);

/* Texts that are freed with the exchange, or NULL. */
char *exchange_copy(Exchange *exchange, const char *text);
char *exchange_format(Exchange *exchange, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Runs a handler. Afterwards there is either an answer or `work`. */
void exchange_run(Exchange *exchange, HttpHandler handler);

/* Whether the client has left. Called while `working`. */
bool exchange_is_abandoned(Exchange *exchange);

/* Ends `working`, and has the event loop send the answer. The caller must not touch it again. */
void exchange_hand_back(Exchange *exchange);

/* answer.c */

/* Replaces the answer with problem+json for `error`. A `status` of 0 follows the error's kind. */
void answer_problem(Exchange *exchange, int status);

/* Releases the body and forgets the headers. */
void answer_clear(Answer *answer);

/* The answer with all its headers, or NULL without memory. The body is not copied. */
struct MHD_Response *answer_build(Exchange *exchange);

/* The answer for HttpServer.out_of_memory, whose status is 503. */
struct MHD_Response *answer_out_of_memory(void);

/* admit.c */

/* Reads the headers. False, after answering, if it is unclear where the request ends. */
bool admit_headers(Exchange *exchange);

/* A handler: checks and routes the request, and calls the route's own. */
bool admit_request(HttpRequest *request, Error *error);

/* body.c */

/* Makes the pipe. */
bool body_open(Exchange *exchange, Error *error);

/* Fills `error` and returns false. */
bool body_too_large(const Exchange *exchange, Error *error);

/* Takes as much as there is room for, and returns how much. Called with the lock held. */
size_t body_offer(Exchange *exchange, const char *data, size_t size);

/* wire.c */

/* Starts libmicrohttpd's event loops, which get their sockets from MHD_add_connection. */
struct MHD_Daemon *wire_start(HttpServer *server, int loops);

#endif
