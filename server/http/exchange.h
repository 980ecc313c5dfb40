/* An exchange is one request, its answer and the memory that they own.
 *
 * An exchange belongs to its connection's event loop until it is queued, and again once `working`
 * is false. Meanwhile the loop touches only what `lock` guards. Whichever of the two lets go last
 * frees it. The queues' lock is taken before an exchange's, never after. */
#ifndef SERVER_HTTP_EXCHANGE_H
#define SERVER_HTTP_EXCHANGE_H

#include "server/base/source.h"
#include "server/cache/prerequisite.h"
#include "server/http/state.h"

#include <netinet/in.h>
#include <pthread.h>
#include <stdalign.h>
#include <stddef.h>

/* The part of a body that has arrived but has not been read. */
typedef struct {
    char *ring;
    size_t capacity, start, size;
    size_t reserve; /* of the capacity, for the end of the body */
    uint64_t received;
    bool ended, too_large;
} Pipe;

/* What libmicrohttpd has for a connection: its request line and headers, and pieces of its body. */
enum { EXCHANGE_CONNECTION_BYTES = 64 << 10 };

enum { ANSWER_MAX_HEADERS = 16, EXCHANGE_ARENA_SIZE = 6144 };

typedef struct {
    int status; /* 0 until there is an answer */
    const char *type;
    const void *data;
    size_t size;
    void (*release)(void *owner);
    void *owner;
    HttpPair headers[ANSWER_MAX_HEADERS];
    int header_count;
    bool incomplete; /* an allocation for it failed */
    const char *tag; /* the ETag without its quotes, or NULL */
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
    bool is_private, has_body, is_chunked, is_http_1_0;
    uint64_t body_size, body_limit;
    Source body;

    /* The event loop's own. */
    bool has_headers, is_dispatched;
    bool is_whole;     /* the library has been told that nothing more is to be read */
    bool awaits_body;  /* it is queued, but not ready */
    bool is_lingering; /* the answer went out early, and the rest of the body is being dropped */
    int sent_status;
    uint64_t sent_size;

    /* What http_defer asked for; in a queue, the queues' lock guards these. */
    HttpHandler work;
    QueueId queue_id;
    uint64_t memory;
    struct Exchange *next;
    double queued;
    bool has_waited;      /* for a shared job */
    bool is_ready;        /* a worker would not start by waiting for the body */
    bool is_abandoned;    /* its client has left, and it stays only to run a shared job */
    uint64_t held_memory; /* of the queue's budget, for the answer until it is sent */
    void (*release_memory)(struct Exchange *exchange); /* gives that back, if there is any */
    Prerequisites prerequisites;
    struct Worker *worker; /* while a handler runs on one */

    pthread_mutex_t lock;
    pthread_cond_t changed;
    bool working, suspended, gone;
    bool is_probed; /* to see whether its client has left */
    Pipe pipe;

    Answer answer;
    Error error;

    struct Block *blocks; /* what did not fit in the arena */
    size_t arena_used;
    alignas(max_align_t) char arena[];
} Exchange;

static inline Exchange *exchange_of(const HttpRequest *request) {
    return (Exchange *)request;
}

Exchange *exchange_create(HttpServer *server, const char *target);

/* Frees all that it owns. */
void exchange_destroy(Exchange *exchange);

/* Zeroed memory that is freed with the exchange, or NULL. */
void *exchange_alloc(Exchange *exchange, size_t size, Error *error);

/* Texts that are freed with the exchange, or NULL. */
char *exchange_copy(Exchange *exchange, const char *text);
char *exchange_format(Exchange *exchange, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* A request header's value, or NULL. */
const char *exchange_header(const Exchange *exchange, const char *name);

/* Whether the client has left, and has not only finished sending. Called while `working`. */
bool exchange_is_abandoned(Exchange *exchange);

/* Releases the answer's body and forgets its headers. */
void exchange_clear_answer(Exchange *exchange);

#endif
