/* Writes that can be lost without harm are queued for one thread, so that no request waits for the
 * writer's turn or for the disk in order to leave a result behind. */
#ifndef SERVER_STORE_BACKLOG_H
#define SERVER_STORE_BACKLOG_H

#include "server/store/database.h"
#include "server/store/derived_key.h"

#include <time.h>

typedef enum { OFFER_VALUE, OFFER_RANKING, OFFER_TOUCH } OfferKind;

typedef struct Offer Offer;

/* It starts zeroed, and drops every write unless it has been started. */
typedef struct {
    Database *database;
    size_t derived_bytes; /* the bound on the derived table */
    pthread_mutex_t lock;
    pthread_cond_t changed;
    pthread_t thread;
    Offer *first, *last;
    size_t bytes; /* of the offers queued or being written */
    bool running, stopping, untidy;
    struct timespec tidy_time; /* when to try again, if untidy */
} Backlog;

bool backlog_start(Backlog *backlog, Database *database, size_t derived_bytes, Error *error);

/* Writes what is still queued. */
void backlog_stop(Backlog *backlog);

/* Queues a copy of the key and the value, unless the queue is full. */
void backlog_add(Backlog *backlog, OfferKind kind, const DerivedKey *key, const void *value,
                 size_t size);

/* Waits until the queue is empty. */
void backlog_flush(Backlog *backlog);

/* Tidies the database on this thread. The backlog's own retries what cannot be done now. */
void backlog_tidy(Backlog *backlog);

#endif
